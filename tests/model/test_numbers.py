import math
from fractions import Fraction

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from okpverify.model.errors import InputError, UndecidedError
from okpverify.model.notation import exact, figure, spelled
from okpverify.model.numbers import ceil_log, ends, exp, log, maximum, minimum, sqrt, surely_above, tamed

positive = st.fractions(Fraction(1, 1000), 1000, max_denominator=10**6)


@given(positive, positive)
def test_enclosures_hold_the_true_value(x, y):
    low, high = ends((log(x) - sqrt(y)) * exp(x / 100) / (log(y + 2) + x))
    with mpmath.workdps(120):
        a, b = (mpmath.mpf(n.numerator) / n.denominator for n in (x, y))
        true = (mpmath.log(a) - mpmath.sqrt(b)) * mpmath.exp(a / 100) / (mpmath.log(b + 2) + a)
        assert low - Fraction(1, 10**100) <= Fraction(str(true)) <= high + Fraction(1, 10**100)
    assert high - low < Fraction(1, 10**60)


def test_overlapping_enclosures_have_no_order_but_have_a_minimum():
    with pytest.raises(UndecidedError):
        bool(log(Fraction(6)) < log(Fraction(2)) + log(Fraction(3)))
    difference = log(Fraction(6)) - log(Fraction(2)) - log(Fraction(3))
    assert not surely_above(difference, 0)
    assert ends(maximum(0, difference))[0] == 0
    assert minimum(difference, -1) == -1


def test_exact_arithmetic_never_decays_to_floats():
    assert log(Fraction(1)) == 0
    assert type(minimum(1, Fraction(3)) / 3) is Fraction


def test_a_long_fraction_becomes_an_enclosure_of_itself():
    long = Fraction(3**9000 + 1, 3**9000 + 2)
    low, high = ends(tamed(long))
    assert low <= long <= high
    assert low.denominator.bit_length() < 300


@pytest.mark.parametrize("power", [0, 1, 7, 200])
def test_ceil_log_is_exact_at_the_edge_of_a_bin(power):
    base, nudge = Fraction(11, 10), Fraction(1, 10**90)
    assert [ceil_log(base**power + step, base) for step in (-nudge, 0, nudge)] == [power, power, power + 1]


@given(st.fractions(-1000, 1000, max_denominator=10**9))
def test_spelling_round_trips(number):
    assert exact(spelled(number)) == number


def test_decimals_are_taken_exactly():
    assert exact(0.1) == exact("1e-1") == exact(" 1/10 ") == Fraction(1, 10)
    assert (spelled(Fraction(1, 1000)), spelled(Fraction(7, 2)), figure(math.inf)) == ("0.001", "3.5", "inf")


@pytest.mark.parametrize("text", ["nan", "inf", "", "1/0", "1e999999999", "1e301", "1_0", "9" * 1001, "0x1"])
def test_what_is_not_a_number_within_limits_is_refused(text):
    with pytest.raises(InputError):
        exact(text)
