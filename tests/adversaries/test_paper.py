import math
from fractions import Fraction as F
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from okpverify.adversaries import paper
from okpverify.algorithms.online import IPA, ZCL, Fr2Int, PPa, PPb, PPn
from okpverify.evidence.witness import builtin_witness, recheck_witness
from okpverify.model.errors import InputError
from okpverify.problems.setting import Setting

POINT, INTERVAL, RANGE = Setting.of(prediction=3), Setting.of(interval=(1, 4)), Setting.of(range=(1, 8))
BOUNDED = Setting.of(range=(1, 10), prediction=3)
SMALL = Setting.of(prediction=3, max_weight="0.1")


class Rule:
    """Answers `decide(position, value, weight, room)`."""

    def __init__(self, decide):
        self.decide, self.position, self.room = decide, 0, F(1)

    def offer(self, value, weight):
        amount = self.decide(self.position, value, weight, self.room)
        self.position, self.room = self.position + 1, self.room - F(amount)
        return amount


def rule(decide):
    return partial(Rule, decide)


def scripted(parts, careful=True):
    def decide(position, value, weight, room):
        amount = parts[position % len(parts)] * weight
        return amount if amount <= room or not careful else 0

    return rule(decide)


def assert_fair(played):
    played.setting.check_items(played.items)
    assert played.outcome.prediction_correct


shares = st.lists(st.fractions(0, 1, max_denominator=20), min_size=1, max_size=9)
choices = st.lists(st.booleans(), min_size=1, max_size=40)
targets = st.fractions(1, 20, max_denominator=7) | st.integers(1, 10**30).map(F)


@pytest.mark.parametrize("omega", [F(1, 100), F(1, 2), F(1), F(3)])
def test_two_instances_meet_pp_a(omega):
    ratio = paper.two_instances(partial(PPa, 3), POINT, omega).outcome.ratio
    assert 1 + min(1, omega) - F(1, 10**5) <= ratio <= 1 + min(1, omega)


def test_two_instances_stop_where_each_algorithm_is_weak():
    timid = paper.two_instances(partial(PPn, 3, strict=True), POINT)
    assert (len(timid.items), timid.outcome.ratio) == (1, math.inf)
    greedy = paper.two_instances(partial(PPn, 1), Setting.of(range=(1, 100), prediction=1))
    assert (len(greedy.items), float(greedy.outcome.ratio)) == (2, pytest.approx(100, rel=1e-5))
    assert paper.two_instances(partial(PPb, 3), POINT).outcome.ratio == 2


def test_ramps_meet_the_optimal_algorithms_and_replay():
    for name, played, bound in (
        ("ipa", paper.ramp_and_jump(partial(IPA, 1, 4), INTERVAL), 2 + math.log(4)),
        ("zcl", paper.rising_ramp(partial(ZCL, 1, 8), RANGE), 1 + math.log(8)),
    ):
        witness = builtin_witness(name, played.setting, None, played.items)
        recheck_witness(witness)
        assert witness["ratio"] == pytest.approx(float(played.outcome.ratio))
        assert 0.998 * bound <= witness["ratio"] <= bound + 1e-12


@given(shares, st.fractions(F(1, 10), 2, max_denominator=10))
def test_no_rule_escapes_the_fractional_adversaries(parts, omega):
    for played, forced in (
        (paper.two_instances(scripted(parts), POINT, omega), 1 + min(1, omega) - F(1, 10**5)),
        (paper.ramp_and_jump(scripted(parts), INTERVAL, steps=2), 3 - F(1, 10**5)),
        (paper.rising_ramp(scripted(parts), RANGE, steps=3), F(5, 2)),
    ):
        assert_fair(played)
        assert played.outcome.violation is None
        assert played.outcome.ratio >= forced


@given(choices, st.booleans(), targets, st.sampled_from([BOUNDED, RANGE, POINT, Setting.of(range=(2, 2))]))
def test_large_items_beat_every_rule(parts, careful, target, setting):
    played = paper.large_items(scripted(parts, careful), setting, target)
    assert_fair(played)
    assert played.beats(target)


@given(choices, st.booleans(), targets, st.fractions(F(1, 15), 2, max_denominator=30))
def test_small_items_beat_every_rule(parts, careful, target, epsilon):
    played = paper.small_items(scripted(parts, careful), Setting.of(prediction=3, max_weight=epsilon), target)
    assert_fair(played)
    assert played.beats(target)


@given(st.integers(0, 12), st.booleans(), targets)
def test_small_items_beat_rules_that_save_room_for_dear_items(cheap, careful, target):
    def decide(position, value, weight, room):
        return weight * ((position < cheap or value > 3) and (weight <= room or not careful))

    played = paper.small_items(rule(decide), SMALL, target)
    assert_fair(played)
    assert played.beats(target)
    assert not careful or played.outcome.violation is None


def test_small_items_follow_the_theorems_values():
    played = paper.small_items(scripted([1] * 5 + [0] * 5 + [1] * 9), SMALL, F(2))
    assert played.items == [(3, F(1, 10))] * 10 + [(2 * 3**j * 3 * 10, F(1, 10)) for j in range(6)]
    assert max(value for value, _ in played.items) <= 10**300
    assert played.outcome.ratio > 2


def test_the_integral_adversaries_beat_the_built_in_algorithms():
    assert paper.large_items(partial(ZCL, 1, 10, integral=True), BOUNDED, F(1000)).outcome.ratio > 1000
    fine = Setting.of(prediction=3, max_weight="0.01")
    played = paper.small_items(lambda: Fr2Int(PPa(3), 1, 100, max_weight=F(1, 100), delta=1), fine, F(50))
    assert played.outcome.ratio > 50


def test_values_past_the_limit_of_a_results_file_are_flagged():
    hoarder = rule(
        lambda position, value, weight, room: weight * (weight <= room and (position < 2 or value > 3))
    )
    played = paper.small_items(hoarder, SMALL, F(10**60))
    assert max(value for value, _ in played.items) > 10**300
    assert played.beats(F(10**60))


def test_breaking_a_rule_loses_at_once():
    assert paper.large_items(partial(PPb, 3), BOUNDED, F(5)).outcome.violation == "decision"
    assert paper.small_items(partial(PPb, 3), SMALL, F(5)).outcome.violation == "decision"
    assert paper.rising_ramp(scripted([-1]), RANGE).outcome.violation == "decision"
    played = paper.rising_ramp(scripted([1], careful=False), RANGE)
    assert (len(played.items), played.outcome.violation) == (2, "capacity")


@pytest.mark.parametrize("answer", [float, bool, np.float64, np.bool_])
def test_floats_and_truth_values_mean_the_whole_item(answer):
    class Eager:
        def offer(self, value, weight):
            return answer(weight)

    played = paper.large_items(Eager, BOUNDED, F(10**12))
    assert played.amounts == [weight for _, weight in played.items]
    assert played.outcome.violation == "capacity"


def test_rounding_in_float_code_is_no_violation():
    played = paper.rising_ramp(partial(ZCL, 1.0, 8.0), RANGE, steps=50)
    assert played.outcome.violation is None
    assert not played.beats(F("3.08"))


@pytest.mark.parametrize(
    ("play", "words"),
    [
        (lambda factory: paper.two_instances(factory, POINT, F(0)), "positive"),
        (lambda factory: paper.ramp_and_jump(factory, RANGE), "prediction"),
        (lambda factory: paper.rising_ramp(factory, POINT), "range"),
        (lambda factory: paper.large_items(factory, BOUNDED, F(1, 2)), "at least 1"),
        (lambda factory: paper.small_items(factory, BOUNDED, F(2)), "max weight"),
        (lambda factory: paper.small_items(factory, Setting.of(max_weight="1e-9"), F(2)), "digits"),
        (lambda factory: paper.two_instances(factory, POINT), "answered None"),
    ],
)
def test_bad_arguments_and_answers(play, words):
    class Silent:
        def offer(self, value, weight):
            pass

    with pytest.raises(InputError, match=words):
        play(Silent)
