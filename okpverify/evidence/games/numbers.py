"""A certificate's numbers as text. They run longer, and smaller, than those that people type."""

import re
from decimal import Context, Decimal, Inexact
from fractions import Fraction

from okpverify.evidence.witness import EvidenceError

MAX_CERTIFICATE_DIGITS = 30_000
_NUMBER = re.compile(r"\d+/[1-9]\d*|\d+(\.\d+)?(e[+-]?\d{1,4})?", re.ASCII)
_LONGEST_DECIMAL = 100


def as_decimal(number: Fraction, context: Context) -> Decimal:
    """Returns the number, rounded as the context says."""
    return context.divide(*number.as_integer_ratio())


def as_fraction(number: Fraction) -> str:
    # Through Decimal, because str and int refuse to convert more than 4,300 digits.
    numerator, denominator = map(Decimal, number.as_integer_ratio())
    return f"{numerator}" if denominator == 1 else f"{numerator}/{denominator}"


def written(number: Fraction) -> str:
    """Returns the shorter of a decimal and a fraction."""
    decimal = as_decimal(number, context := Context(_LONGEST_DECIMAL))
    if context.flags[Inexact]:
        return as_fraction(number)
    return min(str(decimal).lower(), as_fraction(number), key=len)


def read_number(text: object, field: str) -> Fraction:
    """Reads back what `written` or `as_fraction` wrote."""
    if isinstance(text, str) and len(text) > MAX_CERTIFICATE_DIGITS:
        raise EvidenceError(f"{field} is longer than the limit of {MAX_CERTIFICATE_DIGITS:,} digits")
    if not isinstance(text, str) or not _NUMBER.fullmatch(text):
        raise EvidenceError(f"{field} is not a string that holds a decimal or fraction of at least 0")
    numerator, _, denominator = text.partition("/")
    number = Fraction(Decimal(numerator))
    return number / int(Decimal(denominator)) if denominator else number
