"""A trader that has no level, but trades just enough to keep its ratio if only the worst price follows."""

from ...kernel import theorem as rules
from ...kernel.knapsack import VALUE
from ...kernel.statements import OPTIMUM
from ...kernel.terms import Formula, Term, ascending, implies, ln
from ...kernel.theorem import Theorem
from ..argument.runs import Invariant, Runs
from ..objectives import LAST_PRICE, OneWayTrade
from ..plan import Pace
from ..quantities import Quantities
from .plan import Scale
from .statement import SymbolicStatement


class Threat:
    def __init__(self, quantities: Quantities, part: Pace) -> None:
        assert isinstance(quantities.statement, SymbolicStatement)
        self._quantities, self._ratio, self._scale = quantities, part.ratio, Scale(quantities.statement, part)
        self._secured = quantities.profit + self._scale.worst * (self._scale.units - quantities.fill)
        """This is the result if only the worst price follows."""

    def covers(self, price: Term) -> Formula:
        return self._scale.is_within(self._ratio, self._secured, self._scale.units * price)

    def guesses(self, fields: list[Term]) -> list[Formula]:
        """Returns clauses on the best price that is covered. The fill is at most its logarithm's rise."""
        scale, pace = self._scale, self._ratio if self._scale.sign > 0 else 1 / self._ratio
        first, covered = scale.margin(pace * scale.worst), scale.margin(pace * self._secured / scale.units)
        within = ascending(first, covered, scale.high)
        slow = pace * self._quantities.fill <= scale.units * ln(covered / first)
        return [within, slow, *(first.maximum(scale.margin(field)) == covered for field in fields)]

    def traded(self, runs: Runs, invariant: Invariant, limit: Term) -> Theorem:
        """Shows that the ratio is at most the limit, whichever price is the last."""
        quantities, scale, statement = self._quantities, self._scale, runs.statement
        assert isinstance(statement.objective, OneWayTrade)
        best, _ = (
            quantities.ghost("best", statement.objective.best),
            quantities.ghost("last_price", LAST_PRICE),
        )
        held = (best >= 0) & implies(best > 0, self.covers(best))
        doubt = "it does not keep its ratio against the worst price"
        step = runs.show("the best price stays covered", {doubt: quantities.next(held)}, rules.assume(held))
        earlier = [invariant, runs.induction("the best price", [held], [step], [invariant])]
        result = quantities.in_variables(statement.result)
        own = implies(best > 0, scale.is_within(self._ratio, result, scale.units * best)) & (result > 0)
        known = [*runs.about_any_step(), rules.assume(held & (VALUE > 0))]
        last = runs.prover.show("the last price is covered", {doubt: quantities.next(own)}, known)
        final = implies((best > 0) & (OPTIMUM == scale.units * best), scale.is_within(limit, result, OPTIMUM))
        given = [last, rules.assume(statement.parameters)]
        hidden = quantities.next(result), quantities.next(best)
        step = runs.prover.show(
            "its ratio gives the bound",
            {"its ratio exceeds the bound": quantities.next(final)},
            given,
            hidden,
        )
        return runs.induction("the last trade", [final], [step], earlier, to_the_end=True).theorem
