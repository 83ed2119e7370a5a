"""Rigorous enclosures of real numbers, for exact runs in which a logarithm enters.

The ends are rationals rather than a ball's centre and radius, so that an amount clamped to [0, weight]
provably lies there. FLINT's ball arithmetic supplies the transcendental functions.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from flint import arb, ctx, fmpq

from okpverify.model.errors import UndecidedError
from okpverify.model.rationals import as_fmpq, from_fmpq

PRECISION_BITS = 256
_LONGEST_BITS = 4 * PRECISION_BITS
_ZERO = fmpq(0)


def _ball_ends(function: Callable[[arb], arb], point: fmpq) -> tuple[fmpq, fmpq]:
    saved, ctx.prec = ctx.prec, PRECISION_BITS
    try:
        ball = function(arb(point))
        if not ball.is_finite():
            raise ValueError("math domain error")
        (low, low_exponent), (high, high_exponent) = ball.lower().man_exp(), ball.upper().man_exp()
    finally:
        ctx.prec = saved
    return low * fmpq(2) ** int(low_exponent), high * fmpq(2) ** int(high_exponent)


def _shortened(end: fmpq, side: int) -> fmpq:
    """Rounds an end of an interval outward to a shorter number, once it has grown long."""
    return _ball_ends(operator.pos, end)[side] if end.q.bit_length() > _LONGEST_BITS else end


def _between(low: fmpq, high: fmpq) -> Interval:
    if low.q.bit_length() <= _LONGEST_BITS >= high.q.bit_length():
        return Interval(low, high)
    return Interval(_shortened(low, 0), _shortened(high, 1))


def _binary(exact: Callable[[Interval, Interval], Any], rough: Callable[[float, float], Any]) -> Any:
    """Makes an operator and its reflection. Like a Fraction, an Interval that meets a float becomes one."""

    def forward(self: Interval, other: Any) -> Any:
        if type(other) is Interval:
            return exact(self, other)
        if isinstance(other, float):
            return rough(float(self), other)
        return exact(self, Interval.of(other)) if isinstance(other, _EXACT) else NotImplemented

    def reflected(self: Interval, other: Any) -> Any:
        if isinstance(other, float):
            return rough(other, float(self))
        return exact(Interval.of(other), self) if isinstance(other, _EXACT) else NotImplemented

    return forward, reflected


def _sum(a: Interval, b: Interval) -> Interval:
    return _between(a.low + b.low, a.high + b.high)


def _difference(a: Interval, b: Interval) -> Interval:
    return _between(a.low - b.high, a.high - b.low)


def _product(a: Interval, b: Interval) -> Interval:
    if a.low >= _ZERO and b.low >= _ZERO:
        return _between(a.low * b.low, a.high * b.high)
    corners = (a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high)
    return _between(min(corners), max(corners))


def _quotient(a: Interval, b: Interval) -> Interval:
    if b == 0:
        raise ZeroDivisionError("division by zero")
    return _product(a, Interval(1 / b.high, 1 / b.low))


def _decided(holds: bool, fails: bool) -> bool:
    if holds or fails:
        return holds
    raise UndecidedError(f"two numbers agree to {PRECISION_BITS} bits, so their order is unknown")


def _less(a: Interval, b: Interval) -> bool:
    return _decided(a.high < b.low, a.low >= b.high)


def _at_most(a: Interval, b: Interval) -> bool:
    return _decided(a.high <= b.low, a.low > b.high)


def _equal(a: Interval, b: Interval) -> bool:
    return _decided(a.low == a.high == b.low == b.high, a.high < b.low or b.high < a.low)


class Interval:
    """A real number known to lie in [low, high]. A comparison is certain, or raises UndecidedError."""

    __slots__ = ("high", "low")

    def __init__(self, low: fmpq, high: fmpq) -> None:
        self.low, self.high = low, high

    @staticmethod
    def of(number: int | Fraction | Interval) -> Interval:
        if isinstance(number, Interval):
            return number
        point = as_fmpq(number)
        return Interval(point, point)

    __add__, __radd__ = _binary(_sum, operator.add)
    __sub__, __rsub__ = _binary(_difference, operator.sub)
    __mul__, __rmul__ = _binary(_product, operator.mul)
    __truediv__, __rtruediv__ = _binary(_quotient, operator.truediv)
    __lt__, __gt__ = _binary(_less, operator.lt)
    __le__, __ge__ = _binary(_at_most, operator.le)
    __eq__ = _binary(_equal, operator.eq)[0]

    def __neg__(self) -> Interval:
        return Interval(-self.high, -self.low)

    def __abs__(self) -> Interval:
        return self.maximum(-self)

    def __bool__(self) -> bool:
        return not _equal(self, Interval.of(0))

    def minimum(self, other: int | Fraction | Interval) -> Interval:
        other = Interval.of(other)
        return Interval(min(self.low, other.low), min(self.high, other.high))

    def maximum(self, other: int | Fraction | Interval) -> Interval:
        other = Interval.of(other)
        return Interval(max(self.low, other.low), max(self.high, other.high))

    def _rising(self, function: Callable[[arb], arb]) -> Interval:
        low, high = _ball_ends(function, self.low)
        return Interval(low, high if self.low == self.high else _ball_ends(function, self.high)[1])

    def log(self) -> Interval:
        return self._rising(arb.log)

    def exp(self) -> Interval:
        return self._rising(arb.exp)

    def sqrt(self) -> Interval:
        return self._rising(arb.sqrt)

    def lambert_w(self) -> Interval:
        return self._rising(arb.lambertw)

    def ends(self) -> tuple[Fraction, Fraction]:
        return from_fmpq(self.low), from_fmpq(self.high)

    def simplest(self) -> Fraction | Interval:
        return from_fmpq(self.low) if self.low == self.high else self

    def __float__(self) -> float:
        middle = self.low + self.high
        return int(middle.p) / (2 * int(middle.q))

    def __format__(self, specification: str) -> str:
        return format(float(self), specification)

    def __repr__(self) -> str:
        return f"Interval(~{float(self)!r})"


_EXACT = (Interval, int, Fraction)
