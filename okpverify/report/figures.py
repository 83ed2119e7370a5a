"""Drawing a figure from its description, for the page and as SVG and PDF files."""

import io
import re
from typing import Any, NamedTuple

import matplotlib
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from okpverify.evidence.witness import Record

# Okabe and Ito's palette without its yellow and black, so that every colour shows on white and on dark.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#8c8c8c")
INK = "#1b1f24"
_DASHES = ("-", "--", "-.", ":")
_MARKERS = "osD^v"
_HATCHES = ("", "////", "....", "xxxx")
_STYLE: dict[Any, Any] = {
    "font.size": 10.5,
    "svg.fonttype": "none",
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    **dict.fromkeys(("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color"), INK),
}


class Drawn(NamedTuple):
    svg: bytes
    pdf: bytes

    @property
    def inline(self) -> str:
        """The SVG for use inside a page, where it takes the page's text colour."""
        text = self.svg.decode()
        text = re.sub(r"(?s)<(metadata|style)\b.*?</\1>", "", text[text.index("<svg") :])
        text = re.sub(r"<[^>]+>", lambda tag: _inline_tag(tag[0]), text)
        return re.sub(r"\s+", " ", text)


def _inline_tag(tag: str) -> str:
    tag = re.sub(r'^<g id="[^"]*"', "<g", tag.replace(INK, "currentColor"))
    tag = re.sub(r' xmlns(:\w+)?="[^"]*"', "", tag)
    tag = re.sub(r"'DejaVu Sans'[^;\"]*", "sans-serif", tag)
    return re.sub(r"(\d\.\d\d)\d+", r"\1", tag)


def draw(description: Record) -> Drawn:
    with matplotlib.rc_context({**_STYLE, "svg.hashsalt": description["name"]}):
        labels = [series["label"] for series in description["series"]]
        columns = (
            1 if max(map(len, labels), default=0) > 30 else 2 if max(map(len, labels), default=0) > 16 else 3
        )
        legend_height = 0.23 * -(-len(labels) // columns)
        height = 3.2 + legend_height
        figure = Figure(figsize=(5.6, height))
        # Fixed margins: a layout engine would double the time to draw.
        axes = figure.add_axes((0.125, (0.62 + legend_height) / height, 0.85, 2.48 / height))
        handles = (_boxes if description["kind"] == "boxes" else _lines)(axes, description)
        for name, axis in (("x", axes.xaxis), ("y", axes.yaxis)):
            axis.set_label_text(description[f"{name}_label"])
            if description.get(f"{name}_scale") == "log":
                axes.set(**{f"{name}scale": "log"})
            if limits := description.get(f"{name}_limits"):
                axes.set(**{f"{name}lim": limits})
            if axis.get_scale() == "log":
                _plain_log_ticks(axis)
        axes.grid(axis="y", color=INK, alpha=0.12)
        figure.legend(
            handles, labels, loc="lower center", ncols=columns, borderaxespad=0.1, columnspacing=1.2
        )
        svg, pdf = io.BytesIO(), io.BytesIO()
        figure.savefig(svg, format="svg", transparent=True, metadata={"Date": None, "Creator": None})
        figure.savefig(pdf, format="pdf", metadata={"CreationDate": None, "Creator": None, "Producer": None})
    return Drawn(svg.getvalue(), pdf.getvalue())


def _plain_log_ticks(axis: Any) -> None:
    low, high = axis.get_view_interval()
    steps = (1, 1.5, 2, 3, 4, 5, 7) if high < 12 * low else (1, 2, 5) if high < 150 * low else (1,)
    axis.set_major_locator(LogLocator(subs=steps))
    axis.set_major_formatter(FuncFormatter(lambda tick, _: f"{tick:g}"))
    axis.set_minor_formatter(NullFormatter())


def _lines(axes: Any, description: Record) -> list[Any]:
    """Dashes and markers differ as well as colours, for print in black and white."""
    handles, marked, drawn = [], 0, 0
    for index, series in enumerate(description["series"]):
        style, look = series.get("style", "line"), {"color": COLOURS[index % len(COLOURS)], "linewidth": 1.8}
        look["linestyle"] = (
            "" if style == "points" else "--" if style == "dashed" else _DASHES[drawn % len(_DASHES)]
        )
        drawn += style != "points"
        if style in ("points", "marked"):
            look |= {"marker": _MARKERS[marked % len(_MARKERS)], "markersize": 5.5, "zorder": 3}
            look |= {"markerfacecolor": "none", "markeredgewidth": 1.6} if marked % 2 else {}
            marked += 1
        if style == "steps":
            look["drawstyle"] = "steps-post"
        handles += axes.plot([float(x) for x in series["x"]], [float(y) for y in series["y"]], **look)
    return handles


def _boxes(axes: Any, description: Record) -> list[Any]:
    """Whiskers run to the least and the greatest ratio, so no outlier is hidden."""
    handles, width = [], 0.8 / max(1, len(description["series"]))
    for index, series in enumerate(description["series"]):
        look: Record = {"facecolor": COLOURS[index % len(COLOURS)], "edgecolor": INK, "linewidth": 0.6}
        look["hatch"] = _HATCHES[index % len(_HATCHES)]
        least, first, median, third, greatest = zip(
            *(map(float, box) for box in series["boxes"]), strict=True
        )
        places = [group - 0.4 + width * (index + 0.5) for group in range(len(median))]
        axes.vlines(places, least, greatest, color=look["facecolor"], linewidth=1.2, zorder=1)
        heights = [top - bottom for bottom, top in zip(first, third, strict=True)]
        axes.bar(places, heights, 0.85 * width, bottom=first, **look)
        axes.hlines(median, [x - 0.43 * width for x in places], [x + 0.43 * width for x in places], color=INK)
        handles.append(Patch(**look))
    axes.use_sticky_edges = False
    axes.set_xticks(range(len(description["groups"])), [str(group) for group in description["groups"]])
    return handles
