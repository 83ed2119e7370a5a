"""What each kind of part says of the optimum, and the ratio that the parts give together."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ...kernel import theorem as rules
from ...kernel.knapsack import VALID, VALUE, WEIGHT, every, weight_above, weight_at, weight_below
from ...kernel.statements import OPTIMUM
from ...kernel.terms import Formula, Term, all_of, implies, term
from ...kernel.theorem import Theorem
from ...tactics.proof import Proof, lemma, reals
from ...theorems.optimum import (
    LEVEL,
    excess,
    levels_are_ordered,
    optimum_at_critical_value,
    weak_duality,
    weights_add_up,
)
from ..notation import figure_of
from ..plan import Ladder, Pace, Plan
from ..quantities import Quantities
from ..statement import HIGHEST, LAST_PRICE
from .ladders import Climb
from .prover import Point
from .runs import Invariant, Runs, discharged
from .strides import Strides

_SPARE = 1 - Fraction(1, 10**8)
"""Of a trader's ratio. A fill that exceeds 1 by a rounding error makes the forced sale negative."""
Near = Callable[[int, int], list[Point]]
"""Points along a piece, by the numbers of the part and the piece."""


class Share(NamedTuple):
    """On any instance, OPTIMUM <= ratio * profit, and the profit is not negative."""

    ratio: Term
    profit: Term
    theorem: Theorem


def floor_of(quantities: Quantities, ladder: Ladder) -> Term:
    """The optimum takes nothing below this value."""
    promised, span = quantities.statement.promised, quantities.setting.range
    if promised and (
        ladder.band is not None if quantities.statement.free else not span or promised[0].node.label > span[0]
    ):
        return promised[0]
    assert span
    return term(span[0])


def pace_clauses(quantities: Quantities, number: int, part: Pace) -> list[Formula]:
    """The invariant must hold these."""
    omega, capped, beyond = quantities.at_prediction()
    p, profit, above = (
        quantities.statement.critical,
        quantities.profit_of(number, part.amount),
        quantities.above,
    )
    assert above is not None
    ahead = _pace_ratio(part, capped) * profit >= beyond + p * (above + capped)
    return [omega >= 0, capped == omega.minimum(1), beyond >= 0, ahead]


def _pace_ratio(part: Pace, capped: Term) -> Term:
    return part.ratio * (1 + capped) if part.grows else part.ratio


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


class Ratios:
    def __init__(self, runs: Runs, invariant: Invariant, near: Near) -> None:
        self.runs, self.invariant, self.near = runs, invariant, near
        self.quantities, self.prover, self.statement = runs.quantities, runs.prover, runs.statement
        self.instance = rules.assume(self.statement.instance)

    def theorems(self, plan: Plan, limits: dict[str, Term]) -> list[Theorem]:
        """Shows that the ratio is at most each of the limits."""
        trading = self.quantities.setting.trading
        self.valid = self._valid()
        shares = [
            self._pace(number, part) if isinstance(part, Pace) else self._ladder(number, part)
            for number, part in enumerate(plan.parts, 1)
        ]
        earned = self.statement.revenue if trading else self.statement.run.profit
        known = [share.theorem for share in shares] + ([] if trading else self._adding_up(plan, shares))
        ratios, proved = [share.ratio for share in shares], []
        for name, limit in limits.items():
            values = dict(zip(("first", "second"), ratios, strict=False)) | {"ratio": limit, "profit": earned}
            values |= dict(zip("ab", (share.profit for share in shares), strict=False))
            law = rules.instantiate(_weakening() if len(shares) == 1 else _combining(), **values)
            within = self._within(name, ratios, limit)
            goal = OPTIMUM <= limit * earned
            theorem = self.prover.routine(
                f"the ratio is at most {name}", goal, [self.instance, law, within, *known]
            )
            proved.append(rules.discharge(theorem, self.statement.instance))
        return proved

    def _valid(self) -> Theorem:
        """The kernel's lemmas ask only that nothing is negative."""
        proof, span = Proof("the items"), self.quantities.setting.range
        plain = VALID & (weight_below(term(span[0])) == 0 if span else True)
        allowed = every("allowed", self.statement.meaning(self.statement.item))
        return self.prover.routine(
            "the items are valid", plain, [self.instance, proof.by_induction("valid", plain, given=allowed)]
        )

    def _use(self, used: Theorem, **values: object) -> Theorem:
        """An instance of one of the kernel's lemmas, as an implication."""
        return discharged(rules.instantiate(used, **values))

    def _within(self, name: str, ratios: list[Term], limit: Term) -> Theorem:
        """A comparison of numbers, in the open prediction and the critical weight alone."""
        quantities = self.quantities
        below = (
            ratios[0] <= limit
            if len(ratios) == 1
            else ratios[0] * ratios[1] <= limit * (ratios[0] + ratios[1])
        )
        given = self.statement.parameters
        is_point = self.statement.promised and self.statement.critical is self.statement.promised[0]
        if is_point and not quantities.setting.trading:
            given &= quantities.at_prediction()[0] > 0
        goal = quantities.in_variables(all_of(below, *(ratio > 0 for ratio in ratios)))
        fact = self.prover.show(
            f"the parts give {name}",
            {f"the ratio that was proved exceeds {name}": goal},
            [rules.assume(given)],
        )
        return self.runs.meant(rules.discharge(fact, given))

    def _adding_up(self, plan: Plan, shares: list[Share]) -> list[Theorem]:
        quantities, amount = self.quantities, self.quantities.step.amount
        amounts = [part.amount for part in plan.parts]
        if len(amounts) == 1 and amounts[0].node is amount.node:
            return []
        profits = [quantities.profit_of(number, part) for number, part in enumerate(amounts, 1)]
        clause = sum(profits, term(0)) <= quantities.profit
        fits = self.runs.show(
            "the parts add up", {"it takes less than its parts do": sum(amounts, term(0)) <= amount}
        )
        known = [fits, rules.assume(clause & (VALUE > 0))]
        step = self.prover.show("so do their profits", quantities.next(clause), known, [amount, *amounts])
        return [self.runs.induction("the profits of the parts", [clause], [step], [self.invariant]).theorem]

    def _pace(self, number: int, part: Pace) -> Share:
        quantities, p = self.quantities, self.statement.critical
        omega, profit = quantities.at_prediction()[0], quantities.profit_of(number, part.amount)
        ratio = _pace_ratio(part, omega.minimum(1))
        assert quantities.above is not None
        best = quantities.at_prediction()[2] + p * (quantities.above + omega).minimum(1)
        given = all_of(*pace_clauses(quantities, number, part), quantities.above >= 0, p > 0, part.ratio > 0)
        ahead = self.prover.show(
            f"part {number} keeps pace", (best <= ratio * profit) & (profit >= 0), [rules.assume(given)]
        )
        known = [
            self.runs.meant(rules.discharge(ahead, given)),
            self._use(optimum_at_critical_value(), critical=p),
        ]
        return self._share(
            number, quantities.meant(ratio), quantities.meant(profit), [*known, self.invariant.theorem]
        )

    def _share(self, number: int, ratio: Term, profit: Term, known: list[Theorem]) -> Share:
        goal = (OPTIMUM <= ratio * profit) & (profit >= 0)
        name = f"part {number} earns its share of the optimum"
        return Share(ratio, profit, self.prover.routine(name, goal, [self.instance, self.valid, *known]))

    def _ladder(self, number: int, part: Ladder) -> Share:
        floor = floor_of(self.quantities, part)
        trading = self.quantities.setting.trading
        stricter = replace(part, ratio=part.ratio * _SPARE) if trading else part
        climb = (Climb if part.stride is None else Strides)(self.runs, number, stricter, floor)
        climbed = climb.prove(self.invariant, lambda at: self.near(number, at))
        return (self._trading if trading else self._packing)(number, part, climb, *climbed)

    def _packing(self, number: int, part: Ladder, climb: Climb, ladder: Invariant, covered: Theorem) -> Share:
        quantities, ratio, paid, floor = self.quantities, part.ratio, climb.paid, climb.floor
        profit = quantities.profit_of(number, part.amount)
        beyond, offered = (
            quantities.ghost("excess_at_level", excess(LEVEL)),
            quantities.ghost("offered", excess(0)),
        )
        over_floor = quantities.ghost("excess_at_floor", excess(floor))
        above, at, below = (
            quantities.ghost("weight_by_floor", f(floor)) for f in (weight_above, weight_at, weight_below)
        )
        early = ratio * paid < floor
        clauses = {
            "its profit pays for the excess": implies(
                (LEVEL >= floor) & (LEVEL >= ratio * paid), beyond <= ratio * (profit - paid)
            ),
            "early on it takes its share of all": implies(
                early, over_floor + floor * (above + at) <= ratio * profit
            ),
            "also if all lies above the floor": (below >= 0)
            & implies(early & (below <= 0), offered <= ratio * profit),
            "it earns what it has paid": paid <= profit,
        }
        steps = []
        for name, clause in clauses.items():
            known = [covered, rules.assume(clause & (WEIGHT > 0))]
            steps.append(
                self.prover.show(
                    f"part {number}: {name}", quantities.next(clause), known, [part.amount, climb.price]
                )
            )
        earlier = [self.invariant, ladder]
        covering = self.runs.induction(
            f"part {number}'s profit", list(clauses.values()), steps, earlier
        ).theorem
        level = quantities.meant(ratio * paid)
        known = [covering, rules.instantiate(covering, level=level), ladder.theorem]
        known += [self._use(weak_duality(), level=height, whole=False) for height in (level, floor, 0)]
        known += [self._use(weights_add_up(), level=floor)]
        if self.statement.promised:
            known += [self._use(levels_are_ordered(), low=floor, high=self.statement.critical)]
        if ratio.node.op != "const" or floor.node.op != "const":
            known += self._scaling(number, ratio, floor, paid, profit, above + at)
        return self._share(number, ratio, quantities.meant(profit), known)

    def _scaling(
        self, number: int, ratio: Term, floor: Term, paid: Term, profit: Term, weight: Term
    ) -> list[Theorem]:
        """What is linear arithmetic unless the prediction is open."""
        goal = all_of(
            ratio * (profit - paid) == ratio * profit - ratio * paid,
            implies(weight >= 1, floor * weight >= floor),
        )
        fact = self.prover.show(
            f"part {number}: products spread", goal, [rules.assume(self.statement.parameters)]
        )
        return [self.runs.meant(rules.discharge(fact, self.statement.parameters))]

    def _trading(self, number: int, part: Ladder, climb: Climb, ladder: Invariant, covered: Theorem) -> Share:
        quantities, ratio, x, floor = self.quantities, part.ratio, part.amount, climb.floor
        assert quantities.setting.range
        low, top = quantities.setting.range[0], part.pieces[-1].first_price
        highest, last = quantities.ghost("highest", HIGHEST), quantities.ghost("last_price", LAST_PRICE)
        fill, profit = quantities.fill, quantities.profit
        secured = implies(highest >= floor, highest <= ratio * _SPARE * (profit + (1 - fill) * low))
        known = [covered, rules.assume(secured & (VALUE >= low))]
        step = self.prover.show("the highest price stays covered", quantities.next(secured), known, [x])
        earlier = [self.invariant, ladder]
        earlier.append(self.runs.induction("the highest price", [secured], [step], earlier))
        # Whatever is sold at the last price, the forced sale makes up the rest.
        revenue = profit + last * (1 - fill)
        final = implies(highest >= floor, highest <= ratio * revenue) & (revenue >= 0)
        bounds = (
            fill >= 0,
            fill <= part.pieces[-1].start,
            profit >= 0,
            part.pieces[-1].tangent(fill) <= profit,
        )
        known = [*self.runs.about_any_step(), rules.assume(all_of(secured, *bounds))]
        priced = self.prover.show("no price is above the top", (VALUE <= top) & (VALUE >= low), known)
        doubt = f"the ratio exceeds {figure_of(ratio)} if the prices end here"
        step = self.prover.show(
            "the last price is covered", {doubt: quantities.next(final)}, [priced, known[-1]], [x]
        )
        ended = self.runs.induction("the forced sale", [final], [step], earlier, to_the_end=True)
        return self._share(number, ratio, self.statement.revenue, [ended.theorem])
