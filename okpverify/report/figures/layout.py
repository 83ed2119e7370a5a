"""From a figure's description to its shapes: the axes, the series and the legend."""

from typing import Literal

from okpverify.evidence.records.drawing import Drawing
from okpverify.report.figures import series
from okpverify.report.figures.axis import Axis
from okpverify.report.figures.pdf import text_width
from okpverify.report.figures.shapes import FONT_SIZE, Frame, Picture, Point, Stroke, Text

WIDTH, RIGHT, TOP, BOTTOM = 403, 392, 7, 186
_TICK = 3.5
_LEGEND_TOP, _LEGEND_ROW, _LEGEND_GAP = 230, 16, 13
_KEY = series.KEY_WIDTH + 7


def laid_out(description: Drawing) -> Picture:
    listed, boxed = description["series"], description["kind"] == "boxes"
    if boxed:
        across = Axis(-0.55, len(description["groups"]) - 0.45)
        x_ticks = [(float(at), _plain(group)) for at, group in enumerate(description["groups"])]
        up = _axis(description, "y", [y for one in listed for box in one["boxes"] for y in box])
    else:
        across, up = (
            _axis(description, "x", [x for one in listed for x in one["x"]]),
            _axis(description, "y", [y for one in listed for y in one["y"]]),
        )
        x_ticks = across.ticks()
    y_ticks = up.ticks()
    left = max([50, *(27 + text_width(label) for _, label in y_ticks)])

    def place(x: float, y: float) -> Point:
        return left + (RIGHT - left) * across.share(x), BOTTOM - (BOTTOM - TOP) * up.share(y)

    xs, ys = [place(x, 1)[0] for x, _ in x_ticks], [place(1, y)[1] for y, _ in y_ticks]
    rules: list[list[Point]] = [[(left, TOP), (left, BOTTOM), (RIGHT, BOTTOM)]]
    rules += [[(x, BOTTOM), (x, BOTTOM + _TICK)] for x in xs] + [[(left - _TICK, y), (left, y)] for y in ys]
    x_label, y_label = _plain(description["x_label"]), _plain(description["y_label"])
    size = _fitting([label for _, label in x_ticks], 0.95 * (RIGHT - left) / max(1, len(xs)))
    texts = [
        *(
            Text(label, min(x, WIDTH - text_width(label, size) / 2), BOTTOM + 15, size=size)
            for x, (_, label) in zip(xs, x_ticks, strict=True)
        ),
        *(Text(label, left - 7, y + 3.8, "end") for y, (_, label) in zip(ys, y_ticks, strict=True)),
        Text(x_label, (left + RIGHT) / 2, BOTTOM + 30, size=_fitting([x_label], RIGHT - left)),
        Text(y_label, 13, (TOP + BOTTOM) / 2, size=_fitting([y_label], BOTTOM), upward=True),
    ]
    drawn = list((series.boxes if boxed else series.lines)(listed, place))
    keys, labels = _legend([_plain(one["label"]) for one in listed], drawn)
    grid = Stroke([[(left, y), (RIGHT, y)] for y in ys], opacity=0.12)
    return Picture(
        WIDTH,
        max([_LEGEND_TOP, *(label.y + 7 for label in labels)]),
        Frame(left, TOP, RIGHT, BOTTOM),
        [grid, *(stroke for one in drawn for stroke in one.strokes)],
        [Stroke(rules), *keys],
        texts + labels,
    )


def _axis(description: Drawing, name: Literal["x", "y"], numbers: list[float]) -> Axis:
    is_log = description.get(f"{name}_scale") == "log"
    return Axis.around(
        map(float, numbers),
        is_log,
        description.get("x_limits") if name == "x" else description.get("y_limits"),
    )


def _legend(labels: list[str], drawn: list[series.Series]) -> tuple[list[Stroke], list[Text]]:
    """Lays out the legend in as many columns as fit, up to three."""
    size = _fitting(labels, WIDTH - _KEY)
    for count in (3, 2, 1):
        rows = max(1, -(-len(labels) // count))
        columns = [labels[start : start + rows] for start in range(0, len(labels), rows)]
        widths = [_KEY + max(text_width(label, size) for label in column) + _LEGEND_GAP for column in columns]
        if (left := (WIDTH + _LEGEND_GAP - sum(widths)) / 2) >= 4:
            break
    keys, texts = [], []
    for index, (label, one) in enumerate(zip(labels, drawn, strict=True)):
        x, y = left + sum(widths[: index // rows]), _LEGEND_TOP + 4 + _LEGEND_ROW * (index % rows)
        keys += one.key((x, y))
        texts.append(Text(label, x + _KEY, y + 0.35 * size, "start", size))
    return keys, texts


def _fitting(texts: list[str], room: float) -> float:
    """Returns the font size at which each text fits."""
    return FONT_SIZE * min([1, *(room / width for width in map(text_width, texts) if width)])


def _plain(text: object) -> str:
    """Replaces control characters, which XML cannot hold, with spaces."""
    return "".join(character if character.isprintable() else " " for character in str(text))
