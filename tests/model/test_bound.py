import math
from fractions import Fraction

import pytest

from okpverify.model.bound import Bound
from okpverify.model.errors import InputError

NAMED = {"L": Fraction(1), "U": Fraction(100), "omega": Fraction(1, 3)}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 + ln(U/L)", 1 + math.log(100)),
        ("1 + min(1, omega, 5)", 4 / 3),
        ("max(2, -U)^3 / sqrt(U)", 0.8),
        ("U**0.5 + exp(0) + 2^-1", 11.5),
    ],
)
def test_exact_and_float_values_agree(text, value):
    assert float(Bound(text)(NAMED)) == pytest.approx(value) == Bound(text)(NAMED, float)


def test_literals_are_exact():
    assert Bound("0.1 + 0.2")({}) == Fraction(3, 10)


@pytest.mark.parametrize(
    "text",
    [
        *("__import__('os').getcwd()", "U.real", "[1]", "1 if U else 2", "'2'", "True", "1 +", "ln(1, 2)"),
        *("((9^8)^8)^8", "-" * 50 + "1", "1+" * 300 + "1", "1e999"),
    ],
)
def test_anything_but_small_arithmetic_is_refused_unread(text):
    with pytest.raises(InputError):
        Bound(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("1/(L - 1)", "division by zero"), ("ln(-U)", "domain"), ("u", "'u'"), ("9^9^9", "exp")],
)
def test_a_bound_with_no_value_names_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        Bound(text)(NAMED)
