"""The ratio of k-max and k-min search, from the price at which each unit is traded.

Prices are signed here, so that more is better. For any level, the optimum gets at most that level for each
unit, and the excess of the prices over it. A price's *harm* is its excess less the price itself, of which the
side with the denominator is weighted by the ratio. A price that is left does none, if the level is above it.
So the ratio holds if the harm of the units and the level for each of them add up to no more than 0.
"""

from collections.abc import Callable
from functools import reduce
from itertools import accumulate
from typing import NamedTuple

from ....kernel import theorem as rules
from ....kernel.knapsack import VALUE, total
from ....kernel.statements import OPTIMUM
from ....kernel.terms import Formula, Term, all_of, any_of, ascending, empty, forall, implies, term, where
from ....kernel.theorem import Theorem
from ....tactics.proof import Proof, after, lemma, reals
from ....theorems.optimum import LEVEL
from ...argument.prover import Point
from ...argument.ratios import Ratios, Share
from ...argument.runs import Invariant
from ...invariants.stages import prices_for
from ...notation import figure_of
from ...objectives import UnitSearch, can_trade, latest
from ...plan import Part, Rungs
from ...step import INDEX, LENGTH

_COUNT, _PRICE = reals("count price")


def _excess(sign: int) -> Term:
    return total("excess", (sign * VALUE - LEVEL).maximum(0))


@lemma
def _no_choice_does_better(proof: Proof, sign: int) -> None:
    bounded = implies(can_trade(_COUNT, _PRICE), sign * _PRICE <= LEVEL * _COUNT + _excess(sign))
    always = forall([_COUNT, _PRICE], bounded)
    proof.witnesses(always.at(items=empty(2)))
    with proof.induction({"choices are bounded": always}):
        count, price = proof.witnesses(after(always))
        proof.instance(always, count, price)
        proof.instance(always, count - 1, price - VALUE)
    proof.instance(always, _COUNT, OPTIMUM)
    proof.have("so is the optimum", bounded.at(price=OPTIMUM))


class _Bound(NamedTuple):
    """What is known of the harm at one count of units."""

    level: Term
    """No price that was left is above this."""
    harm: Term
    relief: Term | None
    """The harm is this much less once the predicted price has come. With None, that has not happened."""


class Searches(Ratios):
    def _share_of(self, number: int, part: Part) -> Share:
        assert isinstance(part, Rungs)
        search = _Search(self, part)
        books = search.books()
        ladder, levels = search.ladder(books, lambda at: self.near(number, at))
        goal, cases = self.greater <= part.ratio * self.smaller, []
        for count, level in enumerate(levels):
            known = [rules.instantiate(one.theorem, level=level) for one in (books, ladder)]
            known.append(
                rules.instantiate(_no_choice_does_better(search.sign), level=level, count=search.units)
            )
            ends_here = implies(self.quantities.meant(search.chosen) == count, goal)
            cases.append(
                self.prover.routine(f"the ratio holds at count {count}", ends_here, [self.instance, *known])
            )
        return self._share(number, part.ratio, self.smaller, [books.theorem, ladder.theorem, *cases])


class _Search:
    """The steps before the deadline is felt are *free*, and every later one is *forced* to trade."""

    def __init__(self, ratios: Ratios, part: Rungs) -> None:
        self.runs, self.prover, self.invariant, self.part = ratios.runs, ratios.prover, ratios.invariant, part
        self.quantities = quantities = ratios.quantities
        statement, sense, x = quantities.statement, quantities.setting.problem.sense, part.amount
        assert isinstance(statement.objective, UnitSearch)
        self.objective, self.sign, self.units = statement.objective, sense.sign, statement.objective.units
        self.worst, self.floor, self.best = (term(self.sign * price) for price in prices_for(statement))
        self.weights, self.price = sense.ratio_of(part.ratio, term(1)), self.sign * VALUE
        self.is_forced = is_forced = self.units - quantities.fill >= LENGTH - INDEX
        self.chosen = quantities.total("chosen", where(is_forced, 0, x))
        harm = where(x > 0, self._harm(self.price), self.weights[0] * (self.price - LEVEL).maximum(0))
        self.harm = quantities.total("harm", where(is_forced, 0, harm))
        self.met_freely, self.met_late = (
            quantities.ghost("met", latest("met", 0, self._flag(when & (self.price >= self.floor))))
            for when in (~is_forced, is_forced)
        )
        goal = {"a price is better than the prediction": ascending(self.worst, self.price, self.best)}
        self.priced = self.prover.show("the prices keep to their span", goal, self.runs.about_any_step())

    def _flag(self, condition: Formula) -> Callable[[Term], Term]:
        return lambda so_far: where(self.quantities.meant(condition), 1, so_far)

    def _harm(self, price: Term) -> Term:
        return self.weights[0] * (price - LEVEL).maximum(0) - self.weights[1] * price

    def _most_harm(self, least: Term) -> Term:
        """The harm is convex in the price, so it is greatest at an end."""
        return self._harm(least).maximum(self._harm(self.best))

    def books(self) -> Invariant:
        """Shows that the harm is that of the free steps, and at most the greatest for each forced one."""
        quantities, prover, x, is_forced = self.quantities, self.prover, self.part.amount, self.is_forced
        fill, left, most = quantities.fill, LENGTH - INDEX, self._most_harm(self.worst)
        result = quantities.ghost("result", quantities.statement.result)
        excess = quantities.ghost("excess_at_level", _excess(self.sign))
        best = quantities.ghost("best", self.objective.best)
        forced = quantities.total("forced", where(is_forced, 1, 0))
        relief = where(self.met_late > 0, most - self._most_harm(self.floor), 0)
        clauses = [
            (forced == 0) & (self.chosen == fill) | (forced >= 1) & is_forced,
            self.chosen + forced == fill.maximum(self.units - left),
            result >= 0,
            implies(
                (best > 0) & (self.sign * best >= self.floor), (self.met_freely > 0) | (self.met_late > 0)
            ),
            self.weights[0] * excess - self.weights[1] * self.sign * result
            <= self.harm + forced * most - relief,
        ]
        goals = {
            "it trades something other than 0 or 1": (x == 0) | (x == 1),
            "its count is not a whole number": is_forced | (self.units - fill <= left - 1),
        }
        whole = prover.show("the units are whole", goals, self.runs.about_any_step())
        traded, trades = self.objective.traded(fill, left, x), is_forced | (x == 1)
        raised = prover.routine("a forced step trades one unit", traded == where(trades, 1, 0), [whole], [x])
        products = all_of(
            VALUE * traded == where(trades, VALUE, 0),
            quantities.next(forced) * most == forced * most + where(is_forced, most, 0),
        )
        spread = prover.show("the products spread", products, [raised], [x, traded, most])
        known = [self.priced, whole, raised, spread, rules.assume(all_of(*clauses))]
        step = prover.routine("the books are kept", quantities.next(all_of(*clauses)), known, [x])
        return self.runs.induction("the books", clauses, [step], [self.invariant], to_the_end=True)

    def _bounds(self) -> list[_Bound]:
        rungs = self.part.rungs
        levels = accumulate((self.sign * rung.leaves for rung in rungs), Term.maximum)
        bounds: list[_Bound] = []
        harm, reliefs = term(0), list[Term]()
        for level, rung in zip(levels, rungs, strict=True):
            least = reduce(Term.minimum, reliefs) if reliefs else None
            bounds.append(_Bound(level, harm, term(0) if level > self.floor else least))
            takes = self.sign * rung.takes
            harm += self._most_harm(takes)
            reliefs.append(self._most_harm(takes) - self._most_harm(takes.maximum(self.floor)))
        return bounds

    def _clause(self, count: int, bound: _Bound) -> Formula:
        is_met = self.met_freely > 0
        most = bound.harm if bound.relief is None else where(is_met, bound.harm - bound.relief, bound.harm)
        within = implies(LEVEL >= bound.level, self.harm <= most)
        return implies(self.chosen == count, within, ~is_met if bound.relief is None else True)

    def _of_the_code(self, count: int, near: Callable[[int], list[Point]]) -> Theorem:
        rung, x = self.part.rungs[count], self.part.amount
        here, place = (self.quantities.fill == count) & ~self.is_forced, f"with {count} traded"
        is_taken = (x == 1) & (self.price >= self.sign * rung.takes) & (count + 1 < len(self.part.rungs))
        goals = {
            f"{place}, it trades at a price worse than was measured": implies(here, (x == 0) | is_taken),
            f"{place}, it leaves a price as good as {figure_of(rung.leaves)}": implies(
                here & (x == 0), self.price < self.sign * rung.leaves
            ),
        }
        name = f"count {count}: the code keeps to it"
        return self.prover.show(name, goals, self.runs.about_any_step(), landmarks=near(count))

    def ladder(self, books: Invariant, near: Callable[[int], list[Point]]) -> tuple[Invariant, list[Term]]:
        """Bounds the harm of the free steps at each count. It also returns the level for each count."""
        quantities, prover, chosen, bounds = self.quantities, self.prover, self.chosen, self._bounds()
        clauses = [self._clause(count, bound) for count, bound in enumerate(bounds)]
        linked = rules.assume(Formula(books.clauses.node.args[0]))
        now, steps = quantities.next(chosen), []
        for count, clause in enumerate(clauses):
            kept = quantities.next(all_of(*clauses[count : count + 2]))
            moved = any_of(*(now == later for later in range(len(clauses))[count : count + 2]))
            known = [self._of_the_code(count, near), self.priced, linked, rules.assume(clause)]
            hiding = [self.part.amount, *([bounds[count].harm] if count > 1 else [])]
            goal = implies(chosen == count, moved, kept)
            steps.append(prover.routine(f"count {count}: its harm is bounded", goal, known, hiding))
        clauses.append(any_of(*(chosen == count for count in range(len(bounds)))))
        hiding = [quantities.next(x) for x in (chosen, self.harm, self.met_freely)]
        hiding += [bound.harm for bound in bounds[2:]]
        known = [*steps, rules.assume(clauses[-1])]
        step = prover.routine("every count is bounded", quantities.next(all_of(*clauses)), known, hiding)
        ladder = self.runs.induction("the counts", clauses, [step], [self.invariant, books], to_the_end=True)
        return ladder, [bound.level for bound in bounds]
