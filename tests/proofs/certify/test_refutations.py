"""Which fault `certify` shows first, and what it makes of an infinite ratio."""

import math

import pytest

import okpverify
from okpverify.api.cross_check import CrossCheck
from okpverify.api.subjects import subject_in
from okpverify.evidence.certifications import headline, recheck_witnesses
from okpverify.evidence.witness import EvidenceError
from okpverify.problems.setting import Setting
from okpverify.usercode import load_algorithm


class AboveL:
    def __init__(self, L):
        self.L, self.room = L, 1.0

    def offer(self, value, weight):
        is_taken = value > self.L and weight <= self.room
        self.room -= weight if is_taken else 0
        return is_taken


def test_a_general_fault_comes_before_the_tie():
    record = okpverify.certify(AboveL, range=(2, 50), small_items=True, bound=5)
    assert [finding["scope"] for finding in record["findings"]] == ["general", "edge"]
    assert 5 < record["findings"][0]["witness"]["ratio"] <= 25
    recheck_witnesses(record, False)


def test_an_infinite_ratio_for_heavy_items_is_confirmed_in_the_limit():
    setting = Setting.of((2, 50), small_items=True)
    beside = CrossCheck(subject_in(load_algorithm(AboveL).readings(setting)[0], setting, "5"), math.inf)
    tied, heavy = (beside.witness(setting, [item]) for item in ((2, 0.5), (3, 2)))
    assert (tied["ratio"], tied["violation"]) == ("inf", None)
    assert beside.in_the_limit(tied)["violation"] == "ratio"
    assert beside.in_the_limit(heavy)["violation"] is None


@pytest.mark.parametrize("flags", [{}, {"small_items": True}])
def test_an_infinite_ratio_is_refuted_with_no_bound(flags):
    record = okpverify.certify(AboveL, range=(2, 50), **flags)
    assert (record["verdict"], record["lower"]) == ("refuted", "inf")
    assert headline(record)[0].startswith("refuted: its ratio is infinite")
    recheck_witnesses(record, False)
    recheck_witnesses(record | {"verdict": "unknown"}, False)  # As earlier releases saved it.
    with pytest.raises(EvidenceError):
        recheck_witnesses(record | {"verdict": "proved"}, True)
