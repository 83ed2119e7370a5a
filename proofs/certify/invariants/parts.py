"""The ways in which a step might be explained: as one part or two, each a ladder or a pace."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import product

from ...kernel import binding
from ...kernel.knapsack import VALUE, WEIGHT
from ...kernel.nodes import Node
from ...kernel.terms import Formula, Term, ascending, ln, term
from ..argument.prover import Point
from ..argument.ratios import floor_of
from ..argument.theorem import quantities_for
from ..evaluator import significant, values_at
from ..interpreter.extraction.terms import normalised
from ..plan import Ladder, Pace, Part, Piece, counted
from ..quantities import Quantities
from ..statement import Statement, heaviest
from ..step import UnprovedError, field_named
from .equations import thinned
from .fits import Fit
from .samples import Samples, parameters_for, span_of
from .thresholds import Threshold

_EXACT_MARGIN = 3e-8


@dataclass
class Guess:
    """A part, with what was measured of it."""

    part: Part
    ratio: float
    """At its worst."""
    fit: Fit | None = None
    worst_value: float | None = None
    is_likely: bool = True
    """Whether the samples agree with it."""

    def points(self, at: int, counter: Node) -> list[Point]:
        """Along a piece."""
        if not self.fit or self.part.ratio.node.op != "const":
            return []
        threshold, stretch = self.fit.threshold, self.fit.measured[at]
        fills = stretch.fill, (stretch.fill + stretch.end) / 2, stretch.end
        return [
            threshold.point(min(threshold.high, stretch.at(fill) * (1 + 1e-12)), fill, counter)
            for fill in fills
        ]


@dataclass
class Explanation:
    guesses: tuple[Guess, ...]

    @property
    def parts(self) -> tuple[Part, ...]:
        return tuple(guess.part for guess in self.guesses)

    @property
    def ratio(self) -> float:
        share = sum(1 / guess.ratio for guess in self.guesses)
        return 1 / share if share else math.inf

    @property
    def is_likely(self) -> bool:
        return all(guess.is_likely for guess in self.guesses)

    @property
    def is_exact(self) -> bool:
        return all(guess.fit.is_exact for guess in self.guesses if guess.fit)

    @property
    def is_slow(self) -> bool:
        """Strides along a curve take about ten times as long to prove."""
        return not self.is_exact and any(isinstance(x, Ladder) and x.stride is not None for x in self.parts)

    @property
    def grows(self) -> bool:
        return any(isinstance(part, Pace) and part.grows for part in self.parts)


class Explaining:
    def __init__(self, statement: Statement, tolerance: float, deadline: float) -> None:
        self.statement, self.setting, self.tolerance = statement, statement.setting, tolerance
        self.parameters, self.deadline = parameters_for(statement), deadline

    @cached_property
    def samples(self) -> Samples:
        return Samples(Quantities(self.statement))

    def whole(self) -> list[Explanation]:
        amount = self.statement.step.amount
        if self.statement.free == "interval":
            # Facts about an open interval are not linear, and each needless choice in them costs dearly.
            amount = thinned(self.samples, amount)
        return [Explanation((guess,)) for guess in self._guesses(amount)]

    def mixed(self) -> Iterator[Explanation]:
        """A field that only moves one way may be the fill of an inner rule with a share of each item."""
        if self.setting.trading or self.setting.integral:
            return
        samples, amount = self.samples, self.statement.step.amount
        whole, seen = thinned(samples, amount), set()
        for name, after in self.statement.step.after.items():
            change = Term(normalised((after - field_named(name)).node))
            rows = [(taken, moved) for taken, moved in samples.of(amount, change) if moved]
            if not rows or len({moved > 0 for _, moved in rows}) > 1:
                continue
            share = min((taken / moved for taken, moved in rows), key=abs)
            inner = Term(normalised((change * share).node))
            if share and inner.node not in seen and not samples.always(inner == amount):
                seen.add(inner.node)
                own = list(self._guesses(inner, banded=False))
                yield from (Explanation((guess,)) for guess in own)
                if self.statement.promised and any(guess.is_likely for guess in own):
                    rest = thinned(samples, Term(normalised((whole - inner).node)))
                    yield from map(Explanation, product(self._guesses(rest), own))

    def _guesses(self, amount: Term, banded: bool = True) -> Iterator[Guess]:
        statement = self.statement
        promised = statement.promised if banded and not self.setting.trading else None
        is_point = bool(promised and promised[0].node is promised[1].node)
        found = [self._pace(amount, grows) for grows in (True, False)] if is_point else []
        if promised:
            loose = self._loose_band
            is_tried = loose is not None or statement.free != "point"
            band = ascending(promised[0], VALUE, promised[1]) if loose is None else loose
            found += [self._ladder(amount, band)] if is_tried else []
        found.append(plain := self._ladder(amount, None) if self.setting.range else None)
        if plain and plain.fit and heaviest(self.setting) and plain.fit.threshold.looks_before:
            found.append(self._ladder(amount, None, plain.fit.threshold))
        return filter(None, found)

    def _pace(self, amount: Term, grows: bool) -> Guess | None:
        samples = Samples(quantities := quantities_for(self.statement, (Pace(amount, term(1), grows),)))
        _, capped, beyond = quantities.at_prediction()
        assert quantities.above is not None
        best = beyond + self.statement.critical * (quantities.above + capped)
        rows = samples.of(best, quantities.profit_of(1, amount) * (1 + capped if grows else 1))
        if any(owed > 0 and earned <= 0 for owed, earned in rows) or not any(owed for owed, _ in rows):
            return None
        ratio = max(owed / earned for owed, earned in rows if owed)
        is_met = (
            sum(owed == ratio * earned for owed, earned in rows if owed) > 3 and ratio.denominator < 10**9
        )
        ratio = ratio if is_met else significant(ratio * Fraction(101, 100), 3, math.ceil)
        return Guess(Pace(amount, term(ratio), grows), float(ratio) * (1 + grows), is_likely=is_met)

    @cached_property
    def _loose_band(self) -> Formula | None:
        """The values that move some field, if those are the predicted ones and a few within a tolerance."""
        step, ends = self.statement.step, self.statement.promised
        assert ends
        fresh = {field_named(name).node: start.node for name, start in step.start.items()}
        lower, upper = values_at(self.parameters, [end.node for end in ends])
        for name, after in step.after.items():
            moved = Term(binding.substitute(after.node, fresh | {WEIGHT.node: term(Fraction(1, 8)).node}))
            band = Term(normalised((moved - step.start[name]).node)) != 0
            near, far = (
                [
                    values_at(self.parameters | {VALUE.node: x}, [band.node])[0]
                    for x in (lower * (1 - gap), upper * (1 + gap))
                ]
                for gap in (Fraction(1, 10**17), Fraction(1, 10**7))
            )
            if any(near) and not any(far):
                return band
        return None

    def _ladder(self, amount: Term, band: Formula | None, striding: Threshold | None = None) -> Guess | None:
        """`striding` is a threshold of whole items that has been measured, to be fitted by strides."""
        statement, quantities, banded = self.statement, self.samples.quantities, band is not None
        low, high = span_of(statement)
        floor = low
        if statement.promised and (banded or not statement.free):
            lower, upper = values_at(self.parameters, [end.node for end in statement.promised])
            floor, top = max(low, lower), min(high, upper)
            low, high = (floor if banded else low), (top if banded or self.setting.trading else high)
        stride = heaviest(self.setting) if striding else None
        threshold = striding or Threshold(statement, amount, float(low), float(high), self.deadline)
        try:
            fit = Fit(threshold, self.tolerance, float(stride or 0))
        except UnprovedError:
            return None
        if not fit.stretches:
            return None

        def ratio_at(value: float) -> float:
            fill = threshold.least(value)
            if self.setting.trading:
                return value / (fit.integral(fill) + (1 - fill) * float(low))
            secured = min(fit.integral(fill) / value, threshold.share(value))
            return 1 / secured if secured > 1e-12 else math.inf

        ratio, value = fit.worst(float(floor), ratio_at)
        if banded and (beyond := span_of(statement)[1]) > high:
            ratio = max(
                ratio, *(1 / max(1e-13, threshold.share(float(x))) for x in (high * (1 + 1e-6), beyond))
            )
        if ratio > 1e12:
            return None
        ratio *= 1 + (_EXACT_MARGIN if fit.is_exact else self.tolerance / 4)
        part = Ladder(
            amount,
            band,
            term(significant(ratio, 10, math.ceil)),
            fit.pieces(high * (1 + bool(stride))),
            term(stride) if stride else None,
        )
        guess = Guess(part, ratio, fit, value)
        guess.is_likely = self._agrees(guess, part, floor_of(quantities, part))
        return self._opened(guess, part) if banded and statement.free else guess

    def _agrees(self, guess: Guess, part: Ladder, floor: Term) -> bool:
        if heaviest(self.setting) or self.setting.trading or (part.band is not None and self.statement.free):
            return True
        samples, fit = Samples(quantities := quantities_for(self.statement, (part,))), guess.fit
        fill = quantities.fill_of(1, part) + counted(part)
        assert fit
        return all(
            (taken <= 0 or value >= fit.price(float(after)))
            and (
                value < least
                or guess.ratio * amount >= weight
                or value <= guess.ratio * fit.integral(float(after))
            )
            for taken, amount, after, value, weight, least in samples.of(
                counted(part), part.amount, fill, VALUE, WEIGHT, floor
            )
        )

    def _opened(self, guess: Guess, part: Ladder) -> Guess | None:
        """For every interval, only the optimal threshold is tried, at a multiple of 2 + ln(upper/lower)."""
        assert self.statement.promised
        lower, upper = self.statement.promised
        if self.statement.free == "point":
            unit = lower / self.parameters[lower.node]
            scaled = tuple(
                piece._replace(paid=piece.paid * unit, base=piece.base * unit) for piece in part.pieces
            )
            return Guess(replace(part, pieces=scaled), guess.ratio)
        usual = 2 + ln(upper / lower)
        measured = float(values_at(self.parameters, [usual.node])[0]) / guess.ratio
        share = Fraction(measured).limit_denominator(1000)
        if not share or abs(share / measured - 1) > 1e-6:
            return None
        ratio = usual / share
        flat = Piece(term(0), term(0), lower, term(0), None)
        rising = Piece(1 / ratio, lower / ratio, term(0), lower / ratio, ratio)
        end = Piece((usual - 1) / ratio, upper / ratio, upper, term(0), None)
        span = self.setting.range
        worst = (2 + math.log(span[1] / span[0])) / share if span else math.inf
        return Guess(replace(part, ratio=ratio, pieces=(flat, rising, end)), worst)
