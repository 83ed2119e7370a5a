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
