"""Conversions between Python's Fractions and FLINT's faster rationals, which do not mix in arithmetic."""

from fractions import Fraction
from numbers import Rational
from typing import cast

from flint import fmpq


@Rational.register
class _LowestTerms:
    """A rational in lowest terms. Fraction copies it, where two long integers would cost it a gcd."""

    __slots__ = ("denominator", "numerator")

    def __init__(self, number: fmpq) -> None:
        self.numerator, self.denominator = int(number.p), int(number.q)


def as_fmpq(number: int | Fraction) -> fmpq:
    return fmpq(*number.as_integer_ratio())


def from_fmpq(number: fmpq) -> Fraction:
    return Fraction(cast(Rational, _LowestTerms(number)))
