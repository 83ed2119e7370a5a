"""The report's figures, for the page and as SVG and PDF files, whatever the user's matplotlib settings."""

import io
import os
import re
import warnings
from typing import Any, NamedTuple

from okpverify.evidence.records.drawing import Drawing
from okpverify.report.axes import legend_labels, plain, plot

_INK = "#1b1f24"
_WIDTH, _PLOT_HEIGHT, _LEGEND_ROW, _FONT_SIZE = 403, 233, 17, 12
"""In points. The height of the plot includes its labels."""
_LETTER = 0.48 * _FONT_SIZE
_STYLE: dict[str, Any] = {
    **dict.fromkeys(("text.color", "axes.edgecolor", "axes.labelcolor", "xtick.color", "ytick.color"), _INK),
    **dict.fromkeys(
        ("axes.spines.top", "axes.spines.right", "legend.frameon", "axes.formatter.useoffset"), False
    ),
    "font.size": _FONT_SIZE,
    "font.family": "serif",
    "font.serif": ["STIXGeneral", "Times New Roman"],  # It has Greek, and embeds faster than the default.
    "lines.linewidth": 1.8,
    "hatch.linewidth": 0.5,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "grid.color": _INK,
    "grid.alpha": 0.12,
    "savefig.transparent": True,
    "svg.hashsalt": "okpverify",
    "svg.fonttype": "none",
    "pdf.fonttype": 42,  # Publishers refuse the default, Type 3.
}


class Drawn(NamedTuple):
    svg: bytes
    pdf: bytes
    inline: str
    """The SVG for use inside a page, where it takes the page's text colour."""


def draw(description: Drawing, name: str) -> Drawn:
    """Draws a figure in each format. `name` must be plain text that is unique on the page."""
    matplotlib = _imported()
    defaults = {key: given for key, given in matplotlib.rcParamsDefault.items() if key != "backend"}
    svg, pdf, title = io.BytesIO(), io.BytesIO(), plain(description["title"])
    # The warnings are about glyphs that the font lacks, and axes with nothing on them.
    with (
        matplotlib.rc_context(defaults | _STYLE),
        warnings.catch_warnings(action="ignore"),
    ):
        figure = _laid_out(description)
        # With no date, the same results give the same bytes.
        figure.savefig(svg, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
        figure.savefig(pdf, format="pdf", metadata={"Title": title, "CreationDate": None})
    return Drawn(svg.getvalue(), pdf.getvalue(), _inline(svg.getvalue().decode(), name))


def _imported() -> Any:
    """Matplotlib refuses to load if MPLBACKEND names a backend that it lacks, though files need none."""
    backend = os.environ.pop("MPLBACKEND", None)
    try:
        import matplotlib
    finally:
        os.environ.update({} if backend is None else {"MPLBACKEND": backend})
    return matplotlib


def _laid_out(description: Drawing) -> Any:
    """The margins are worked out from the lengths of the texts, since a layout engine would draw it twice."""
    from matplotlib.figure import Figure

    labels = legend_labels(description)
    key_width = _LETTER * (7 + max(map(len, labels), default=0))
    columns = max(1, min(3, len(labels), int(_WIDTH // key_width)))
    height = _PLOT_HEIGHT + _LEGEND_ROW * -(-len(labels) // columns)
    figure = Figure((_WIDTH / 72, height / 72))
    ax = figure.add_axes((0, 0, 1, 1))
    place = {"loc": "lower center", "bbox_to_anchor": (0.5, 0), "bbox_transform": figure.transFigure}
    plot(description, ax, ncols=columns, fontsize=_fitting(key_width, _WIDTH), borderaxespad=0, **place)
    ticks = ax.yaxis.get_major_formatter().format_ticks(list(ax.get_yticks()))
    left = max(50, 30 + _LETTER * max(map(len, ticks), default=0))
    ax.set_position((left / _WIDTH, 1 - 190 / height, 1 - (left + 16) / _WIDTH, 178 / height))
    for label, room in (ax.xaxis.label, _WIDTH - left), (ax.yaxis.label, 200):
        label.set_fontsize(_fitting(_LETTER * len(label.get_text()), room))
    if groups := description.get("groups"):
        needed = _LETTER * max(len(str(group)) for group in groups) * len(groups)
        ax.tick_params("x", labelsize=_fitting(needed, _WIDTH - left - 16))
    return figure


def _fitting(width: float, room: float) -> float:
    """The font size at which a text of this usual width fits."""
    return _FONT_SIZE * min(1, room / max(1, width))


def _inline(svg: str, name: str) -> str:
    """Drops what would clash with the page: the header, a style sheet and other figures' names."""
    element = re.sub(
        r'<style.*?</style>|(?<=<g) id="[^"]*"|(?<=>)\n\s*(?=<)', "", svg[svg.index("<svg") :], flags=re.S
    )

    def adapted(tag: re.Match[str]) -> str:
        return re.sub(r'( id="|url\(#|href="#)', rf"\g<1>{name}-", tag[0]).replace(_INK, "currentColor")

    return re.sub(r"<[^>]*>", adapted, element)
