"""Faults that lie at a decision boundary, or need all the room that a promise leaves."""

import math

import pytest

import okpverify


class EarlySeller:
    def __init__(self, L, U, slack):
        self.ask, self.holding = math.sqrt(L * U) - slack, True

    def offer(self, value, weight):
        sells = self.holding and value >= self.ask
        self.holding &= not sells
        return sells


class HalfTrusting:
    """Half of the knapsack follows ZCL, and the other half opens at the prediction."""

    def __init__(self, L, U, prediction):
        self.L, self.U, self.prediction, self.fill = L, U, prediction, 0.0

    def offer(self, value, weight):
        level = math.log(math.e * value / self.L) / math.log(math.e * self.U / self.L) / 2
        level += 0.5 if value >= self.prediction else 0
        takes = self.fill <= level and self.fill + weight <= 1
        self.fill += weight if takes else 0
        return takes


@pytest.mark.parametrize(("slack", "verdict"), [(0, "tested"), (1e-4, "refuted"), (-1e-4, "refuted")])
def test_a_threshold_that_is_slightly_off_is_found_by_bisection(slack, verdict):
    flags = {"trading": True, "integral": True, "range": (2, 90), "params": {"slack": slack}}
    assert (
        okpverify.search(EarlySeller, bound="sqrt(U/L)", budget=1000, jobs=1, **flags)["verdict"] == verdict
    )


@pytest.mark.parametrize("weights", [{"small_items": True}, {"integral": True, "max_weight": "1/256"}])
def test_a_ramp_and_then_a_top_up_stay_just_within_the_promise(weights):
    found = okpverify.search(
        HalfTrusting, range=(1, 100), prediction=10, bound=6, jobs=1, budget=8000, **weights
    )
    assert found["violation"] == "ratio"
    assert found["witness"]["prediction_correct"]
