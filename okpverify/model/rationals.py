"""Between Python's Fractions and FLINT's faster rationals, which do not mix in arithmetic."""

from fractions import Fraction
from numbers import Rational
from typing import cast

from flint import fmpq


@Rational.register
class _LowestTerms:
    """Fraction copies a Rational as it is, where it would spend a gcd on two long integers."""

    __slots__ = ("denominator", "numerator")

    def __init__(self, number: fmpq) -> None:
        self.numerator, self.denominator = int(number.p), int(number.q)


def as_fmpq(number: int | Fraction) -> fmpq:
    return fmpq(*number.as_integer_ratio())


def from_fmpq(number: fmpq) -> Fraction:
    return Fraction(cast(Rational, _LowestTerms(number)))
