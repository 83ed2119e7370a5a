"""The record of one study that `experiment` ran."""

from typing import Literal, TypeAlias, TypedDict

from okpverify.evidence.records import Filed
from okpverify.evidence.records.drawing import Drawing

Holds: TypeAlias = Literal["yes", "partly", "no"]


class SavedTable(TypedDict):
    header: list[str]
    rows: list[list[str | float]]


class Guarantees(TypedDict):
    checked: int
    """A guarantee applied to this many of the measured ratios."""
    violated: int


class JudgedStatement(TypedDict):
    statement: str
    holds: Holds
    evidence: str


class ExperimentRecord(Filed):
    title: str
    paper: str
    description: str
    table: SavedTable
    guarantees: Guarantees
    figures: list[Drawing]
    statements: list[JudgedStatement]
    notes: list[str]
