"""The strokes of lines and boxes. Dashes, markers and hatches differ as well as colours, for print."""

import math
from collections.abc import Callable, Iterator
from itertools import groupby, pairwise
from typing import NamedTuple, TypeAlias

from okpverify.evidence.records.drawing import SavedSeries
from okpverify.report.figures.shapes import INK, Frame, Point, Stroke
from okpverify.report.plots import COLOURS

KEY_WIDTH = 21
_DASHES = ((), (6.6, 2.9), (11.5, 2.9, 1.8, 2.9), (1.8, 3))
_MARKERS = ((12, 3.0, 0), (4, 3.8, 45), (4, 3.9, 0), (3, 4.0, -90), (3, 4.0, 90))
"""The markers are regular polygons, given by their corners, radius and first corner's angle."""
_HATCHES = ((), (1,), (-1,), (1, -1))
"""The slopes of the lines in each hatch."""
_HATCH_GAP = 4.0

Placing: TypeAlias = Callable[[float, float], Point]


class Series(NamedTuple):
    strokes: list[Stroke]
    key: Callable[[Point], list[Stroke]]
    """Draws its sample in the legend, given the middle of the sample's left side."""


def lines(listed: list[SavedSeries], place: Placing) -> Iterator[Series]:
    marked = drawn = 0
    for index, series in enumerate(listed):
        style = series.get("style", "line")
        dashes = None if style == "points" else _DASHES[1 if style == "dashed" else drawn % len(_DASHES)]
        marker = marked if style in ("points", "marked") else None
        drawn, marked = drawn + (dashes is not None), marked + (marker is not None)
        points = [place(float(x), float(y)) for x, y in zip(series["x"], series["y"], strict=True)]
        if style == "steps":
            points = [corner for a, b in pairwise(points) for corner in (a, (b[0], a[1]))] + points[-1:]
        pen = _Pen(COLOURS[index % len(COLOURS)], dashes, marker)
        runs = [list(run) for shown, run in groupby(points, _is_shown) if shown]
        yield Series(pen.strokes(runs, list(filter(_is_shown, points))), pen.key)


def boxes(listed: list[SavedSeries], place: Placing) -> Iterator[Series]:
    """Draws each series as boxes. Whiskers run to the least and greatest ratio, so no outlier is hidden."""
    width = 0.8 / max(1, len(listed))
    for index, series in enumerate(listed):
        brush = _Brush(COLOURS[index % len(COLOURS)], _HATCHES[index % len(_HATCHES)])
        whiskers, frames, medians = [], [], []
        for group, box in enumerate(series["boxes"]):
            middle = group - 0.4 + width * (index + 0.5)
            least, first, median, third, greatest = places = [place(middle, float(y)) for y in box]
            if all(map(_is_shown, places)):
                left, right = (place(middle + side * width, 1)[0] for side in (-0.425, 0.425))
                whiskers.append([least, greatest])
                frames.append(Frame(left, third[1], right, first[1]))
                medians.append([(left, median[1]), (right, median[1])])
        strokes = [Stroke(whiskers, brush.colour, 1.2), *brush.strokes(frames), Stroke(medians, width=1.5)]
        yield Series(strokes, brush.key)


def _is_shown(point: Point) -> bool:
    return not math.isnan(point[0] + point[1])


class _Pen(NamedTuple):
    colour: str
    dashes: tuple[float, ...] | None
    marker: int | None

    def strokes(self, runs: list[list[Point]], marked: list[Point]) -> list[Stroke]:
        strokes = [] if self.dashes is None else [Stroke(runs, self.colour, 1.8, self.dashes)]
        if self.marker is not None:
            corners, radius, first = _MARKERS[self.marker % len(_MARKERS)]
            angles = [math.radians(first + 360 * corner / corners) for corner in range(corners)]
            outlines = [
                [(x + radius * math.cos(a), y + radius * math.sin(a)) for a in angles] for x, y in marked
            ]
            width, fill = (1.6, None) if self.marker % 2 else (0.8, self.colour)
            strokes.append(Stroke(outlines, self.colour, width, closed=True, fill=fill))
        return strokes

    def key(self, at: Point) -> list[Stroke]:
        return self.strokes([[at, (at[0] + KEY_WIDTH, at[1])]], [(at[0] + KEY_WIDTH / 2, at[1])])


class _Brush(NamedTuple):
    colour: str
    slopes: tuple[int, ...]

    def strokes(self, frames: list[Frame]) -> list[Stroke]:
        outlines = [
            [(f.left, f.top), (f.right, f.top), (f.right, f.bottom), (f.left, f.bottom)] for f in frames
        ]
        hatches = [line for frame in frames for slope in self.slopes for line in _hatch(frame, slope)]
        return [Stroke(outlines, INK, 0.6, closed=True, fill=self.colour), Stroke(hatches, INK, 0.5)]

    def key(self, at: Point) -> list[Stroke]:
        return self.strokes([Frame(at[0], at[1] - 3.7, at[0] + KEY_WIDTH, at[1] + 3.7)])


def _hatch(frame: Frame, slope: int) -> Iterator[list[Point]]:
    width, height = frame.right - frame.left, frame.bottom - frame.top
    for count in range(1, int((width + height) / _HATCH_GAP) + 1):
        reach = count * _HATCH_GAP
        across = (max(0, reach - height), min(width, reach))
        yield [(frame.left + x if slope > 0 else frame.right - x, frame.top + reach - x) for x in across]
