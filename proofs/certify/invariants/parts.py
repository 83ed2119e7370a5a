"""The ways in which a step might be explained, and measuring the ladder that an amount follows."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ...kernel.nodes import Node
from ...kernel.terms import Formula, Term, term
from ..argument.prover import Point, Prover
from ..arithmetic import significant, values_at
from ..axis import oriented
from ..plan import Ladder, Pace, Part
from ..quantities import Quantities
from ..statement import Statement, heaviest
from ..step import ANY_ERROR, UnprovedError
from .equations import thinned
from .fits import Fit
from .samples import Samples, parameters_for, span_of
from .thresholds import Threshold

EXACT_MARGIN = 3e-8
_POINTS = 160


@dataclass
class Guess:
    """A part, with what was measured of it."""

    part: Part
    ratio: float
    """The ratio at the worst value."""
    fit: Fit | None = None
    worst_value: float | None = None
    is_likely: bool = True
    """Whether the samples agree with it."""

    @property
    def worst_price(self) -> float | None:
        """The worst value as an item has it, if a threshold was measured."""
        return self.fit.threshold.price(self.worst_value) if self.fit and self.worst_value else None

    def curve(self) -> tuple[list[tuple[float, float]], float]:
        """Returns fills and prices along the threshold, and the fill at which it does worst."""
        assert self.fit
        assert self.worst_value
        threshold, stretches, points = self.fit.threshold, self.fit.measured, []
        for stretch in stretches:
            count = 1 + round(_POINTS * (stretch.end - stretch.fill)) if stretch.last > stretch.price else 1
            along = (stretch.fill + (stretch.end - stretch.fill) * at / count for at in range(count + 1))
            points += [(fill, stretch.at(fill)) for fill in along]
        points.append((stretches[-1].end, threshold.high))
        drawn = [(fill * threshold.units, threshold.price(value)) for fill, value in points]
        return drawn, threshold.least(self.worst_value) * threshold.units

    def points(self, at: int, counter: Node) -> list[Point]:
        """Returns a few states and items along the piece of this number."""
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


class Explaining(ABC):
    def __init__(self, statement: Statement, tolerance: float, deadline: float) -> None:
        self.statement, self.setting, self.tolerance = statement, statement.setting, tolerance
        self.parameters, self.deadline = parameters_for(statement), deadline

    @cached_property
    def samples(self) -> Samples:
        return Samples(Quantities(self.statement))

    @abstractmethod
    def _guesses(self, amount: Term) -> Iterable[Guess]:
        """Returns the parts that this amount might be."""

    def explanations(self) -> list[Explanation]:
        amount = self.statement.step.amount
        if self.statement.free == "interval":
            # Facts about an open interval are not linear, and each needless choice in them costs dearly.
            amount = thinned(self.samples, amount)
        return [Explanation((guess,)) for guess in self._guesses(amount)]

    def further(self, prover: Prover) -> Iterable[Explanation]:
        """Returns the explanations that cost more to find. They are tried if the others fall short."""
        return ()


class Fitter(Explaining):
    """It explains an amount by a threshold that is measured and fitted."""

    @abstractmethod
    def _worst(self, fit: Fit, floor: float) -> tuple[float, float]:
        """Returns a threshold's greatest ratio from the floor up, and the value at which it is met."""

    def _critical_values(self, banded: bool = False) -> tuple[Fraction, Fraction]:
        """Returns where the critical value may lie. Only a part with a band can use an open prediction."""
        statement, (low, high) = self.statement, span_of(self.statement)
        if not statement.promised or (statement.free and not banded):
            return low, high
        lower, upper = values_at(self.parameters, [end.node for end in statement.promised])
        span = max(low, lower), min(high, upper)
        return oriented(self.setting, self.setting.allowed_part(span) if self.setting.values else span)

    def _threshold(self, amount: Term, span: tuple[float, float]) -> Threshold:
        threshold, errors = Threshold(self.statement, amount, span, self.deadline), self.statement.step.errors
        if errors:
            # A solver's answers may all be as high as it allows, or all as low.
            told = (dict.fromkeys(errors, Fraction(error)) for error in (-ANY_ERROR, ANY_ERROR))
            threshold.widen([Threshold(self.statement, amount, span, self.deadline, one) for one in told])
        return threshold

    def _fit(self, threshold: Threshold, stride: float) -> Fit:
        return Fit(threshold, self.tolerance, stride)

    def _ladder(
        self,
        amount: Term,
        span: tuple[Fraction, Fraction],
        band: Formula | None = None,
        striding: Threshold | None = None,
        measured: Threshold | None = None,
    ) -> Guess | None:
        """Fits the threshold over a span of values, or the one that is `measured` already.

        `striding` is one of whole items, to fit by strides.
        """
        (low, high), stride = span, heaviest(self.setting) if striding else None
        threshold = striding or measured or self._threshold(amount, (float(low), float(high)))
        try:
            fit = self._fit(threshold, float(stride or 0))
        except UnprovedError:
            return None
        ratio, value = self._worst(fit, float(self._critical_values(band is not None)[0]))
        if ratio > 1e12:
            return None
        ratio *= 1 + (EXACT_MARGIN if fit.is_exact else self.tolerance / 4)
        rounded = term(significant(ratio, 10, math.ceil))
        pieces = fit.pieces(2 * high if stride else high, Fraction(self.setting.problem.capacity))
        return Guess(
            Ladder(amount, band, rounded, pieces, term(stride) if stride else None), ratio, fit, value
        )
