"""The figures of single runs, comparisons and games, which `plot` draws in Python."""

from collections.abc import Sequence
from fractions import Fraction
from statistics import quantiles

from okpverify.evidence.records.drawing import Drawing, SavedSeries
from okpverify.evidence.records.witness import WitnessRecord
from okpverify.problems.setting import Setting

_MOST_POINTS, _MOST_GROUPS = 600, 8


def curves(title: str, x_label: str, y_label: str, *series: SavedSeries) -> Drawing:
    labels: Drawing = {
        "name": "figure",
        "title": title,
        "kind": "lines",
        "x_label": x_label,
        "y_label": y_label,
        "series": [],
    }
    return labels | {"series": list(series)}


def thinned(count: int) -> list[int]:
    """Returns positions among this many that are few enough to draw, with the first and the last."""
    return sorted({round(at * (count - 1) / _MOST_POINTS) for at in range(_MOST_POINTS + 1)}) if count else []


def witness_drawing(witness: WitnessRecord | None) -> Drawing | None:
    """Shows the values in the order of their arrival, and marks those of which the algorithm took some."""
    if not witness:
        return None
    words, count = Setting.of(**witness["setting"]).problem.words, len(witness["items"])
    taken = [
        at for at, amount in enumerate(witness["amounts"]) if amount != "0" and abs(Fraction(amount)) > 1e-60
    ]
    shown = {"offered": thinned(count), words.taken: [taken[at] for at in thinned(len(taken))]}
    offered, marked = (
        SavedSeries(
            label=label,
            x=[at + 1 for at in part],
            y=[float(Fraction(witness["items"][at][0])) for at in part],
        )
        for label, part in shown.items()
    )
    noun = "value" if words.item == "item" else words.item
    return curves("The worst input", "step", noun, offered, marked | {"style": "points"})


def ratio_bars(title: str, groups: Sequence[str], ratios: dict[str, list[float]]) -> Drawing:
    """Draws a bar from 1 for each label and group. With many groups, it draws each label's quartiles."""
    if len(groups) <= _MOST_GROUPS:
        boxes = {label: [[1, 1, ratio, ratio, ratio] for ratio in row] for label, row in ratios.items()}
    else:
        boxes = {
            label: [[min(row), *quantiles(row, method="inclusive"), max(row)]]
            for label, row in ratios.items()
        }
        groups = [f"all {len(groups):,}"]
    series = (SavedSeries(label=label, boxes=row) for label, row in boxes.items())
    return curves(title, "", "ratio", *series) | {"kind": "boxes", "groups": list(groups)}
