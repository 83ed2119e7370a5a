"""A finding says that it needs no exact tie only where that was shown."""

from fractions import Fraction

import pytest

import okpverify
from okpverify.adversaries.search import records
from okpverify.evidence.witness import recorded_witness
from okpverify.model.items import make_items
from okpverify.problems.setting import Setting
from okpverify.usercode import load_algorithm


def overfilling(when):
    """Returns a rule that forgets the capacity when this holds of a value and the one before it."""

    class Rule:
        room, last = 1.0, 0.0

        def offer(self, value, weight):
            amount = weight if when(value, self.last) else min(weight, self.room)
            self.room, self.last = max(0.0, self.room - amount), value
            return amount

    return Rule


@pytest.mark.parametrize(
    ("when", "setting", "words"),
    [
        (lambda value, last: value == 5, {}, "It may need an exact tie"),
        (lambda value, last: value == last, {}, "It may need an exact tie"),
        (lambda value, last: value >= 5, {}, "It needs no exact tie."),
        (lambda value, last: last > 0 and value <= 5, {}, "It needs no exact tie."),
        (lambda value, last: value >= 5, {"prediction": 5}, "It needs no exact tie, except of values"),
    ],
)
def test_ties_with_a_constant_and_among_the_items(when, setting, words):
    items, algorithm = (
        make_items([(5, Fraction(3, 4))] * 2),
        load_algorithm(overfilling(when), args={"value": "value"}),
    )
    witness = recorded_witness(algorithm.name, Setting.of((1, 9), **setting), None, items, [0.75, 0.75])
    assert records.finding_of(algorithm, witness)["reason"].startswith(words)


def test_a_search_does_not_deny_a_tie_with_the_item_before():
    class Rule:
        last = 0.0

        def offer(self, value, weight):
            if 2 < value < 8:
                self.slope = 1 / (value - self.last)
            self.last = value
            return 0.0

    (finding,) = okpverify.search(Rule, range=(1, 9), budget=200, jobs=1)["findings"]
    assert finding["reason"].startswith("It may need an exact tie")
