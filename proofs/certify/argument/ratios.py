"""The ratio that the parts of a plan give together, once each has its share of the optimum."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

from ...kernel import theorem as rules
from ...kernel.knapsack import VALID, every, weight_below
from ...kernel.statements import OPTIMUM
from ...kernel.terms import Formula, Term, all_of, implies, term
from ...kernel.theorem import Theorem
from ...tactics.proof import Proof, lemma, reals
from ..axis import oriented
from ..plan import Ladder, Pace, Part, Plan
from ..quantities import Quantities
from .prover import Point
from .runs import Invariant, Runs

Near = Callable[[int, int], list[Point]]
"""It gives points along a piece, from the numbers of the part and the piece."""


class Share(NamedTuple):
    """On any instance, OPTIMUM <= ratio * profit, and the profit is not negative.

    Where the result is a cost, the optimum takes the place of the profit, and the cost that of the optimum.
    """

    ratio: Term
    profit: Term
    theorem: Theorem


def floor_of(quantities: Quantities, ladder: Ladder | None) -> Term:
    """The optimum takes nothing below this value."""
    setting, promised = quantities.setting, quantities.statement.promised
    promised, span = promised and oriented(setting, promised), setting.range
    is_banded = ladder is not None and ladder.band is not None
    if promised and (
        is_banded if quantities.statement.free else not span or promised[0].node.label > span[0]
    ):
        return promised[0]
    assert span
    return term(span[0])


def pace_clauses(quantities: Quantities, number: int, part: Pace) -> list[Formula]:
    """Returns the clauses that the invariant must hold for a part to keep pace."""
    omega, capped, beyond = quantities.at_prediction()
    p, profit, above = (
        quantities.statement.critical,
        quantities.profit_of(number, part.amount),
        quantities.above,
    )
    assert above is not None
    ahead = part.ratio_at(capped) * profit >= beyond + p * (above + capped)
    return [omega >= 0, capped == omega.minimum(1), beyond >= 0, ahead]


@lemma
def _combining(proof: Proof) -> None:
    first, second, ratio, a, b, profit = reals("first second ratio a b profit")
    each = all_of(
        OPTIMUM <= first * a, OPTIMUM <= second * b, first > 0, second > 0, a >= 0, b >= 0, a + b <= profit
    )
    proof.have(
        "their shares add up",
        implies(each & (first * second <= ratio * (first + second)), OPTIMUM <= ratio * profit),
    )


@lemma
def _weakening(proof: Proof) -> None:
    first, ratio, a, profit = reals("first ratio a profit")
    given = all_of(OPTIMUM <= first * a, first > 0, a >= 0, a <= profit, first <= ratio)
    proof.have("a greater ratio holds too", implies(given, OPTIMUM <= ratio * profit))


class Ratios(ABC):
    def __init__(self, runs: Runs, invariant: Invariant, near: Near) -> None:
        self.runs, self.invariant, self.near = runs, invariant, near
        self.quantities, self.prover, self.statement = runs.quantities, runs.prover, runs.statement
        self.instance = rules.assume(self.statement.instance)
        self.valid = self._valid()
        sense = self.statement.setting.problem.sense
        self.greater, self.smaller = sense.ratio_of(self.statement.result, OPTIMUM)
        """They are the numerator and the denominator of the ratio."""

    @abstractmethod
    def _share_of(self, number: int, part: Part) -> Share:
        """Shows that a part earns its share of the optimum."""

    def _adding_up(self, plan: Plan) -> list[Theorem]:
        """Shows that the run earns what its parts do, where their shares are not of its whole result."""
        return []

    def _given(self) -> Formula:
        """Returns what holds of the variables that a bound may name."""
        return self.statement.parameters

    def theorems(self, plan: Plan, limits: dict[str, Term]) -> list[Theorem]:
        """Shows that the ratio is at most each of the limits."""
        shares = [self._share_of(number, part) for number, part in enumerate(plan.parts, 1)]
        while len(shares) > 2:
            shares[:2] = [self._together(len(shares), *shares[:2])]
        earned, known = self.smaller, [*(share.theorem for share in shares), *self._adding_up(plan)]
        ratios, proved = [share.ratio for share in shares], []
        for name, limit in limits.items():
            values = dict(zip(("first", "second"), ratios, strict=False)) | {"ratio": limit, "profit": earned}
            values |= dict(zip("ab", (share.profit for share in shares), strict=False))
            values[OPTIMUM.node.label] = self.greater
            law = rules.instantiate(_weakening() if len(shares) == 1 else _combining(), **values)
            within = self._within(name, ratios, limit)
            goal = self.greater <= limit * earned
            theorem = self.prover.routine(
                f"the ratio is at most {name}", goal, [self.instance, law, within, *known]
            )
            proved.append(rules.discharge(theorem, self.statement.instance))
        return proved

    def _together(self, count: int, first: Share, second: Share) -> Share:
        """Makes one share of two whose ratios are numbers, when this many are left."""
        ratio, profit = (
            first.ratio * second.ratio / (first.ratio + second.ratio),
            first.profit + second.profit,
        )
        goal = (self.greater <= ratio * profit) & (profit >= 0)
        name = f"the first two of {count} shares add up"
        return Share(ratio, profit, self.prover.routine(name, goal, [first.theorem, second.theorem]))

    def _valid(self) -> Theorem:
        """The kernel's lemmas ask only that nothing is negative."""
        proof, span = Proof("the items"), self.quantities.setting.range
        plain = VALID & (weight_below(term(span[0])) == 0 if span else True)
        allowed = every("allowed", self.statement.meaning(self.statement.item))
        return self.prover.routine(
            "the items are valid", plain, [self.instance, proof.by_induction("valid", plain, given=allowed)]
        )

    def _within(self, name: str, ratios: list[Term], limit: Term) -> Theorem:
        """Shows that the parts' ratios give the limit, for any open prediction and critical weight."""
        quantities = self.quantities
        below = (
            ratios[0] <= limit
            if len(ratios) == 1
            else ratios[0] * ratios[1] <= limit * (ratios[0] + ratios[1])
        )
        given = self._given()
        goal = quantities.in_variables(all_of(below, *(ratio > 0 for ratio in ratios)))
        fact = self.prover.show(
            f"the parts give {name}",
            {f"the ratio that was proved exceeds {name}": goal},
            [rules.assume(given)],
        )
        return self.runs.meant(rules.discharge(fact, given))

    def _share(self, number: int, ratio: Term, profit: Term, known: list[Theorem]) -> Share:
        goal = (self.greater <= ratio * profit) & (profit >= 0)
        name = f"part {number} earns its share of the optimum"
        return Share(ratio, profit, self.prover.routine(name, goal, [self.instance, self.valid, *known]))
