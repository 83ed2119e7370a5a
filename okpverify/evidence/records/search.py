"""The record of `search`, and the fields that it shares with those of `prove` and `certify`."""

from typing import Literal, NotRequired, TypeAlias, TypedDict, final, get_args

from okpverify.evidence.records import Filed
from okpverify.evidence.records.run import Tested
from okpverify.evidence.records.survey import SurveyRecord
from okpverify.evidence.records.witness import WitnessRecord
from okpverify.model.notation import Figure
from okpverify.model.reading import About
from okpverify.problems.rules import Violation
from okpverify.problems.setting import SavedSetting

Method: TypeAlias = Literal["auto", "lp", "adaptive", "hypothesis", "random"]
Stop: TypeAlias = Literal["budget", "found", "seconds", "interrupt", "hang"]
TrialKind: TypeAlias = Literal["tie", "fill", "long run", "empty input", "light items", "setting"]
Scope: TypeAlias = Literal["general", "edge", "vanishing", "rounding"]
SCOPES: tuple[Scope, ...] = get_args(Scope)
"""Findings are listed in this order."""


class FindingRecord(TypedDict):
    violation: Violation
    scope: Scope
    reason: str
    """It says why the fault has this scope."""
    witness: WitnessRecord
    smallest: NotRequired[WitnessRecord]
    """It is there if a shorter witness has the same scope."""
    precision: NotRequired[float]
    """Rounding to this spacing explains the violation."""
    trial: NotRequired[TrialKind]
    """It is there if one of the trials in floats found the fault."""


class JudgedRecord(Filed, About):
    algorithm: str
    setting: SavedSetting
    bound_expression: str | None
    bound: Figure | None
    violation: Violation | None
    """It is that of the first finding."""
    witness: WitnessRecord | None
    """This is the worst instance found with that violation."""
    smallest: WitnessRecord | None
    findings: NotRequired[list[FindingRecord]]
    notes: NotRequired[list[str]]
    for_all: NotRequired[list[str]]
    """These hypotheses make symbols of the numbers that `setting` then lacks."""
    at: NotRequired[dict[str, str] | None]
    """Each symbol has its value at the witness."""
    survey: NotRequired[SurveyRecord]


class Figures(TypedDict):
    """A record repeats these figures from its witness."""

    violation: Violation | None
    ratio: Figure | None
    bound: Figure | None


@final
class SearchRecord(JudgedRecord):
    method: Method
    verdict: Tested
    ratio: Figure | None
    seed: int
    budget: int
    evaluations: int
    longest: int
    """No instance that was played had more items than this."""
    stopped: Stop
    weights_tried: NotRequired[list[str]]
    """Under --small-items, the code was played with each of these max weights."""
