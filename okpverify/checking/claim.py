"""A claim: its theorem, and the other checks that bear on it. All that it says comes from the theorem."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from okpverify.checking.checks import Check
from okpverify.checking.cross_checks import CrossCheck
from okpverify.checking.theorems import Disproof, Theorem, sentences
from okpverify.evidence.records import present
from okpverify.evidence.records.claim import Bearing, Erratum, Heading, Role, SavedCurve, Stated


@dataclass(frozen=True)
class Curve:
    """How the report draws the bound: against `variable`, with the other names held at `fixed`."""

    variable: str
    label: str
    span: tuple[float, float]
    fixed: Mapping[str, str] = field(default_factory=dict)
    log_scale: bool = False

    def to_json(self, formula: str | None) -> SavedCurve:
        return {
            "formula": present(formula),
            "variable": self.variable,
            "label": self.label,
            "span": list(self.span),
            "fixed": dict(self.fixed),
            "log_scale": self.log_scale,
        }


AGAINST_RANGE = Curve("U", "U/L", (1, 1000), {"L": "1"}, log_scale=True)


@dataclass(frozen=True, kw_only=True)
class Claim:
    id: str
    paper: str
    """Where the paper states it; empty for an extension with no counterpart there."""
    role: Role
    theorem: Theorem
    erratum: Erratum | None = None
    curve: Curve | None = None

    corollaries: Sequence[Theorem] = ()
    """Further theorems that the verdict needs."""
    attack: Sequence[Check] = ()
    repair: Sequence[Check] = ()
    support: Sequence[Check] = ()
    remark: Sequence[Check] = ()

    def __post_init__(self) -> None:
        others = (*self.attack, *self.repair, *self.support, *self.remark)
        if any(isinstance(check, Disproof) for check in others):
            raise ValueError(f"{self.id} has a disproof among its checks, which would be printed as true")

    @cached_property
    def _whole_theorem(self) -> Theorem:
        return replace(self.theorem, corollaries=self.corollaries) if self.corollaries else self.theorem

    def checks(self) -> list[tuple[Bearing, Check]]:
        """Returns each check with the way in which it bears on the claim."""
        side: Bearing = "disproof" if isinstance(self.theorem, Disproof) else "proof"
        bearings: list[Bearing] = ["attack", "repair", "support", "remark"]
        others = [(bearing, check) for bearing in bearings for check in getattr(self, bearing)]
        return [(side, self._whole_theorem), *others]

    def heading(self) -> Heading:
        try:
            stated = self._stated()
        except Exception as error:
            # The theorem fails with the same error, so the claim gets no verdict from it either.
            stated = {
                "statement": f"It cannot be stated: {error}.",
                "hypotheses": [],
                "bound": None,
                "formula": [],
                "curve": None,
            }
        return {
            "id": self.id,
            "paper": self.paper,
            "role": self.role,
            **stated,
            "expected": "refuted" if isinstance(self.theorem, Disproof) else "proved",
            "unproved": [check.covers for check in self.support if isinstance(check, CrossCheck)],
            "erratum": self.erratum.copy() if self.erratum else None,
            "command": f"okpverify check {self.id}",
        }

    def _stated(self) -> Stated:
        hypotheses, conclusions = self.theorem.stated()
        relations = list(dict.fromkeys(relation for one in conclusions for relation in one.relations))
        ratios = (right for left, _, right in relations if left in ("OPT/ALG", "c", "eta", "gamma"))
        bound = next((text for text in ratios if not text.isidentifier()), None)
        repairs = [check.stated() for check in self.repair if isinstance(check, Theorem)]
        return {
            "statement": " ".join(sentences(conclusions)),
            "hypotheses": sentences(hypotheses),
            "bound": bound,
            "formula": [part for relation in relations for part in ("and", *relation)][1:],
            "curve": self.curve.to_json(bound) if self.curve else None,
            "repaired": " ".join(words for one in repairs for part in one for words in sentences(part))
            or None,
        }
