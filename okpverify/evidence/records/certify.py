"""The record of `certify`. Within a certificate, a whole number stands for that row of `expressions`."""

from typing import Any, Literal, NotRequired, TypedDict, final

from okpverify.evidence.records.prove import OpenPrediction
from okpverify.evidence.records.search import JudgedRecord
from okpverify.model.notation import Figure


class SavedStep(TypedDict):
    state: dict[str, list[int]]
    """Each variable has its value at the start, and its value after one more item."""
    amount: int
    faults: dict[str, int]
    """Each way to fail has the condition under which it happens."""
    cases: dict[str, list[str]]
    """A variable that stands for one of a few values has their names here."""


class SavedPart(TypedDict):
    """A part that keeps pace with the optimum has `grows`, and a threshold has the last fields.

    k-search has `rungs`, or a `price` and `lines`. A threat-based trader has a `rate` and the `worst` price.
    A ledger has a `rate`, `bands`, `flows` and `clauses`. A price that follows the profit has a `markup`.
    A trader whose invariant states its ratio outright has `demanded`.
    A threshold has `own` if only that part of its amount counts towards its fill.
    """

    amount: int
    ratio: int
    grows: NotRequired[bool]
    rungs: NotRequired[list[list[int]]]
    price: NotRequired[int]
    lines: NotRequired[list[list[int]]]
    rate: NotRequired[int]
    worst: NotRequired[int]
    markup: NotRequired[int]
    bands: NotRequired[list[list[int]]]
    flows: NotRequired[list[int]]
    clauses: NotRequired[list[int]]
    own: NotRequired[int]
    top_up: NotRequired[int]
    demanded: NotRequired[bool]
    band: NotRequired[int | None]
    pieces: NotRequired[list[list[int | None]]]
    stride: NotRequired[int | None]


class SavedPlan(TypedDict):
    parts: list[SavedPart]
    invariant: list[int]
    upper: str | None
    for_bound: bool


class SavedHint(TypedDict):
    linear: bool
    anchors: list[list[str | list[int] | list[str]]]
    """Each has its kind, the terms that it is about, and the exact points at which they are bounded."""


class CertifiedObligation(TypedDict):
    name: str
    answer: Literal["sat", "unsat"]
    smtlib: str


class SavedSymbolic(TypedDict):
    regions: list[Any]
    """Each has its condition, and then the share and the ramps of each ladder."""
    lines: list[list[Any]]
    """Each step of the derivations has its rule, its expressions and the earlier lines that it uses."""
    shown: dict[str, int]
    """Each fact that the argument asks for has its line."""


class SavedCertificate(TypedDict):
    open_prediction: OpenPrediction
    beyond_range: NotRequired[bool]
    """It is true if the open prediction may lie outside the range."""
    step: SavedStep
    plan: SavedPlan
    hints: dict[str, SavedHint]
    symbolic: NotRequired[SavedSymbolic]
    """It is there if the theorem has symbols for the setting."""
    expressions: list[str | list[str | int]]
    """A row is a name, a fraction, or an operator and the rows of its arguments."""
    obligations: list[CertifiedObligation]


class Place(TypedDict):
    fill: float
    value: float


class Threshold(TypedDict):
    fills: list[float]
    prices: list[float]
    """Each is the least value that the code takes at that fill, or the highest price that a buyer pays."""
    worst: Place
    within_interval: bool
    inner: bool
    """It is true if the threshold is that of a rule within the algorithm."""


@final
class CertifyRecord(JudgedRecord):
    method: Literal["certify"]
    verdict: Literal["proved", "refuted", "unknown"]
    lower: Figure | None
    """The witness has this ratio."""
    upper: float | None
    """The proof shows that no input has a greater ratio."""
    reason: str | None
    """It says why the verdict is unknown."""
    stopped: Literal["seconds", "interrupt"] | None
    invariant: list[str]
    threshold: Threshold | None
    files: dict[str, str]
    """Each source file that was read has its SHA-256 here. `digest` is that of them all."""
    digest: str | None
    certificate: SavedCertificate | None
    formula: NotRequired[str | None]
    latex: NotRequired[str | None]
    """A theorem with symbols gives this ratio, in the language of `--bound` and as LaTeX."""
    statement: NotRequired[str | None]
    """This sentence was proved. Records of the first releases have none."""
