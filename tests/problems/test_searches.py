"""`search` on buying, several units, rate limits, switching costs and listed values."""

from fractions import Fraction
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import okpverify
from okpverify import strategies
from okpverify.adversaries.search import space_of
from okpverify.adversaries.search.adaptive.moves import random_move
from okpverify.adversaries.search.candidates.candidate import Candidate, completed, ended, expanded, prefix
from okpverify.adversaries.search.evaluation.prefix_scores import scorer_for
from okpverify.evidence import narration
from okpverify.evidence.searches import recheck_search
from okpverify.evidence.witness import EvidenceError
from okpverify.model.items import make_items
from okpverify.problems.judge import judge
from okpverify.problems.setting import Setting

from . import known_rules as rules

RANGE = {"range": (1, 100)}
SELLING, BUYING = {"trading": True, **RANGE}, {"buying": True, **RANGE}
FOUR = {"integral": True, "units": 4, "rate": 1}
SETTINGS = [
    BUYING,
    {**BUYING, **FOUR, "prediction": 7},
    {**SELLING, "units": "2.5", "rate": "1/3", "interval": (5, 20)},
    {**SELLING, "units": 3, "rate": 2, "integral": True, "switching_cost": "0.3"},
    {**BUYING, "units": 2, "rate": "0.5", "switching_cost": 4, "interval": (3, 9)},
    {"buying": True, "units": 2, "rate": 1, "values": "1,7/3,4,9", "interval": (2, 5)},
    {"values": "1,7/3,4,9", "interval": (2, 5), "max_weight": "0.1"},
]


def searched(code, bound, budget=400, **options):
    record = okpverify.search(code, bound=bound, budget=budget, **options)
    recheck_search(record)
    return record


def drawn(space, rng):
    blocks = [block for _ in range(rng.randrange(4)) for block in random_move(space, rng, space.worst)]
    return completed(space, Candidate(None, tuple(blocks)))


@pytest.mark.parametrize("options", SETTINGS)
def test_every_candidate_becomes_a_legal_input_that_keeps_the_promise(options):
    setting, rng = Setting.of(**options), Random(0)
    space = space_of(setting)
    for _ in range(40):
        items = space.exact_items(*expanded(space, drawn(space, rng).blocks))
        setting.check_items(items)
        assert setting.predicts(setting.problem.optimum(items).critical_value)


@pytest.mark.parametrize("options", [options for options in SETTINGS if "max_weight" not in options])
def test_the_scores_in_floats_are_those_of_the_judge(options):
    setting, rng = Setting.of(**options), Random(1)
    space, problem = space_of(setting), setting.problem

    def exact_ratio(candidate, amounts):
        items = space.exact_items(*expanded(space, candidate.blocks))
        return float(judge(items, [*amounts, *[0] * len(items)][: len(items)], setting, None).ratio)

    for _ in range(25):
        candidate, amounts = drawn(space, rng), []
        for _ in range(candidate.length):
            amounts.append(min(problem.capacity - sum(amounts), problem.weight * rng.choice((0, 0, 0, 1))))
        scorer = scorer_for(space, lambda omega, critical: 1.0)
        scorer.feed(*expanded(space, candidate.blocks), list(map(float, amounts)))
        assert scorer.score == pytest.approx(exact_ratio(candidate, amounts), rel=1e-9)
        if not setting.switching_cost and scorer.peak_length:
            worst = ended(space, prefix(space, candidate, scorer.peak_length))
            assert scorer.peak == pytest.approx(exact_ratio(worst, amounts[: scorer.peak_length]), rel=1e-6)
            assert scorer.peak > scorer.score * (1 - 1e-9)


@pytest.mark.parametrize("options", SETTINGS[1::2])
@settings(max_examples=15, derandomize=True)
@given(data=st.data())
def test_the_public_strategy_takes_the_new_keywords(options, data):
    pairs, setting = data.draw(strategies.instances(**options)), Setting.of(**options)
    assert len(pairs) >= setting.problem.least_length
    assert {weight for _, weight in pairs} == {float(setting.problem.weight)}
    assert not setting.values or {price for price, _ in pairs} <= set(map(float, setting.values))
    assert setting.predicts(setting.problem.predicted_value(make_items(pairs)))


@pytest.mark.parametrize(
    ("code", "ratio", "options"),
    [
        (rules.Buyer, 7.398788, BUYING),
        (rules.KMax, 4.949955, {**SELLING, **FOUR, "params": {"k": 4}}),
        (rules.KMin, 8.150048, {**BUYING, "integral": True, "units": 4, "params": {"k": 4}}),
        (rules.Fares, 2, {"values": "1,2,4"}),
    ],
)
def test_a_known_rule_reaches_its_ratio_and_one_that_is_slightly_off_is_refuted(code, ratio, options):
    record = searched(code, ratio, **options)
    assert record["verdict"] == "tested" and record["ratio"] > 0.99 * ratio
    for off in (0.98, 1.02):
        spoilt = options | {"params": options.get("params", {}) | {"off": off}}
        record = searched(code, ratio, **spoilt)
        assert [(one["violation"], one["scope"]) for one in record["findings"]] == [("ratio", "general")]


def test_fixed_thresholds_fail_a_buyer_with_a_rate_limit():
    # On 1, 1, 1, 4, 100 it refuses 4, and pays 103 where the optimum pays 7.
    record = searched(rules.KMin, 8.150048, **BUYING, **FOUR, params={"k": 4})
    assert record["violation"] == "ratio" and record["ratio"] > 14.7
    assert len(record["smallest"]["items"]) == 5


def test_one_wrong_threshold_among_ten_is_found():
    params = {"k": 10, "off": 1.02, "only": 6}
    record = searched(rules.KMax, 4.127019, 2000, **SELLING, **FOUR | {"units": 10}, params=params)
    assert record["violation"] == "ratio" and record["ratio"] > 1.01 * 4.127019


def test_a_zigzag_makes_a_buyer_pay_for_every_switch():
    # It pays 2B on top for each unit, which the optimum avoids on a long flood.
    record = searched(rules.Buyer, None, 1500, **BUYING, switching_cost=2)
    assert 11 < record["ratio"] < 7.398788 + 4


def test_a_buyer_is_promised_the_lowest_price():
    assert searched(rules.WaitsForThePrediction, 1, **BUYING)["verdict"] == "tested"
    record = searched(rules.WaitsForThePrediction, 50, **BUYING, untrusted=True)
    assert record["violation"] == "ratio" and not record["witness"]["prediction_correct"]


def test_a_prediction_that_the_search_chooses_is_one_of_the_listed_values():
    record = searched(rules.WaitsForThePrediction, "0.9", buying=True, values="1,7/3,5")
    assert record["ratio"] == 1 and record["witness"]["setting"]["prediction"] in ("1", "7/3", "5")


def test_a_buyer_is_accused_in_its_own_words():
    record = searched(rules.Insatiable, None, **BUYING, units=6, rate=1)
    told = narration.failure(record)
    assert record["violation"] == "capacity" and len(record["smallest"]["items"]) == 7
    assert "cost" in record["witness"] and "profit" not in record["witness"]
    assert "buys more than it needs" in told and "knapsack" not in told and "profit" not in told
    record = searched(rules.buys_on_the_cheapest_days, None, **BUYING, **FOUR, params={"k": 4})
    assert record["violation"] == "not-online" and "it buys" in narration.failure(record)


@pytest.mark.parametrize(("bound", "violation"), [("7.398788", None), ("7", "ratio")])
def test_a_randomized_buyer_is_judged_on_its_mean_cost(bound, violation):
    record = searched(rules.RandomBuyer, bound, **BUYING, integral=True)
    low, high = record["witness"]["mean"]["ratio_interval"]
    assert record["violation"] == violation and low <= record["ratio"] <= high and low < 7.398788
    record["witness"]["mean"]["result"] *= 2
    with pytest.raises(EvidenceError):
        recheck_search(record)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"trading": True, "switching_cost": 1}, "give --range"),
        ({**BUYING, "rate": Fraction(1, 10**6)}, "times the rate"),
    ],
)
def test_what_cannot_be_searched_is_refused(options, cause):
    with pytest.raises(okpverify.InputError, match=cause):
        okpverify.search(rules.AtOnce, **options)
