"""Trading with no rate limit: one ladder, on which the result always covers the best price so far."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial

from okpverify.problems.problem import Sense

from ....kernel import theorem as rules
from ....kernel.knapsack import VALUE
from ....kernel.terms import Formula, Term, all_of, ascending, implies, term
from ....kernel.theorem import Theorem
from ...argument.ladders import Climb
from ...argument.prover import Point
from ...argument.ratios import Ratios, Share, floor_of
from ...argument.runs import Invariant, Runs
from ...axis import mirrored
from ...invariants.clauses import Family
from ...invariants.fits import Fit
from ...invariants.parts import Fitter, Guess
from ...invariants.samples import Samples, span_of
from ...invariants.stages import prices_for
from ...invariants.thresholds import Threshold
from ...notation import figure_of
from ...objectives import HIGHEST, LAST_PRICE, LOWEST
from ...plan import Demand, Ladder, Part, Plan, Threat
from ...step import LOWER, PREDICTION, UPPER, UnprovedError
from .demands import clauses_for, met
from .early_threats import faced
from .peaks import Peaks, at_first, best_so_far
from .threats import MOST, Cover, end_of, threat_in

_SPARE = 1 - Fraction(1, 10**8)
"""A seller's ladder keeps to this share of its ratio, as a fill above all makes the forced sale negative."""
_FEW_PIECES = 8
_TARGET_SECONDS = 2.0


class Trader(Fitter):
    def _guesses(self, amount: Term) -> list[Guess]:
        span = self.setting.range
        if span and not self.setting.integral and (threat := threat_in(self.samples, amount)):
            return [threat]
        guess = span and self._ladder(amount, (span[0], self._critical_values()[1]))
        return [guess] if guess else []

    def _threshold(self, amount: Term, span: tuple[float, float]) -> Threshold:
        """For whole units and every prediction, it is the envelope of the thresholds at some of them."""
        threshold = super()._threshold(amount, span)
        if self.statement.free and self.setting.integral:
            low, high = span_of(self.statement)
            places = [Fraction(low * (high / low) ** (at / 6)) for at in range(1, 6)] + [low, high]
            places += [low / 1000, high * 1000] if self.statement.beyond_range else []
            told = (dict.fromkeys((PREDICTION.node, LOWER.node, UPPER.node), place) for place in places)
            threshold.widen([Threshold(self.statement, amount, span, self.deadline, one) for one in told])
        return threshold

    def _fit(self, threshold: Threshold, stride: float) -> Fit:
        fit = super()._fit(threshold, stride)
        if fit.is_exact or self.setting.problem.sense is Sense.MAXIMISE:
            return fit
        # The fit errs by a share of the highest price, which may be far more than the cost that decides.
        value = self._worst(fit, float(self._critical_values()[0]))[1]
        return Fit(threshold, self.tolerance * min(1, 2 * self._secured(fit, value) / threshold.high))

    def _secured(self, fit: Fit, value: float) -> float:
        """Returns the result for each unit if this value is left, and only the worst price follows."""
        fill = fit.threshold.least(value)
        return mirrored(self.setting, fit.integral(fill) + (1 - fill) * fit.threshold.low)

    def _worst(self, fit: Fit, floor: float) -> tuple[float, float]:
        def ratio_at(value: float) -> float:
            result, optimum = self._secured(fit, value), fit.threshold.price(value)
            greater, smaller = self.setting.problem.sense.ratio_of(result, optimum)
            return greater / smaller

        return fit.worst(floor, ratio_at)


def candidates(samples: Samples, parts: tuple[Part, ...]) -> Iterator[Family]:
    """Yields the clauses that tie the state to the best price so far."""
    part = parts[0] if parts else None
    if isinstance(part, Demand):
        yield from clauses_for(samples, part)
    elif isinstance(part, Threat):
        yield from Cover(samples.quantities, part).clauses(Peaks(samples))
    elif samples.quantities.setting.range:
        yield from Peaks(samples).clauses()


def invariant_of(runs: Runs, plan: Plan) -> Invariant:
    best_so_far(runs.quantities)  # The clauses may name this ghost.
    invariant = runs.invariant()
    for part in plan.parts:
        if isinstance(part, Threat) and part.worst is not None:
            invariant = Cover(runs.quantities, part).bounded(runs, invariant)
    return invariant


class _Trades(Climb):
    """Every price counts in full."""

    def _counts(self, price: Term, paid: Term) -> Formula:
        return all_of()

    @cached_property
    def _target(self) -> Theorem | None:
        """Shows, if it can, that a step trades up to a target that depends on the price alone.

        A curve has many pieces, and with this none of them needs the code's state.
        """
        name, prover = f"{self.name} has a target for each price", self.prover
        is_on_record = any(one.startswith(name) for one in prover.hints)
        if len(self.ladder.pieces) <= _FEW_PIECES or not (prover.queries or is_on_record):
            return None
        target = at_first(self.quantities, self.x)
        low, high = sorted(prices_for(self.quantities.statement)[::2])
        goal = all_of(
            ascending(low, VALUE, high), self.later >= target, (self.x <= 0) | (self.later == target)
        )
        try:
            return self.runs.show(name, {name: goal}, seconds=_TARGET_SECONDS)
        except UnprovedError:
            return None

    def _met(
        self, name: str, demands: dict[str, Formula], known: list[Theorem], near: list[Point]
    ) -> Theorem:
        if self._target is None:
            return super()._met(name, demands, known, near)
        return self.prover.show(name, demands, [self._target, *known], [self.x], near)

    @property
    def span(self) -> tuple[Fraction, Fraction]:
        assert self.quantities.setting.range
        return self.quantities.setting.range

    @property
    def units(self) -> Fraction:
        return self.quantities.setting.problem.capacity


class _Sales(_Trades):
    def _accounts(self, number: int) -> tuple[Term, Term, Formula]:
        return self.quantities.profit_of(number, self.x), VALUE, VALUE >= self.floor

    def _about_the_price(self) -> tuple[Formula, list[Theorem]]:
        return self.x * VALUE == VALUE * self.x, []

    def worth(self, paid: Term) -> Term:
        """The rest can still be sold, at the lowest price."""
        return self.ratio * (paid + (self.units - self.later) * self.span[0]) / self.units


class _Purchases(_Trades):
    """What has been paid on the ladder is the cost at mirrored prices."""

    def _accounts(self, number: int) -> tuple[Term, Term, Formula]:
        paid = sum(self.span) * self.z - self.quantities.profit_of(number, self.x)
        return paid, self.value, self.value >= self.floor

    def _about_the_price(self) -> tuple[Formula, list[Theorem]]:
        paying = (self.value > 0) & (self.now_paid == self.paid + self.x * self.value)
        known = [rules.assume(self.quantities.context)]
        return paying, [self.prover.show(f"{self.name} pays the mirrored price", paying, known, [self.x])]

    @property
    def room(self) -> Term:
        """The most that it may buy, which rounding can put a little above the units."""
        return self.ladder.pieces[-1].start.maximum(self.units)

    def worth(self, paid: Term) -> Term:
        """The rest can still be bought, at the highest price."""
        low, high = self.span
        return low + high - (high * self.room + low * self.later - paid) / (self.ratio * self.units)


class _Results(Ratios):
    def _share_of(self, number: int, part: Part) -> Share:
        doubt = f"the ratio exceeds {figure_of(part.ratio)} if the prices end here"
        if isinstance(part, Demand):
            ended = met(self.runs, self.invariant, part, doubt)
        else:
            ended = self._to_the_end(number, part, doubt)
        return self._share(number, part.ratio, self.smaller, [ended.theorem])

    @abstractmethod
    def _to_the_end(self, number: int, part: Part, doubt: str) -> Invariant:
        """Shows that the result covers the best price, also after the last step."""


class Revenues(_Results):
    def _to_the_end(self, number: int, part: Part, doubt: str) -> Invariant:
        quantities, ratio, x, setting = self.quantities, part.ratio, part.amount, self.quantities.setting
        assert setting.range
        assert isinstance(part, Ladder | Threat)
        spared = replace(part, ratio=ratio * _SPARE)
        if isinstance(spared, Threat):
            floor, end = term(setting.range[0]), end_of(quantities, spared)
            ladder, covered = (
                faced(self.runs, self.invariant, spared)
                if spared.worst is None
                else (self.invariant, Cover(quantities, spared).covered(self.runs))
            )
        else:
            floor, end = floor_of(quantities, spared), spared.pieces[-1]
            climb = _Sales(self.runs, number, spared, floor)
            ladder, covered = climb.prove(self.invariant, partial(self.near, number))
        low, top, units = setting.range[0], end.first_price, setting.problem.capacity
        highest, last = quantities.ghost("highest", HIGHEST), quantities.ghost("last_price", LAST_PRICE)
        fill, profit = quantities.fill, quantities.profit
        secured = implies(
            highest >= floor, units * highest <= ratio * _SPARE * (profit + (units - fill) * low)
        )
        known = [covered, rules.assume(secured & (VALUE >= low))]
        step = self.prover.show("the highest price stays covered", quantities.next(secured), known, [x])
        earlier = [self.invariant, ladder]
        earlier.append(self.runs.induction("the highest price", [secured], [step], earlier))
        # Whatever is sold at the last price, the forced sale makes up the rest.
        revenue = profit + last * (units - fill)
        final = implies(highest >= floor, units * highest <= ratio * revenue) & (revenue >= 0)
        bounds = fill >= 0, fill <= end.start, profit >= 0, end.tangent(fill) <= profit
        known = [*self.runs.about_any_step(), rules.assume(all_of(secured, *bounds))]
        priced = self.prover.show("no price is above the top", (VALUE <= top) & (VALUE >= low), known)
        step = self.prover.show(
            "the last price is covered", {doubt: quantities.next(final)}, [priced, known[-1]], [x]
        )
        return self.runs.induction("the forced sale", [final], [step], earlier, to_the_end=True)


class Costs(_Results):
    def _to_the_end(self, number: int, part: Part, doubt: str) -> Invariant:
        quantities, prover, x, setting = self.quantities, self.prover, part.amount, self.quantities.setting
        assert setting.range
        assert isinstance(part, Ladder | Threat)
        high, units = setting.range[1], setting.problem.capacity
        if isinstance(part, Threat):
            cover = Cover(quantities, part)
            ladder, covered = self.invariant, cover.covered(self.runs)
            best, dearest, room = term(cover.best), term(high), term(units * MOST)
        else:
            climb = _Purchases(self.runs, number, part, floor_of(quantities, part))
            ladder, covered = climb.prove(self.invariant, partial(self.near, number))
            best, dearest = (mirrored(setting, end) for end in (part.pieces[-1].first_price, climb.floor))
            room = climb.room
        lowest, last = quantities.ghost("lowest", LOWEST), quantities.ghost("last_price", LAST_PRICE)
        fill, spent = quantities.fill, quantities.profit

        def covers(price: Term, rest_at: Term | Fraction) -> Formula:
            return spent + rest_at * (room - fill) <= part.ratio * units * price

        counts = (lowest > 0) & (lowest <= dearest)
        secured = implies(counts, covers(lowest, high))
        known = [covered, rules.assume(secured & (VALUE > 0) & (VALUE <= high))]
        step = prover.show("the lowest price stays covered", quantities.next(secured), known, [x])
        earlier = [self.invariant, ladder]
        earlier.append(self.runs.induction("the lowest price", [secured], [step], earlier))
        # The last price may be the lowest. It is covered at both ends of its span, and so between them.
        at_the_ends = covers(best, best) & covers(dearest, dearest) & (fill <= room)
        ends = prover.show(
            "a new lowest price is covered", {doubt: at_the_ends}, [rules.assume(ladder.clauses)]
        )
        goals = {
            "a price is below the ladder's": ascending(best, VALUE, high) & (VALUE > 0),
            f"it buys more than the {figure_of(room)} that was measured": fill + x <= room,
        }
        within = prover.show("the last step keeps to the ladder", goals, self.runs.about_any_step())
        final = implies(counts, spent + last * (units - fill).maximum(0) <= part.ratio * units * lowest)
        known = [ends, within, rules.assume(secured)]
        step = prover.show("the last price is covered", {doubt: quantities.next(final)}, known, [x])
        return self.runs.induction("the forced purchase", [final], [step], earlier, to_the_end=True)
