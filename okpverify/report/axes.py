"""Drawing a figure's description on matplotlib axes. The report and `plot` both draw through this file."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from okpverify.evidence.records.drawing import Drawing, SavedSeries
from okpverify.report.plots import COLOURS

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

# Dashes, markers and hatches differ as well as colours, for print.
_DASHES = ("-", "--", "-.", ":")
_MARKERS = ("o", "s", "D", "^", "v")
_HATCHES = ("", "///", "\\\\\\", "xxx")
_UNPROVED, _INFINITE = "hollow: no proof", "at the edge: infinite"
_LARGEST = 1e150
"""Matplotlib's margins and ticks overflow on numbers near the largest float, so those count as infinite."""


def plot(description: Drawing, ax: Axes | None = None, **legend: Any) -> Axes:
    """Draws on these axes, or on a new pyplot figure, in the caller's own style. Returns the axes."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    listed = description["series"]
    ax.set(xscale=description.get("x_scale", "linear"), yscale=description.get("y_scale", "linear"))
    if description["kind"] == "boxes":
        groups = description["groups"]
        keys = [_boxes(ax, series, index, len(listed)) for index, series in enumerate(listed)]
        ax.set_xticks(range(len(groups)), map(plain, groups), parse_math=False)
        ax.set_xlim(-0.55, len(groups) - 0.45)
    else:
        keys = [*_lines(ax, listed), *map(_key_to, _remarks(listed))]
        if named := description.get("groups"):
            ax.set_xticks(range(len(named)), map(plain, named), parse_math=False)
    for limits, set_limits in (
        (description.get("x_limits"), ax.set_xlim),
        (description.get("y_limits"), ax.set_ylim),
    ):
        if limits and limits[0] < limits[1]:
            set_limits(limits[0], limits[1])
    for axis, label in (ax.xaxis, description["x_label"]), (ax.yaxis, description["y_label"]):
        axis.set_label_text(plain(label), parse_math=False)
        if axis.get_scale() == "log":
            _number_plainly(axis)
    if keys:
        for text in ax.legend(keys, legend_labels(description), **legend).get_texts():
            text.set_parse_math(False)
    return ax


def legend_labels(description: Drawing) -> list[str]:
    return [*(plain(series["label"]) for series in description["series"]), *_remarks(description["series"])]


def plain(text: object) -> str:
    """Replaces control characters, which XML cannot hold, with spaces."""
    return "".join(character if character.isprintable() else " " for character in str(text))


def _shown(numbers: Iterable[Any], is_log: bool) -> list[float]:
    """The numbers, with a gap in place of each that the axis cannot show, such as an infinite ratio."""
    least = 1 / _LARGEST if is_log else -_LARGEST
    return [number if least < number < _LARGEST else math.nan for number in map(float, numbers)]


def _lines(ax: Axes, listed: list[SavedSeries]) -> Iterable[Artist]:
    marked = drawn = 0
    for index, series in enumerate(listed):
        style = series.get("style", "line")
        look: dict[str, Any] = {"color": COLOURS[index % len(COLOURS)], "linestyle": "none"}
        if style != "points":
            look["linestyle"] = "--" if style == "dashed" else _DASHES[drawn % len(_DASHES)]
            look["drawstyle"] = "steps-post" if style == "steps" else "default"
            drawn += 1
        if style in ("points", "marked", "enclosed"):
            look |= {
                "marker": _MARKERS[marked % len(_MARKERS)],
                "fillstyle": "none" if marked % 2 else "full",
            }
            marked += 1
        x, y = _shown(series["x"], ax.get_xscale() == "log"), _shown(series["y"], ax.get_yscale() == "log")
        if style == "enclosed":
            fill = "full" if any(proved := _proved(series)) else "none"  # The legend shows this one.
            look |= {"fillstyle": fill, "markevery": proved, "markersize": 5}
            _enclose(ax, series, x, y, look)
        yield ax.plot(x, y, label=plain(series["label"]), **look)[0]


def _proved(series: SavedSeries) -> list[bool]:
    tops = series["y_upper"]
    return [None not in ends for ends in zip(series.get("x_upper", tops), tops, strict=True)]


def _enclose(ax: Axes, series: SavedSeries, xs: list[float], ys: list[float], look: dict[str, Any]) -> None:
    """Draws a bar to each proved upper end, a hollow mark where there is none, and infinity at the edge."""
    colour, proved, tops = look["color"], _proved(series), series["y_upper"]
    hollow = {"color": colour, "linestyle": "none", "markerfacecolor": "white", "zorder": 3}
    for at, (x, y, right, top) in enumerate(zip(xs, ys, series.get("x_upper", xs), tops, strict=True)):
        ax.plot([right or x, x, x], [y, y, top or y], color=colour, linewidth=1)
        if series["y"][at] >= _LARGEST:
            ax.plot(x, 1, marker="^", transform=ax.get_xaxis_transform(), clip_on=False, **hollow)
        elif series["x"][at] >= _LARGEST:
            ax.plot(1, y, marker=">", transform=ax.get_yaxis_transform(), clip_on=False, **hollow)
        elif not proved[at]:
            ax.plot(x, y, marker=look["marker"], markersize=look["markersize"], **hollow)


def _remarks(listed: list[SavedSeries]) -> list[str]:
    """Returns the legend's entries for those special marks of enclosed series that occur."""
    points = [
        (max(x, y) >= _LARGEST, is_proved)
        for series in listed
        if series.get("style") == "enclosed"
        for x, y, is_proved in zip(series["x"], series["y"], _proved(series), strict=True)
    ]
    occurs = {_UNPROVED: (False, False) in points, _INFINITE: any(is_infinite for is_infinite, _ in points)}
    return [remark for remark, is_there in occurs.items() if is_there]


def _key_to(remark: str) -> Artist:
    from matplotlib.lines import Line2D

    marker = "o" if remark == _UNPROVED else "^"
    return Line2D([], [], color=COLOURS[-1], linestyle="none", marker=marker, markerfacecolor="white")


def _boxes(ax: Axes, series: SavedSeries, index: int, count: int) -> Artist:
    """Whiskers run to the least and the greatest ratio, so no outlier is hidden."""
    from matplotlib import rcParams
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    width, colour, ink = 0.8 / count, COLOURS[index % len(COLOURS)], rcParams["axes.edgecolor"]
    frames, whiskers, medians = [], list[tuple[float, float]](), list[tuple[float, float]]()
    for group, box in enumerate(series["boxes"]):
        least, first, median, third, greatest = ends = _shown(box, ax.get_yscale() == "log")
        if not math.isnan(sum(ends)):
            middle = group - 0.4 + width * (index + 0.5)
            left, right, gap = middle - 0.425 * width, middle + 0.425 * width, (math.nan, math.nan)
            corners = [(left, first), (right, first), (right, third), (left, third), (left, first)]
            frames.append(Path(corners, closed=True))
            whiskers += [(middle, least), (middle, greatest), gap]
            medians += [(left, median), (right, median), gap]
    if frames:
        ax.plot(*zip(*whiskers, strict=True), color=colour, linewidth=1.2, zorder=1)
        ax.plot(*zip(*medians, strict=True), color=ink, linewidth=1.5, zorder=3, solid_capstyle="butt")
    look = {"facecolor": colour, "edgecolor": ink, "linewidth": 0.6, "hatch": _HATCHES[index % len(_HATCHES)]}
    return ax.add_artist(
        PathPatch(Path.make_compound_path(*frames), zorder=2, label=plain(series["label"]), **look)
    )


def _number_plainly(axis: Axis) -> None:
    """Labels a logarithmic axis with ordinary numbers, and with enough of them if its span is short."""
    from matplotlib import ticker

    low, high = axis.get_view_interval()
    decades = math.log10(high) - math.log10(low)
    steps = (1, 1.5, 2, 3, 4, 5, 7) if decades < 1.08 else (1, 2, 5) if decades < 2.18 else (1,)
    axis.set_major_locator(
        ticker.AutoLocator() if decades < 0.5 else ticker.LogLocator(subs=steps, numticks=8)
    )
    axis.set_major_formatter("{x:.10g}" if decades < 0.5 else "{x:g}")
    axis.set_minor_locator(ticker.NullLocator())
