"""The description of a figure, from which the report draws it."""

from typing import Literal, NotRequired, TypedDict


class SavedSeries(TypedDict):
    """A line has `x` and `y`. A series of boxes has five quantiles for each group."""

    label: str
    x: NotRequired[list[float]]
    y: NotRequired[list[float]]
    boxes: NotRequired[list[list[float]]]
    style: NotRequired[Literal["line", "dashed", "marked", "points", "steps", "enclosed"]]
    x_upper: NotRequired[list[float | None]]
    y_upper: NotRequired[list[float | None]]
    """An enclosed point has its proved upper ends here, or None where it has no proof."""


class Drawing(TypedDict):
    name: str
    title: str
    kind: Literal["lines", "boxes"]
    x_label: str
    y_label: str
    series: list[SavedSeries]
    groups: NotRequired[list[str]]
    x_scale: NotRequired[Literal["linear", "log"]]
    y_scale: NotRequired[Literal["linear", "log"]]
    x_limits: NotRequired[list[float]]
    y_limits: NotRequired[list[float]]
