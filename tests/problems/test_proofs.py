"""`prove` on buying, several units, rate limits, switching costs and listed values."""

import pytest

import okpverify
from okpverify.evidence.searches import recheck_search

from . import known_rules as rules

TWO = {"range": (2, 10), "units": 2, "rate": 1, "params": {"k": 2}, "items": 3}


@pytest.mark.parametrize(
    ("code", "ratio", "options", "words"),
    [
        # On 10, 2, 2 it pays 12, and the optimum 4.
        (rules.AtOnce, "3", {**TWO, "buying": True}, "2 to 3 prices, with prices in [2, 10], with 2 units"),
        # On 2, 2, 10 it earns 4 and the optimum 12, and each pays 1 to switch on and off.
        (rules.AtOnce, "11/3", {**TWO, "trading": True, "switching_cost": "0.5"}, "switching cost of 0.5"),
        # It buys one unit at the lowest price, 2. On 2, 2.01, 10 the other then costs 10.
        (rules.WaitsForThePrediction, "3", {**TWO, "buying": True, "integral": True}, "2 whole units to buy"),
        (rules.WaitsForThePrediction, "1", {"buying": True, "values": "1,7/3,5"}, "prices in {1, 7/3, 5}"),
        (rules.Fares, "2", {"values": "1,2,4"}, "with values in {1, 2, 4}"),
    ],
)
def test_the_exact_ratio_is_proved_and_a_smaller_one_refuted(code, ratio, options, words):
    record = okpverify.prove(code, bound=ratio, **options)
    assert record["verdict"] == "bounded" and words in record["statement"]
    record = okpverify.prove(code, bound=f"0.98 * {ratio}", **options)
    assert record["violation"] == "ratio" and record["witness"]["prediction_correct"]
    recheck_search(record)


def test_too_few_items_for_the_rate_are_refused():
    with pytest.raises(okpverify.InputError, match="at least 4 prices, not 2; give --items 4"):
        okpverify.prove(rules.AtOnce, bound=9, buying=True, units=4, rate=1)


def test_a_buyer_that_overbuys_only_on_the_longest_input_is_refuted():
    options = {**TWO, "params": None, "buying": True}
    assert okpverify.prove(rules.Insatiable, bound=5, **options)["violation"] == "capacity"
    assert okpverify.prove(rules.Insatiable, bound=5, **options | {"items": 2})["verdict"] == "bounded"
