from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from okpverify.algorithms.catalogue import build_rule, guarantee
from okpverify.algorithms.frontier import best_consistency, best_robustness, load
from okpverify.evidence.witness import builtin_witness
from okpverify.model.items import make_items
from okpverify.model.numbers import ends
from okpverify.model.optimum import fractional_optimum
from okpverify.problems.setting import Setting

THOUSAND = Fraction(1), Fraction(1000)
instances = st.lists(st.tuples(st.integers(1, 30), st.fractions(0, 2, max_denominator=12)), max_size=12).map(
    make_items
)
intervals = st.lists(st.integers(1, 30), min_size=2, max_size=2).map(sorted)


@pytest.mark.parametrize(
    ("predicted", "robustness", "consistency"),
    [
        *((None, 10, 3.991485), (None, 12, 3.242951), (None, 16, 2.695100), (None, 24, 2.351168)),
        *((None, 40, 2.161561), ((10, 20), 12, 3.492263), ((1, 1), 12, 2.629035), ((1, 1000), 12, 7.907755)),
    ],
)
def test_reference_points_of_the_frontier(predicted, robustness, consistency):
    span = predicted and tuple(map(Fraction, predicted))
    assert float(best_consistency(THOUSAND, span, Fraction(robustness))) == pytest.approx(
        consistency, abs=1e-6
    )


@given(intervals, st.fractions(8, 60, max_denominator=10))
def test_the_consistency_is_rounded_to_the_safe_side_and_no_further(interval, robustness):
    span = tuple(map(Fraction, interval))
    eta = best_consistency(THOUSAND, span, robustness)
    assert ends(load(THOUSAND, span, (1 / eta, 1 / robustness)))[1] <= 1
    assert ends(load(THOUSAND, span, (1 / (eta - Fraction(1, 10**9)), 1 / robustness)))[0] > 1
    assert best_robustness(THOUSAND, span, eta) <= robustness + Fraction(1, 10**6)


@given(instances, intervals, st.sampled_from([5, 9, "inf"]), st.booleans(), st.booleans())
def test_both_guarantees_hold_in_exact_arithmetic(items, interval, robustness, eager, untrusted):
    params = {"robustness": robustness, "eager": eager}
    setting = Setting.of((1, 30), interval=interval, untrusted=untrusted, params=params)
    assert builtin_witness("pursuit", setting, guarantee("pursuit", setting), items)["violation"] is None


@given(instances)
def test_the_heap_is_the_optimum_and_gains_at_most_one_segment_per_item(items):
    rule = build_rule("pursuit", Setting.of((1, 30), 5, params={"robustness": 6}))
    state = rule.start(Fraction(0))
    for seen, item in enumerate(items, 1):
        size = len(state.segments)
        _, state = rule.step(state, *item)
        assert (
            sum(value * weight for value, weight, _ in state.segments)
            == fractional_optimum(items[:seen]).profit
        )
        assert len(state.segments) <= size + 1
