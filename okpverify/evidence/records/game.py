"""The record of a solved game. Nodes are numbered from 0, in order of first appearance."""

from typing import NotRequired, TypedDict

from okpverify.evidence.records import Filed
from okpverify.problems.setting import SavedSetting


class GameCertificate(TypedDict):
    """The strategy confirms the upper end. The three kinds of multiplier, by node, confirm the lower."""

    strategy: list[str | None]
    """Each node has its amount. Null stands for the least that the node needs."""
    ratio: dict[str, str]
    robustness: dict[str, str]
    capacity: dict[str, str]


class GameRecord(TypedDict):
    value: float
    """It is the middle of `lower` and `upper`. If those are equal, `exact` repeats them."""
    exact: str | None
    lower: str
    upper: str
    nodes: int
    setting: SavedSetting
    robustness: str | None
    complete_only: bool
    """It is true if the ratio is measured only where a sequence ends."""
    stride: NotRequired[int]
    """If it is given, only the prefixes whose length is a multiple of it are instances."""
    sequences: list[list[list[str]]]
    certificate: GameCertificate


class FiledGame(Filed, GameRecord):
    limit: float | None
    """This is the best ratio over all inputs in the setting. A game from a file has none."""
