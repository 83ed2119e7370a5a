"""A new problem is one file and one registration, as docs/architecture.md says."""

import pytest

import okpverify
from okpverify.evidence.searches import recheck_search
from okpverify.problems.catalogue import PROBLEMS

from .toll import Toll


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setitem(PROBLEMS, "toll", Toll)


class Halves:
    def __init__(self):
        self.room = 1.0

    def offer(self, value, weight):
        amount = min(weight / 2, self.room)
        self.room -= amount
        return amount


class Wholes(Halves):
    def offer(self, value, weight):
        return super().offer(value, 2 * weight)


def test_run_judges_by_the_new_rules():
    record = okpverify.run(Halves, [(2, 1), (3, 0.5), (5, 1)], problem="toll")
    assert (record["profit"], record["optimum"], record["verdict"]) == (2, 2.75, "tested")
    assert record["setting"] == {"problem": "toll"}
    assert okpverify.run(Wholes, [(2, 1)], problem="toll")["violation"] == "decision"


@pytest.mark.parametrize(
    ("code", "bound", "violation"), [(Halves, "4", None), (Halves, "3.9", "ratio"), (Wholes, "4", "decision")]
)
def test_search_finds_the_ratio_that_the_toll_leaves(code, bound, violation):
    # On [2, 5] a greedy rule has the ratio 5/2 with no toll, and (5 - 1)/(2 - 1) with it.
    record = okpverify.search(code, problem="toll", range=(2, 5), bound=bound, budget=500, jobs=1)
    assert record["violation"] == violation
    if violation != "decision":
        assert record["ratio"] == pytest.approx(4)
    recheck_search(record)


@pytest.mark.parametrize(("command", "more"), [(okpverify.prove, {"items": 2}), (okpverify.certify, {})])
def test_the_provers_refuse_a_problem_that_they_do_not_cover(command, more):
    with pytest.raises(okpverify.InputError, match="does not cover the knapsack with a toll"):
        command(Halves, problem="toll", range=(2, 5), bound="4", **more)


def test_an_unknown_problem_is_refused():
    with pytest.raises(okpverify.InputError, match="toll"):
        okpverify.run(Halves, [(2, 1)], problem="tol")
