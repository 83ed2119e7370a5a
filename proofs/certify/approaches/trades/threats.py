"""The threat-based trader. Its fill depends on the order of the prices, so it follows no threshold.

It is secure of a result S: what it has traded, and the rest at the worst price. It trades until k S is the
price. Let the *height* y be how much better k S is than the worst price. A trade of x then raises y by at
least k x times the new y. So the fill is at most ln(y / y0) / k, and lasts until the best price is met.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from okpverify.problems.rules import FLOAT_TOLERANCE

from ....kernel import theorem as rules
from ....kernel.knapsack import VALUE
from ....kernel.terms import Formula, Term, all_of, ascending, implies, ln, term
from ....kernel.theorem import Theorem
from ....tactics.proof import Proof, lemma, reals
from ...argument.facts import Anchor, fact_at
from ...argument.runs import Invariant, Runs
from ...arithmetic import fine_exp, fine_log, significant
from ...invariants.clauses import Family
from ...invariants.parts import Guess
from ...invariants.samples import Samples, constants_in
from ...invariants.stages import prices_for
from ...plan import Piece, Threat
from ...quantities import Quantities
from .peaks import Peaks

MOST = 1 + FLOAT_TOLERANCE
_NEARLY_ALL = 1 - 2 * FLOAT_TOLERANCE
_SLACK = Fraction(1, 10**7)
"""Code may skip a tiny trade, and so fall this much short of the price."""
_ROUNDING = Fraction(1, 10**15)
"""The code's constants are rounded, so it may pass the price by this share."""
_OVERSHOOT = 1 + Fraction(1, 10**12)
"""That makes the height at most this many times what the price calls for."""
_LEAST_TRADES = 4
_a, _b, _d = reals("a b d")


@lemma
def a_rise_of_the_logarithm(proof: Proof) -> None:
    proof.logarithms([_a, _b])
    proof.have(
        "it is at least the share", implies(all_of(_a > 0, _b > 0, _b - _a >= _d * _b), _d <= ln(_b) - ln(_a))
    )


def threat_in(samples: Samples, amount: Term) -> Guess | None:
    """Returns a guess if the amount answers the threat of the worst price, or of getting no more."""
    statement, sense = samples.quantities.statement, samples.quantities.setting.problem.sense
    for worst in (prices_for(statement)[0], *([Fraction(0)] if sense.sign > 0 else [])):
        if not (rate := _rate(samples, amount, worst)):
            continue
        cover = Cover(samples.quantities, Threat(amount, term(1), term(rate), term(worst)))
        reached = (worst + sense.sign * cover.last) / rate
        ratios = (sense.ratio_of(*pair) for pair in ((1 / rate, 1), (reached, cover.best)))
        ratio = max(greater / smaller for greater, smaller in ratios)
        # What is left untraded within the tolerance goes at the worst price.
        ratio *= 1 + 2 * _SLACK + 5 * FLOAT_TOLERANCE * max(reached, worst, cover.best) / reached
        return Guess(replace(cover.part, ratio=term(significant(ratio, 10, math.ceil))), float(ratio))
    return None


def _rate(samples: Samples, amount: Term, worst: Fraction) -> Fraction | None:
    """Returns the factor by which each sampled trade that leaves something covers its price, if it is one."""
    quantities, problem = samples.quantities, samples.quantities.setting.problem
    secure = _secure(quantities, worst) / problem.capacity
    rows = samples.of(amount, quantities.next(quantities.fill), VALUE, secure, quantities.next(secure))
    trades = [row[2:] for row in rows if row[0] > 0 and row[1] < problem.capacity * _NEARLY_ALL]
    prices = {after: price for price, _, after in trades if after > 0}
    rates = [price / after for after, price in prices.items()]
    if len(rates) < _LEAST_TRADES or max(rates) > min(rates) * (1 + 2 * _ROUNDING):
        return None
    # Rounding may shift what the first trade covers, but the rise from one trade to the next is exact.
    # With no second trade it is no threat, since any one tranche covers its price by a fixed factor.
    later = ((price, old, new) for price, old, new in trades if old in prices and new != old)
    rate = next(((price - prices[old]) / (new - old) for price, old, new in later), Fraction(0))
    return rate if problem.sense.sign * (rate - 1) > 0 and 0 < rate < 100 else None


def _secure(quantities: Quantities, worst: Fraction) -> Term:
    return quantities.profit + (quantities.setting.problem.capacity - quantities.fill) * worst


def end_of(quantities: Quantities, part: Threat) -> Piece:
    """Returns a piece whose tangent a seller's profit stays above, as it does at the end of a ladder."""
    setting = quantities.setting
    assert setting.range
    high = setting.range[1] if part.worst is None else prices_for(quantities.statement)[2]
    units = setting.problem.capacity
    return Piece(
        term(units * MOST), units * (high / part.ratio + high * (MOST - 1)), term(high), term(0), None
    )


class Cover:
    """The price that a threat-based trader has covered, and what follows from it."""

    def __init__(self, quantities: Quantities, part: Threat) -> None:
        self.quantities, self.part, problem = quantities, part, quantities.setting.problem
        self.sign, self.units, rate = problem.sense.sign, problem.capacity, part.rate.node.label
        assert part.worst is not None
        self.worst, (self.poorest, _, self.best) = part.worst.node.label, prices_for(quantities.statement)
        self.pace = rate / self.units
        self.price = self.pace * _secure(quantities, self.worst)
        self.height, self.start = self._height(self.price), self.sign * (rate - 1) * self.worst
        self.first = max(self.start, self.sign * (self.poorest - self.worst))
        """No price at which it trades has a lesser height. Up to here the fill is linear in the height."""
        self.top = max(self.first, self.sign * (self.best - self.worst) * _OVERSHOOT)
        self.last = significant(min(self.top, self.first * fine_exp(rate - 1 + self.start / self.first)), 14)
        """The height at the best price, or else the least at which all can have been traded."""

    def _height(self, price: Term) -> Term:
        return price - self.worst if self.sign > 0 else self.worst - price

    def clauses(self, peaks: Peaks) -> Iterator[Family]:
        """Yields that a field which holds the best price so far is what is covered, until all is traded."""
        quantities, sign = self.quantities, self.sign
        yield [self.height >= self.start]
        yield [sign * quantities.profit <= sign * self.best * quantities.fill]
        if (field := peaks.field) is not None:
            ahead, error = sign * (field - self.price), (self.worst + sign * self.first) * _ROUNDING
            # Code that does not clamp its amount at 0 needs the exact form.
            yield peaks.likely([ahead >= 0, ahead >= -error, (ahead >= -error) | (quantities.fill <= 0)])
            # Code may skip a trade that is tiny, or whose effect on the price or on the result is.
            most = min(self.poorest, self.best) * _SLACK / 2
            tiny = (x * by for x in constants_in(quantities.statement) for by in (1, self.pace))
            limits = sorted({error, most, *(x for x in tiny if error < x < most)})
            yield [x for limit in limits for x in peaks.family(ahead <= limit)]
            yield from peaks.clauses()

    def _priced(self, runs: Runs) -> Theorem:
        within = ascending(self.sign * self.poorest, self.sign * VALUE, self.sign * self.best)
        return runs.prover.show("the price is in the range", within, runs.about(all_of()))

    def _below_the_tangent(self) -> Formula:
        """The logarithm's tangent at the last height bounds the fill. That is all that later steps need."""
        rise = significant(fine_log(self.last) - fine_log(self.first) + Fraction(1, 10**13), 16, math.ceil)
        return (
            self.pace / _OVERSHOOT * self.quantities.fill
            <= rise - self.start / self.first + self.height / self.last
        )

    def bounded(self, runs: Runs, invariant: Invariant) -> Invariant:
        """Adds a bound on the fill to the invariant. Code that checks no stock needs it to be feasible."""
        prover, after, x, height = runs.prover, self.quantities.next, self.part.amount, self.height
        goals = {
            "it trades a negative amount": x >= 0,
            "it trades more than the threat of the worst price calls for": implies(
                x > 0, after(height) <= _OVERSHOOT * self._height(VALUE)
            ),
        }
        code = runs.show("it does not pass the threat", goals)
        basic = ascending(self.start, height, self.top) & (self.quantities.fill >= 0)
        pace, line = self.pace / _OVERSHOOT, self._below_the_tangent()
        curved = height if self.first == self.start else height.maximum(self.first)
        straight = (height - curved + (self.first - self.start)) / self.first
        slow = pace * self.quantities.fill + ln(self.first) <= straight + ln(curved)
        share = pace * x - (after(straight) - straight)
        rises = after(basic) & (after(curved) - curved >= share * after(curved))
        known = [code, self._priced(runs), rules.assume(basic)]
        known = [
            prover.show("a trade raises what is covered", rises, known, [x]),
            rules.instantiate(a_rise_of_the_logarithm(), a=curved, b=after(curved), d=share),
            fact_at(Anchor("tangent", (ln(after(curved)).node,), (self.last,))),
            rules.logarithm_of(self.first),
            rules.assume(basic & slow),
        ]
        step = prover.routine("the fill stays bounded", after(basic & slow & line), known, [x])
        whole = runs.induction("the threat", [basic & slow & line], [step], [invariant])
        runs.clauses += [basic, line]
        both = invariant.theorem, whole.theorem
        return Invariant(
            all_of(*runs.clauses), rules.follows("", all_of(*(one.conclusion for one in both)), both)
        )

    def covered(self, runs: Runs) -> Theorem:
        """Shows that each step before the last covers its price."""
        quantities, after, x = self.quantities, self.quantities.next, self.part.amount
        is_met = self._height(VALUE) <= after(self.height) + _SLACK * VALUE
        goals = {
            "it trades less than the threat of the worst price calls for": (x >= 0)
            & (is_met | (after(quantities.fill) >= self.units * _NEARLY_ALL))
        }
        given = self._below_the_tangent() & (self.height >= self.start)
        known = [runs.show("it keeps up with the threat", goals), self._priced(runs), rules.assume(given)]
        # A buyer pays for the little that it may buy too much.
        result = after(quantities.secure) + (self.units * (MOST - 1) * self.worst if self.sign < 0 else 0)
        greater, smaller = quantities.setting.problem.sense.ratio_of(result, self.units * VALUE)
        goal = (x >= 0) & (greater <= self.part.ratio * smaller)
        return runs.prover.show("the price is covered", goal, known, [x])
