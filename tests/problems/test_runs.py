"""`run` on buying, several units, rate limits, switching costs and listed values."""

import json
from pathlib import Path

import pytest

import okpverify

from . import known_rules as rules

PRICES = [7, 11, 4, 10, 10, 3]
TWO = {"units": 2, "rate": 1, "params": {"k": 2}}
AT_ONCE = f"{rules.__file__}:AtOnce"


@pytest.fixture
def prices(cli):
    Path("prices.csv").write_text("\n".join(["price", *map(str, PRICES)]))
    return "prices.csv"


@pytest.mark.parametrize(
    ("options", "key", "result", "optimum"),
    [
        ({"trading": True}, "profit", 18, 21),
        ({"trading": True, "switching_cost": 1}, "profit", 16, 18),
        ({"buying": True}, "cost", 18, 7),
    ],
)
def test_the_worked_figures(options, key, result, optimum):
    record = okpverify.run(rules.AtOnce, PRICES, **TWO, **options)
    assert record.keys() & {"profit", "cost"} == {key}
    assert (record[key], record["optimum"], record["capacity"]) == (result, optimum, 2)
    assert record["ratio"] == pytest.approx(max(result, optimum) / min(result, optimum))


def first_two_days(prices):
    return [1, 1] + [0] * (len(prices) - 2)


@pytest.mark.parametrize("direction", ["trading", "buying"])
def test_a_plan_that_ignores_the_prices_suits_either_direction(direction):
    record = okpverify.run(first_two_days, PRICES, units=2, rate=1, **{direction: True})
    assert record.get("profit", record.get("cost")) == 18


def test_the_steps_show_what_the_deadline_forced(cli, prices):
    flags = f"{rules.__file__}:FirstDay", prices, "--buying", "--units", 2.5, "--rate", 1, "--steps"
    record = cli("run", *flags, "--json", "--out", "saved").json
    assert record["amounts"] == [1, 0, 0, 0, 0, 0] and record["forced"] == [0, 0, 0, 0, 0.5, 1]
    assert record["cost"] == 7 + 10 / 2 + 3
    header, *_, last = Path("saved/steps.csv").read_text().splitlines()
    assert (header, last) == ("item,value,weight,taken,filled,cost,forced", "6,3,1,0,2.5,15,1")
    printed = cli("run", *flags).out
    assert "The missing 1.5 is bought in the last steps" in printed and "lowest price" in printed
    assert not any(word in printed for word in ("profit", "knapsack", "critical"))


def test_a_buyer_that_is_given_no_prediction_gets_the_lowest_price():
    record = okpverify.run(rules.WaitsForThePrediction, [7, 3, 9], buying=True)
    assert (record["setting"]["prediction"], record["cost"]) == ("3", 3)


def test_an_illegal_trade_is_named_in_the_words_of_its_problem():
    record = okpverify.run(rules.Insatiable, PRICES, buying=True, units=2, rate=1)
    assert record["message"].startswith("It buys 3 where it needs 2")
    record = okpverify.run(rules.Seller, PRICES, range=(1, 20), trading=True, units=3, integral=True)
    assert "at step 1; an amount must be a whole number between 0 and 3" in record["message"]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--buying --units 7 --rate 1", "at least 7 prices, not 6"),
        ("--buying --values 3,4,7,11", "line 5: price 10 is none of the --values"),
        ("--trading --switching-cost 1.5", "line 7: selling needs twice the switching cost"),
        ("--trading --rate 2 --capacity 10", "the quantity to trade is --units"),
        ("--units 2", "add --trading or --buying"),
    ],
)
def test_a_file_that_does_not_suit_the_setting_is_refused(cli, prices, flags, cause):
    assert cli("run", AT_ONCE, prices, *flags.split()).refused(cause)


def test_flags_override_the_setting_of_a_witness(cli):
    setting = {"buying": True, "units": "2", "rate": "1", "range": ["1", "20"], "params": {"k": "2"}}
    witness = {"algorithm": AT_ONCE, "setting": setting, "items": [[str(price), "1"] for price in PRICES]}
    Path("witness.json").write_text(json.dumps(witness))

    def played(flags):
        record = cli("run", AT_ONCE, "witness.json", *flags.split(), "--json").json
        return record.get("cost"), record.get("profit"), record["optimum"]

    assert played("") == (18, None, 7)
    assert played("--rate 2") == (14, None, 6)
    assert played("--trading") == (None, 18, 21)
    assert played("--values 3,4,7,10,11") == (18, None, 7)
    assert played("--knapsack --param k=1") == (None, 7, 11)
