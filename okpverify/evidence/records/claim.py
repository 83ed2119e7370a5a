"""The record of a claim, with an entry of evidence for each of its checks."""

from typing import Literal, NotRequired, TypeAlias, TypedDict

from okpverify.evidence.records import Filed
from okpverify.evidence.records.game import GameRecord
from okpverify.evidence.records.search import SearchRecord
from okpverify.evidence.records.witness import WitnessRecord
from okpverify.model.notation import Figure
from okpverify.problems.rules import Violation

Verdict: TypeAlias = Literal["proved", "refuted", "bounded", "tested", "unknown"]
Role: TypeAlias = Literal["paper", "scope", "erratum", "extension"]
Status: TypeAlias = Literal["passed", "failed", "undecided"]
Bearing: TypeAlias = Literal["proof", "disproof", "attack", "repair", "support", "remark"]
"""An entry bears on its claim in one way.

  proof      It is a part of the proof, tightness included.
  disproof   It is a part of the proof that the claim is false.
  attack     It runs the algorithm against the claimed bound.
  repair     It is a part of the proof of an erratum's repair.
  support    It is an independent cross-check.
  remark     It shows a printed step that fails although the result stands.
"""
Tree: TypeAlias = str | list["Tree"]
"""A formula is a name, a fraction, or an operation followed by its operands."""


class Label(TypedDict, total=False):
    """A check returns its entry without these fields. Every saved entry has them."""

    bearing: Bearing
    name: str
    status: Status


class Obligation(TypedDict):
    name: str
    purpose: Literal["step", "satisfiable", "twin"]
    """A step must be unsat. The other two are controls, which must be sat."""
    smtlib: str
    answer: NotRequired[Literal["sat", "unsat", "unknown"] | None]
    """It is missing until z3 has been asked, and null after an earlier obligation has failed."""


class TheoremEntry(Label):
    kind: Literal["theorem"]
    statement: NotRequired[str]
    trusted: list[str]
    obligations: list[Obligation]


class DerivedStep(TypedDict):
    label: str
    formula: Tree


class DerivationEntry(Label):
    kind: Literal["derivation"]
    curve: str
    published: str
    steps: list[DerivedStep]
    result: Tree
    holds: bool
    """It is true if sympy's result is the published formula."""


class CalculationEntry(Label):
    kind: Literal["calculation"]
    holds: bool
    finding: str


class WitnessEntry(Label):
    kind: Literal["witness"]
    expects: Violation | None
    exceeds: str | None
    """The witness's ratio must exceed this bound."""
    witness: WitnessRecord


class SearchEntry(Label):
    kind: Literal["search"]
    search: SearchRecord


class GameEntry(Label):
    kind: Literal["game"]
    limit: str
    limit_value: float
    within: str
    """The game's value may fall short of the limit by this share of it."""
    game: GameRecord


class ErrorEntry(Label):
    kind: Literal["error"]
    message: str
    """It says why the check could not run."""


Entry: TypeAlias = (
    TheoremEntry | DerivationEntry | CalculationEntry | WitnessEntry | SearchEntry | GameEntry | ErrorEntry
)


class SavedCurve(TypedDict):
    """The report draws the formula against `variable`, with the other names held at `fixed`."""

    formula: str
    variable: str
    label: str
    span: list[float]
    fixed: dict[str, str]
    log_scale: bool


class Erratum(TypedDict):
    summary: str
    printed: str
    counterexample: str
    repair: str


class Stated(TypedDict):
    """These fields are worded from the claim's theorem."""

    statement: str
    hypotheses: list[str]
    bound: str | None
    formula: list[str]
    """Each relation is its left side, its sign and its right side. The word "and" joins them."""
    curve: SavedCurve | None
    repaired: NotRequired[str | None]
    """This is the statement that holds once an erratum is repaired."""


class Heading(Filed, Stated):
    """These fields are known before any check has run."""

    paper: str
    role: Role
    expected: Verdict
    unproved: NotRequired[list[str]]
    """Each of these rests on a cross-check rather than on a proof."""
    erratum: Erratum | None


class Worst(TypedDict):
    ratio: Figure | None
    bound: Figure | None


class Conclusions(TypedDict):
    """These fields follow from the evidence."""

    verdict: Verdict
    reason: str
    worst: Worst | None
    trusted: list[str]


class ClaimRecord(Heading, Conclusions):
    source: str
    """This is a digest of the code that decided the claim."""
    evidence: list[Entry]
