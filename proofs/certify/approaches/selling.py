"""The approach to selling: one ladder, on which the revenue always covers the highest price so far."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

from okpverify.problems.setting import Setting

from ...kernel import theorem as rules
from ...kernel.knapsack import VALUE
from ...kernel.terms import Formula, Term, all_of, implies
from ...kernel.theorem import Theorem
from ..argument.ladders import Climb
from ..argument.ratios import Ratios, Share, floor_of
from ..invariants.fits import Fit
from ..invariants.parts import Explaining, Guess
from ..invariants.witnesses import Items, rising
from ..notation import figure_of
from ..objectives import HIGHEST, LAST_PRICE
from ..plan import Ladder, Part

_SPARE = 1 - Fraction(1, 10**8)
"""The ladder keeps to this share of its ratio, as a fill just above 1 makes the forced sale negative."""


class Seller(Explaining):
    def _guesses(self, amount: Term) -> list[Guess]:
        span = self.setting.range
        guess = span and self._ladder(amount, (span[0], self._critical_values()[1]))
        return [guess] if guess else []

    def _worst(self, fit: Fit, floor: float) -> tuple[float, float]:
        def ratio_at(value: float) -> float:
            fill = fit.threshold.least(value)
            return value / (fit.integral(fill) + (1 - fill) * fit.threshold.low)

        return fit.worst(floor, ratio_at)


class _Sales(Climb):
    """Every price counts in full, so what has been paid is the revenue so far."""

    def _accounts(self, number: int) -> tuple[Term, Term, Formula]:
        return self.quantities.profit_of(number, self.x), VALUE, VALUE >= self.floor

    def _about_the_price(self) -> tuple[Formula, list[Theorem]]:
        return self.x * VALUE == VALUE * self.x, []

    def _counts(self, price: Term, paid: Term) -> Formula:
        return all_of()

    def worth(self, paid: Term) -> Term:
        """The rest can still be sold, at the lowest price."""
        assert self.quantities.setting.range
        return self.ratio * (paid + (1 - self.later) * self.quantities.setting.range[0])


class Revenues(Ratios):
    def _share_of(self, number: int, part: Part) -> Share:
        assert isinstance(part, Ladder)
        quantities, ratio, x, floor = (
            self.quantities,
            part.ratio,
            part.amount,
            floor_of(self.quantities, part),
        )
        climb = _Sales(self.runs, number, replace(part, ratio=ratio * _SPARE), floor)
        ladder, covered = climb.prove(self.invariant, partial(self.near, number))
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
        return self._share(number, ratio, self.statement.result, [ended.theorem])


def ramp(guess: Guess, setting: Setting, steps: int) -> Items:
    """Climbs the threshold, and ends in the lowest price."""
    assert guess.fit
    return [(value, 1.0) for value in (*rising(guess, steps), guess.fit.threshold.low)]


def towards(setting: Setting, near: dict[str, float]) -> list[Items]:
    return [[(near["value"], 1.0), (float(setting.range[0]) if setting.range else near["value"], 1.0)]]
