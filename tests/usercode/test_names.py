"""Code is read rightly in the words of any trade, and a guess at a name never accuses it."""

import pytest

import okpverify
from okpverify.model.errors import InputError
from okpverify.problems.setting import Setting
from okpverify.usercode import subject_of
from okpverify.usercode.reading.value import named_roles

SELLER = """
def rule({0}, {1}, {2}):
    for offer in {0}:
        if offer >= {1} * ({2} / {1}) ** 0.5:
            return offer
    return {0}[-1]
"""
PACKER = """
import math
class rule:
    def __init__(self, {0}, {1}, {2}):
        self.room, self.low, self.high, self.taken = {0}, {1}, {2}, 0.0

    def handle(self, {3}, {4}):
        share = (1 + math.log({4} / self.low)) / (1 + math.log(self.high / self.low))
        amount = max(0.0, min({3}, self.room * share - self.taken))
        self.taken += amount
        return amount
"""
HALVES = """
def rule({0}, {1}):
    room, amounts = 0.5, []
    for price, size in {0}:
        amounts.append(size / 2 if price > {1} else min(size / 2, room) if price == {1} else 0.0)
        room -= amounts[-1] if price == {1} else 0.0
    return amounts
"""
IN_NUMPY = """
import numpy as np
def rule({0}, {1}):
    {0}, {1} = np.asarray({0}), np.asarray({1})
    amounts = np.diff(np.minimum(np.cumsum({1}), 1.0), prepend=0.0)
    return amounts, amounts @ {0}
"""
SELLING = {"range": (2, 50), "trading": True, "integral": True}
PACKING = "capacity L U weight value"


@pytest.mark.parametrize(
    ("source", "flags", "names", "roles"),
    [
        (SELLER, SELLING, "quotes support_price max_price", "value L U"),
        (SELLER, SELLING, "closes support resistance", "value L U"),
        (SELLER, SELLING, "valuations scrap_value list_price", "value L U"),
        (SELLER, SELLING, "rates band_low band_high", "value L U"),
        (SELLER, SELLING, "w w_under w_over", "value L U"),
        (PACKER, {"range": (2, 50)}, "fleet_size list_price surge_price gpus hourly_rate", PACKING),
        (PACKER, {"range": (2, 50)}, "quota night_tariff day_tariff kwh tariff", PACKING),
        (IN_NUMPY, {"range": (2, 50)}, "density weight", "value weight"),
        (HALVES, {"range": (2, 50), "prediction": 9}, "jobs shadow_price", "- prediction"),
    ],
    ids=lambda part: part if isinstance(part, str) and "\n" not in part else "",
)
def test_the_words_of_a_trade_are_read(write, source, flags, names, roles):
    write("mine.py", source.format(*names.split()))
    found = dict(named_roles(subject_of("mine.py:rule").readings(Setting.of(**flags))[0].reading.fields))
    assert [found.get(name, "-") for name in names.split()] == roles.split()


LIVED_IN = """
from dataclasses import dataclass
@dataclass
class Flow:
    unit_value: float
    weight: float
class Policy:
    def __init__(self, capacity, **options):
        if options.keys() - {"verbose"}:
            raise TypeError("unknown options")
        self.room, self.earned = capacity, 0.0
    def step(self, flow: Flow):
        amount = min(flow.weight, self.room)
        self.room, self.earned = self.room - amount, self.earned + amount * flow.unit_value
        return amount
class Greedy(Policy):
    pass
"""


def test_an_item_is_known_by_its_fields_and_strict_keywords_get_nothing_extra(write):
    write("mine.py", LIVED_IN)
    record = okpverify.search("mine.py:Greedy", range=(2, 50), bound="U/L", budget=100, jobs=1)
    assert record["verdict"] == "tested" and "flow=Flow(" in record["reading"]["text"]


def test_an_argument_that_was_guessed_by_its_use_accuses_nobody(write):
    write("mine.py", SELLER.format("offers", "scrap_value", "list_price"))
    with pytest.raises(InputError, match="but that is a guess; give --arg scrap_value=L"):
        okpverify.search("mine.py:rule", bound="2", budget=100, jobs=1, **SELLING)


FACTORY = """
def rule({0}, {1}):
    unsold = [1.0]
    def step(price, deadline=False):
        amount = unsold[0] if deadline or price * price >= {0} * {1} else 0.0
        unsold[0] -= amount
        return amount
    return step
"""
RECORDS = """
def rule(prices, L, U):
    for {0} in prices:
        if {1} >= (L * U) ** 0.5:
            break
    return {1}
"""
FOREIGN = """
class rule:
    def __init__(self, alin, ylin, paivat):
        self.raja, self.jaljella, self.myyty = (alin * ylin) ** 0.5, paivat, False
    def riittava(self, hinta):
        return hinta >= self.raja
    def myy(self, hinta):
        self.jaljella -= 1
        nyt = not self.myyty and (self.riittava(hinta) or self.jaljella == 0)
        self.myyty = self.myyty or nyt
        return nyt
"""
INSISTS = """
class rule:
    load = 0.0
    def demand(self, value, weight):
        {0}
    def try_reserve(self, value, weight):
        fits = self.load + weight <= 1
        self.load += weight if fits else 0.0
        return fits
"""
RAISES = "if not self.try_reserve(value, weight): raise LookupError(value)"


def read(write, source, **flags):
    write("mine.py", source)
    return subject_of("mine.py:rule").readings(Setting.of(**flags))[0].reading


@pytest.mark.parametrize("names", ["cheapest dearest", "price_floor price_cap", "foo bar"])
def test_a_factory_is_read_although_its_settings_have_unusual_names(write, names):
    reading = read(write, FACTORY.format(*names.split()), **SELLING)
    assert dict(named_roles(reading.fields)) == dict(
        zip([*names.split(), "price", "deadline"], ["L", "U", "value", "last"], strict=True)
    )


@pytest.mark.parametrize("source", [FACTORY.format("foo", "bar"), FOREIGN], ids=["factory", "class"])
def test_guessed_settings_clear_a_player_but_do_not_accuse_it(write, source):
    write("mine.py", source)
    assert okpverify.search("mine.py:rule", bound="5.1", budget=100, jobs=1, **SELLING)["verdict"] == "tested"
    with pytest.raises(InputError, match="but that is a guess"):
        okpverify.search("mine.py:rule", bound="2", budget=100, jobs=1, **SELLING)


@pytest.mark.parametrize("parts", [("row", "row['close']"), ("row", "row.close"), ("day, close", "close")])
def test_prices_may_be_records(write, parts):
    assert dict(named_roles(read(write, RECORDS.format(*parts), **SELLING).fields))["close"] == "value"


@pytest.mark.parametrize(
    "body", [RAISES, "got = self.try_reserve(value, weight)\n        if not got: raise LookupError"]
)
def test_a_method_that_only_raises_on_a_refusal_is_no_second_algorithm(write, body):
    assert read(write, INSISTS.format(body), range=(2, 50), integral=True).call.method == "try_reserve"


def test_a_method_that_decides_something_itself_is_not_passed_over(write):
    body = f"if value < 9: return False\n        {RAISES}\n        return True"
    with pytest.raises(InputError, match="each look like an algorithm"):
        read(write, INSISTS.format(body), range=(2, 50), integral=True)


@pytest.mark.parametrize(
    ("source", "advice"),
    [
        ("def rule(foo, bar): return [str(x / foo) for x in bar]", "--arg bar=values --param foo=VALUE,"),
        ("def rule(foo): return lambda bar: str(bar / foo)", "--arg bar=value --param foo=VALUE,"),
        ("def rule(foo): return str(foo / 2)", "--arg foo=value,"),
    ],
)
def test_no_advice_makes_a_list_of_a_number(write, source, advice):
    with pytest.raises(InputError, match=f"give {advice}"):
        read(write, source, **SELLING)
