"""Between Python's Fractions and FLINT's faster rationals, which do not mix in arithmetic."""

from fractions import Fraction

from flint import fmpq


def as_fmpq(number: int | Fraction) -> fmpq:
    return fmpq(*number.as_integer_ratio())


def from_fmpq(number: fmpq) -> Fraction:
    return Fraction(int(number.p), int(number.q))
