"""The record of `sweep`."""

from typing import Literal, NotRequired, TypeAlias, TypedDict

from okpverify.evidence.records import Filed
from okpverify.evidence.records.certify import CertifyRecord
from okpverify.evidence.records.search import SearchRecord
from okpverify.model.notation import Figure
from okpverify.problems.rules import Violation
from okpverify.problems.setting import SavedSetting

Measure: TypeAlias = Literal["consistency", "robustness", "ratio"]
Point: TypeAlias = CertifyRecord | SearchRecord
"""It is a search where `certify` does not take the algorithm in its setting."""


class SweepRow(TypedDict):
    algorithm: str
    at: float | str
    """It is text if the value is no finite number."""
    measure: Measure
    lower: Figure | None
    """A witness has this ratio."""
    upper: float | None
    """A proof shows that no input has a greater ratio. It is null if none was found."""
    violation: Violation | None
    reason: str | None
    """It says why there is no proof."""
    command: str
    """This command encloses the one ratio again."""


class SweepEvidence(TypedDict):
    points: list[Point]
    of_rows: list[int]
    """Each row has the position of its point here. Rows in which nothing differs for the rule share one."""


class SweepRecord(Filed):
    over: str
    values: list[str]
    setting: SavedSetting
    """This is the setting at the first value."""
    rows: list[SweepRow]
    notes: list[str]
    sources: dict[str, str]
    """Each file of the users' code has its digest here."""
    certificate: NotRequired[SweepEvidence]
    """Only the results file holds it, since it is long."""
