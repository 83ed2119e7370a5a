from fractions import Fraction

import cvxpy
import numpy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from okpverify.model.bound import Bound
from okpverify.model.integral import integral_optimum
from okpverify.model.items import make_items
from okpverify.model.optimum import fractional_optimum
from okpverify.problems.judge import judge
from okpverify.problems.rules import FLOAT_TOLERANCE
from okpverify.problems.setting import Setting

# Few values and coarse weights, so that ties, exact fits and weights above 1 are common.
pairs = st.tuples(st.integers(1, 6), st.integers(1, 15).map(lambda tenths: Fraction(tenths, 10)))
instances = st.lists(pairs, min_size=1, max_size=8).map(make_items)


@settings(max_examples=40)
@given(instances, st.booleans())
def test_both_optima_agree_with_cvxpy(items, whole):
    values, weights = numpy.array(items, dtype=float).T
    shares = cvxpy.Variable(len(items), boolean=whole)
    constraints = [shares >= 0, shares <= 1, weights @ shares <= 1]
    solved = cvxpy.Problem(cvxpy.Maximize((values * weights) @ shares), constraints).solve(cvxpy.HIGHS)
    ours = integral_optimum(items) if whole else fractional_optimum(items).profit
    assert float(ours) == pytest.approx(solved, abs=1e-6)


@given(instances)
def test_the_critical_value_is_definition_2_1(items):
    p = min(value for value, _ in items if sum(w for v, w in items if v > value) < 1)
    assert fractional_optimum(items)[1:] == (p, sum(w for v, w in items if v == p))


@pytest.mark.parametrize(
    ("items", "expected"),
    [
        ([], (0, None, 0)),
        ([(1, "1/2")], (Fraction(1, 2), 1, Fraction(1, 2))),
        ([(3, 5)], (3, 3, 5)),
        ([(2, 1), (1, 1)], (2, 2, 1)),
        ([(2, "1/2"), (1, 0)], (1, 2, Fraction(1, 2))),
    ],
)
def test_edge_cases(items, expected):
    assert fractional_optimum(make_items(items)) == expected


@pytest.mark.parametrize(
    ("amounts", "setting", "violation"),
    [
        (["1/2", "0"], {}, None),
        (["0.4999999999999", "0"], {}, "ratio"),
        (["0", "0"], {"prediction": 9}, None),
        (["0", "0"], {"prediction": 9, "untrusted": True}, "ratio"),
        (["1", "1/2"], {}, "capacity"),
        (["1", "-1/2"], {}, "decision"),
        (["1/2", "0"], {"integral": True}, "decision"),
    ],
)
def test_judging(amounts, setting, violation):
    outcome = judge(
        make_items([(1, 1), (1, 1)]), list(map(Fraction, amounts)), Setting.of(**setting), Bound("2")
    )
    assert outcome.violation == violation


def test_float_code_is_spared_within_the_tolerance():
    items, setting = make_items([(1, 1)]), Setting.of()
    assert judge(items, [0.4999999999999], setting, Bound("2"), FLOAT_TOLERANCE).violation is None
    assert judge(items, [0.499999], setting, Bound("2"), FLOAT_TOLERANCE).violation == "ratio"
