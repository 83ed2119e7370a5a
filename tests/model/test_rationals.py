from fractions import Fraction

from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from okpverify.model.rationals import as_fmpq, from_fmpq


@given(st.integers(), st.integers().filter(bool), st.integers(1, 2**300))
def test_a_rational_comes_back_in_lowest_terms(top, bottom, common):
    number = fmpq(top * common, bottom * common)
    back = from_fmpq(number)
    assert back.as_integer_ratio() == Fraction(top, bottom).as_integer_ratio()
    assert (type(back), type(back.numerator), as_fmpq(back)) == (Fraction, int, number)
