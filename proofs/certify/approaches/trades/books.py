"""The accounts of k-max and k-min search, which hold however the code sets its prices.

Prices are signed here, so that more is better. For any level, the optimum gets at most that level for each
unit, and the excess of the prices over it. A price's *harm* is its excess less the price itself, of which the
one in the ratio's denominator is weighted by the ratio. A price that is left does none if the level is above
it. So the ratio holds if the harm of the units and the level for each of them add up to no more than 0.

The steps before the deadline is felt are *free*, and every later one is *forced* to trade.
"""

from collections.abc import Callable

from ....kernel import theorem as rules
from ....kernel.knapsack import VALUE, total
from ....kernel.statements import OPTIMUM
from ....kernel.terms import Formula, Term, all_of, ascending, empty, forall, implies, term, where
from ....kernel.theorem import Theorem
from ....tactics.proof import Proof, after, lemma, reals
from ....theorems.optimum import LEVEL
from ...argument.ratios import Ratios
from ...argument.runs import Invariant
from ...invariants.stages import prices_for
from ...objectives import UnitSearch, can_trade, latest
from ...plan import Part
from ...step import INDEX, LENGTH

_COUNT, _PRICE, _OTHER = reals("count price other")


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


@lemma
def _equal_counts(proof: Proof) -> None:
    proof.have("give equal products", implies(_COUNT == _OTHER, _COUNT * _PRICE == _OTHER * _PRICE))


class Books:
    def __init__(self, ratios: Ratios, part: Part) -> None:
        self.ratios, self.runs, self.prover = ratios, ratios.runs, ratios.prover
        self.quantities = quantities = ratios.quantities
        statement, sense = quantities.statement, quantities.setting.problem.sense
        assert isinstance(statement.objective, UnitSearch)
        self.objective, self.sign, self.units = statement.objective, sense.sign, statement.objective.units
        self.amount, self.ratio, self.price = part.amount, part.ratio, self.sign * VALUE
        self.worst, self.floor, self.best = (term(self.sign * price) for price in prices_for(statement))
        self.weights = sense.ratio_of(part.ratio, term(1))
        """They are those of the optimum and of the result."""
        self.is_forced = is_forced = self.units - quantities.fill >= LENGTH - INDEX
        self.chosen = quantities.total("chosen", where(is_forced, 0, self.amount))
        self.forced = quantities.total("forced", where(is_forced, 1, 0))
        harm = where(
            self.amount > 0, self._harm(self.price), self.weights[0] * (self.price - LEVEL).maximum(0)
        )
        self.harm = quantities.total("harm", where(is_forced, 0, harm))
        """It is that of the free steps, as are the units that were `chosen`."""
        self.met_freely, self.met_late = (
            quantities.ghost("met", latest("met", 0, self._flag(when & (self.price >= self.floor))))
            for when in (~is_forced, is_forced)
        )
        """Each is 1 once a step of its kind has had the price that the best must reach."""
        self.linked = (self.forced == 0) & (self.chosen == quantities.fill) | (self.forced >= 1) & is_forced
        goal = {"a price is better than the prediction": ascending(self.worst, self.price, self.best)}
        self.priced = self.prover.show("the prices keep to their span", goal, self.runs.about_any_step())
        self.kept = self._kept()

    def _flag(self, condition: Formula) -> Callable[[Term], Term]:
        return lambda so_far: where(self.quantities.meant(condition), 1, so_far)

    def _harm(self, price: Term) -> Term:
        return self.weights[0] * (price - LEVEL).maximum(0) - self.weights[1] * price

    def most_harm(self, least: Term) -> Term:
        """The harm is convex in the price, so it is greatest at an end."""
        return self._harm(least).maximum(self._harm(self.best))

    def _kept(self) -> Invariant:
        """Shows that the harm is that of the free steps, and at most the greatest for each forced one."""
        quantities, prover, x, is_forced = self.quantities, self.prover, self.amount, self.is_forced
        fill, left, forced, most = quantities.fill, LENGTH - INDEX, self.forced, self.most_harm(self.worst)
        result = quantities.ghost("result", quantities.statement.result)
        excess = quantities.ghost("excess_at_level", _excess(self.sign))
        best = quantities.ghost("best", self.objective.best)
        relief = where(self.met_late > 0, most - self.most_harm(self.floor), 0)
        harm = self.weights[0] * excess - self.weights[1] * self.sign * result
        is_met = (self.met_freely > 0) | (self.met_late > 0)
        clauses = [
            self.linked,
            self.chosen + forced == fill.maximum(self.units - left),
            result >= 0,
            implies((best > 0) & (self.sign * best >= self.floor), is_met),
            harm <= self.harm + forced * most - relief,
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
        return self.induction("the books", clauses, step)

    def induction(self, name: str, clauses: list[Formula], step: Theorem, *earlier: Invariant) -> Invariant:
        return self.runs.induction(name, clauses, [step], [self.ratios.invariant, *earlier], to_the_end=True)

    def closed(self, bounded: Invariant, count: int, level: Term) -> Theorem:
        """Shows the ratio for inputs on which this many units were chosen, from a bound on their harm."""
        ratios, meant, most = self.ratios, self.quantities.meant, self.most_harm(self.worst).at(level=level)
        known = [
            ratios.instance,
            *(rules.instantiate(one.theorem, level=level) for one in (self.kept, bounded)),
            rules.instantiate(_no_choice_does_better(self.sign), level=level, count=self.units),
            rules.instantiate(
                _equal_counts(), count=meant(self.forced), other=self.units - count, price=most
            ),
        ]
        goal = implies(meant(self.chosen) == count, ratios.greater <= self.ratio * ratios.smaller)
        return self.prover.routine(f"the ratio holds at count {count}", goal, known)
