"""What a figure is made of. Lengths are in points, from the top left corner."""

from typing import Literal, NamedTuple, TypeAlias

INK = "#1b1f24"
FONT_SIZE = 10.5

Point: TypeAlias = tuple[float, float]


class Stroke(NamedTuple):
    lines: list[list[Point]]
    colour: str = INK
    width: float = 0.8
    dashes: tuple[float, ...] = ()
    opacity: float = 1
    closed: bool = False
    fill: str | None = None


class Text(NamedTuple):
    text: str
    x: float
    y: float
    """The position of the baseline."""
    anchor: Literal["start", "middle", "end"] = "middle"
    size: float = FONT_SIZE
    upward: bool = False


class Frame(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


class Picture(NamedTuple):
    width: float
    height: float
    frame: Frame
    data: list[Stroke]
    """The strokes that are cut off at the frame."""
    guides: list[Stroke]
    texts: list[Text]
