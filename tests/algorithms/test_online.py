import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from okpverify import IPA, MIX, ZCL, Fr2Int, InputError, PPa, PPb, PPn, Pursuit
from okpverify.model.numbers import ends

HALF = Fraction(1, 2)
MAKERS = {
    "zcl": lambda p: ZCL(1, 8),
    "zcl, L = U": lambda p: ZCL(p, p),
    "integral zcl": lambda p: ZCL(1, 8, integral=True),
    "pp-n": PPn,
    "strict pp-n": lambda p: PPn(p, strict=True),
    "pp-b": PPb,
    "pp-a": PPa,
    "ipa": lambda p: IPA(p, 2 * p),
    "ipa over pp-n": lambda p: IPA(p, 2 * p, inner=PPn(p), inner_ratio=2),
    "mix": lambda p: MIX(1, 8, prediction=p),
    "mix over pp-b": lambda p: MIX(1, 8, prediction=p, inner="pp-b", trust=Fraction(9, 10)),
    "mix over ipa": lambda p: MIX(1, 8, lower=p, upper=p + 1),
    "fr2int": lambda p: Fr2Int(PPa(p), 1, 8, max_weight=Fraction(1, 10), delta=1),
    "pursuit": lambda p: Pursuit(1, 8, prediction=p, robustness=4),
    "trusting pursuit": lambda p: Pursuit(1, 8, prediction=p, robustness=math.inf),
    "eager pursuit": lambda p: Pursuit(1, 8, lower=p, upper=p + 2, robustness=4, eager=True),
}
# Values and weights stray outside every range and limit that the algorithms were given.
streams = st.lists(
    st.tuples(st.integers(0, 10), st.integers(0, 15).map(lambda n: Fraction(n, 10))), max_size=10
)


@pytest.mark.parametrize("name", MAKERS)
@given(items=streams, prediction=st.integers(1, 9))
def test_no_algorithm_overfills_or_goes_negative_whatever_the_prediction(name, items, prediction):
    exact, rough, used = MAKERS[name](prediction), MAKERS[name](prediction), 0
    for value, weight in items:
        amount = exact.offer(value, weight)
        assert 0 <= amount <= weight
        used += amount
        assert 0 <= rough.offer(float(value), float(weight)) <= float(weight)
    assert ends(used)[0] <= 1


def amounts(algorithm, *items):
    return [algorithm.offer(*item) for item in items]


def test_pp_a_follows_the_pseudocode_until_it_would_overfill():
    assert amounts(PPa(1), (2, HALF), (1, HALF), (3, Fraction(1, 4))) == [
        HALF,
        Fraction(1, 6),
        Fraction(1, 6),
    ]
    assert amounts(PPa(1), (2, 1), (2, 1), (1, 1)) == [1, 0, 0]


def test_pp_b_counts_critical_weight_only_up_to_1():
    assert amounts(PPb(1), (1, 1), (1, 1), (100, HALF)) == [HALF, 0, Fraction(1, 4)]


def test_zcl_takes_the_largest_maximiser():
    assert float(ZCL(1, 100).offer(1, 1)) == pytest.approx(1 / (1 + math.log(100)))
    assert amounts(ZCL(5, 5), (5, HALF), (5, 1)) == [HALF, HALF]


def test_a_float_switches_a_run_to_floats_and_still_meets_the_prediction():
    algorithm = PPb(Fraction(1, 10))
    assert amounts(algorithm, (Fraction(1, 10), HALF), (0.1, 1.0)) == [Fraction(1, 4), 0.25]


def test_an_inner_algorithm_is_held_to_its_own_knapsack():
    class Glutton:
        def offer(self, value, weight):
            return 5 * weight

    assert amounts(IPA(1, 2, inner=Glutton(), inner_ratio=1), (1, 1), (1, 1), (3, 1)) == [HALF, 0, HALF]


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: ZCL(2, 1),
        lambda: PPa(0),
        lambda: PPa(1).offer(math.nan, 1),
        lambda: PPa(1).offer(1, -1),
        lambda: IPA(1, 2, inner=PPn(1)),
        lambda: MIX(1, 2),
        lambda: MIX(1, 2, prediction=1, trust=2),
        lambda: Fr2Int(PPa(1), 1, 100, max_weight=HALF),
        lambda: Pursuit(1, 1000, prediction=5, robustness=7),
    ],
)
def test_misuse_is_an_input_error(misuse):
    with pytest.raises(InputError):
        misuse()
