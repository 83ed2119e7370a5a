"""What a claim states, and which checks bear on it."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Literal

from okpverify.checking.checks import Check
from okpverify.evidence.witness import Record


@dataclass(frozen=True)
class Curve:
    """How the report draws the bound: against `variable`, with the other names held at `fixed`."""

    formula: str
    variable: str
    label: str
    span: tuple[float, float]
    fixed: Mapping[str, str] = field(default_factory=dict)
    log_scale: bool = False


def no_algorithm_beats(bound: str) -> list[str]:
    return ["ratio", "≥", bound]


def against_range(formula: str, **fixed: str) -> Curve:
    return Curve(formula, "U", "U/L", (1, 1000), {"L": "1", **fixed}, log_scale=True)


@dataclass(frozen=True, kw_only=True)
class Claim:
    id: str
    paper: str
    """Where the paper states it; empty for an extension with no counterpart there."""
    role: Literal["paper", "scope", "erratum", "extension"]
    statement: str
    hypotheses: Sequence[str]
    bound: str | None = None
    formula: Sequence[str] = ()
    """The statement in symbols: expressions alternating with relations. By default OPT/ALG <= bound."""
    expected: Literal["proved", "refuted"] = "proved"
    erratum: Mapping[str, str] | None = None
    """In words: a `summary`, what is `printed`, the `counterexample` and the `repair`."""
    curve: Curve | None = None

    proof: Sequence[Check] = ()
    disproof: Sequence[Check] = ()
    attack: Sequence[Check] = ()
    repair: Sequence[Check] = ()
    support: Sequence[Check] = ()
    remark: Sequence[Check] = ()

    def checks(self) -> list[tuple[str, Check]]:
        """Each check with its bearing, as defined in `evidence.verdicts`."""
        bearings = ("proof", "disproof", "attack", "repair", "support", "remark")
        return [(bearing, check) for bearing in bearings for check in getattr(self, bearing)]

    def heading(self) -> Record:
        curve = self.curve and asdict(self.curve) | {"span": list(self.curve.span)}
        return {
            "id": self.id,
            "paper": self.paper,
            "role": self.role,
            "statement": self.statement,
            "hypotheses": list(self.hypotheses),
            "bound": self.bound,
            "formula": list(self.formula) or ["OPT/ALG", "≤", self.bound],
            "expected": self.expected,
            "erratum": self.erratum and dict(self.erratum),
            "curve": curve,
            "command": f"okpverify check {self.id}",
        }
