"""Sound code is never accused for how it is written, nor faulty code cleared by a far-fetched reading."""

import itertools
import math
import os
import random
import re
import shlex
import time
from decimal import Decimal

import numpy as np
import pytest

import okpverify
from okpverify.model.errors import InputError
from okpverify.usercode import Chance

ZCL = "1 + ln(U/L)"


def search(algorithm, bound=ZCL, **flags):
    return okpverify.search(algorithm, bound=bound, **{"range": (2, 50), "budget": 200, **flags})


def zcl(values, weights, L, U, capacity=1):
    used, amounts = 0, []
    for value, weight in zip(values, weights, strict=True):
        level = min(1, (1 + math.log(max(value, 1e-9) / L)) / (1 + math.log(U / L)))
        amounts.append(max(0, min(weight, capacity * level - used)))
        used += amounts[-1]
    return amounts


def forgets_to_divide(values, weights, L, U):
    fractions = np.divide(zcl(values, weights, L, U), weights)
    return float(fractions @ values), fractions


def forgets_the_capacity(densities, sizes, L, U, W):
    return zcl(densities, sizes, L, U)


def ignores_the_weight(prices, sizes, L, U):
    return zcl(prices, [9] * len(sizes), L, U)


def refuses_low_totals(profits, weights, L, U):
    return zcl([p / w * (p / w > 3 * L) for p, w in zip(profits, weights, strict=True)], weights, L, U)


def sorts_first(values, weights):
    room, profit = 1, 0
    for value, weight in sorted(zip(values, weights, strict=True), reverse=True):
        profit, room = profit + value * min(weight, room), room - min(weight, room)
    return profit


def overfills_with_flags(values, weights):
    return [int(sum(weights[:at]) < 1) for at in range(len(weights))]


def divides_by_the_room(items, capacity=4):
    kept = []
    for at, (value, weight) in enumerate(items):
        if weight / capacity <= 1 and value:
            kept.append(at)
            capacity -= weight
    return kept


def forgets_to_normalise(values, weights, L, U):
    return zcl(values, weights, L, U, capacity=1 + math.log(U / L, 10) * math.log(10))


def fills_to_the_value(values, weights, L, U):
    return zcl(values, weights, L, U, capacity=U / L)


def oversells(prices, L, U):
    sold, amounts = 0, []
    for price in prices:
        amounts.append(max(0, math.log(price / L) / math.log(U / L) - sold))
        sold = amounts[-1] or sold
    return amounts


class RoomForTwo:
    def __init__(self):
        self.room = 2.0

    def offer(self, value, weight):
        amount = min(weight, self.room)
        self.room -= amount
        return amount


@pytest.mark.parametrize(
    ("algorithm", "flags", "violation"),
    [
        (forgets_to_divide, {"bound": "U/L"}, "ratio"),
        (forgets_the_capacity, {}, "ratio"),
        (ignores_the_weight, {"bound": None}, "decision"),
        (refuses_low_totals, {"bound": "U/L"}, "ratio"),
        (sorts_first, {}, "not-online"),
        (overfills_with_flags, {"bound": "2*U/L", "integral": True, "max_weight": 0.1}, "capacity"),
        (divides_by_the_room, {"bound": None, "integral": True, "max_weight": 0.25}, "crash"),
        (forgets_to_normalise, {"bound": None, "range": (1, 1000)}, "capacity"),
        (fills_to_the_value, {}, "capacity"),
        (oversells, {"bound": None, "trading": True}, "capacity"),
        (RoomForTwo, {"bound": None}, "capacity"),
    ],
)
def test_a_fault_is_not_read_away(algorithm, flags, violation):
    assert violation in [finding["violation"] for finding in search(algorithm, **flags)["findings"]]


RUNNING = """
from dataclasses import dataclass

@dataclass
class Packer:
    prediction: float
    tied: float = 0.0
    NAME: float = 0.0

    def step(self, unit_value, weight):
        amount = weight / (1 + self.tied) if unit_value > self.prediction else 0.0
        if unit_value == self.prediction:
            part = min(weight, 1 - self.tied)
            self.tied += part
            amount = part * (1 - self.NAME) / (1 + self.tied)
        self.NAME += amount
        return amount

@dataclass
class Seller:
    L: float
    U: float
    NAME: float = 0
    sold: bool = False

    def step(self, price):
        self.NAME += 1
        sells = not self.sold and price * price >= self.L * self.U
        self.sold |= sells
        return sells
"""


@pytest.mark.parametrize(
    ("kind", "name"),
    [
        *(("Packer", name) for name in ("load", "total_weight", "position")),
        *(("Seller", name) for name in ("day", "count", "cash")),
    ],
)
def test_a_running_figure_that_starts_at_zero_keeps_its_default(write, kind, name):
    write("m.py", RUNNING.replace("NAME", name))
    if kind == "Seller":
        record = search("m.py:Seller", "sqrt(U/L)", trading=True, integral=True)
    else:
        record = search("m.py:Packer", "2", prediction=5)
    assert record["verdict"] == "tested" and name not in record["reading"]["text"]


def on_the_range(values, weights, lower, upper):
    return zcl(values, weights, lower, upper)


def test_another_plausible_reading_clears_the_code_and_flags_choose_between_them():
    record = search(on_the_range, bound=4.22)
    assert record["verdict"] == "tested" and "lower=L, upper=U" in record["reading"]["text"]
    [note] = record["reading"]["notes"]
    assert "It can also be read as" in note and "--arg lower=lower --arg upper=upper" in note
    assert search(on_the_range, bound=4.22, args={"lower": "lower", "upper": "upper"})["verdict"] == "refuted"
    assert search(on_the_range, bound=4)["verdict"] == "refuted"


def test_a_guess_may_clear_the_code_but_not_accuse_it():
    def obscure(xs, ys, foo, bar):
        return zcl(xs, ys, foo, bar)

    assert search(obscure)["verdict"] == "tested"
    with pytest.raises(InputError, match="a guess; give --arg foo=L --arg bar=U"):
        search(obscure, bound=4)
    assert search(obscure, bound=4, args={"foo": "L", "bar": "U"})["verdict"] == "refuted"


def test_one_message_names_all_that_is_missing_with_flags_that_work(cli, write):
    write(
        "m.py",
        """
        def f(vals, wts, zeta, lmbda, p_min, p_max):
            return [max(0, min(w, zeta + lmbda - sum(wts[:at]))) for at, w in enumerate(wts)]
        """,
    )
    refused = cli("search", "m.py:f")
    flags = re.search("give (.*), or", refused.err)[1]
    assert (refused.code, flags) == (2, "--param zeta=VALUE --param lmbda=VALUE --range L U")
    given = shlex.split(flags.replace("VALUE", "0.5").replace("L U", "1 2"))
    done = cli("search", "m.py:f", *given, "--budget", 50, "--jobs", 1)
    assert done.code == 0 and "Read as: f(vals=unit values, wts=weights, zeta, lmbda, p_min=L" in done.out


def test_a_trust_goes_to_the_name_that_the_code_has_for_it():
    def mixed(values, weights, L, U, lam):
        return [(1 - lam) * amount for amount in zcl(values, weights, L, U)]

    assert search(mixed, f"({ZCL})/(1 - trust)", params={"trust": 0.25})["verdict"] == "tested"


def test_returns_overrides_the_reading():
    def both(values, weights, L, U):
        return zcl(values, weights, L, U), [weight / 2 for weight in weights]

    assert search(both)["verdict"] == "tested"
    assert search(both, returns="1:amounts")["violation"] == "capacity"
    with pytest.raises(InputError, match="unknown --returns shape 'amount'; did you mean amounts"):
        search(both, returns="amount")
    with pytest.raises(InputError, match="unknown --arg name 'value'; did you mean values"):
        search(both, args={"value": "totals"})


def test_any_pair_of_a_least_and_a_most_may_be_the_range():
    def paired(densities, sizes, min_zeal=1, max_zeal=9):
        return zcl(densities, sizes, min_zeal, max_zeal)

    assert search(paired)["verdict"] == "tested"


P_MIN, P_MAX = 1, 2


def test_numbers_that_disagree_with_the_range_are_pointed_out():
    def defaults(values, weights, p_min=1, p_max=50):
        return zcl(values, weights, p_min, p_max)

    def constants(values, weights):
        return zcl(values, weights, P_MIN, P_MAX)

    assert search(defaults)["reading"]["notes"] == ["Warning: --range replaces its default p_min=1."]
    assert "P_MAX = 2, but --range gives U = 50" in search(constants)["reading"]["notes"][1]
    assert search(constants, range=(1, 2))["reading"]["notes"] == []


@pytest.mark.parametrize(
    ("algorithm", "flags", "words"),
    [
        (lambda low=1, rounds=10: 1 / 0, {}, "it takes no items"),
        (lambda prices, m, M: max(prices), {}, "give --trading"),
        (lambda values, weights: print(values), {}, "it returned None"),
        (lambda values, weights: "done", {}, "it returned 'done'"),
        (
            lambda prices, L: [at == prices.index(min(prices)) for at in range(len(prices))],
            {"trading": True},
            "it buys",
        ),
    ],
)
def test_what_is_no_algorithm_is_refused(algorithm, flags, words):
    with pytest.raises(InputError, match=words):
        search(algorithm, **flags)


DEMO = np.random.default_rng(0)


class Idle:
    def __init__(self, L, U, rng, seed=None):
        self.ends, self.grand_total = (L, U), 0
        self.generators = random.Random(), np.random.default_rng(), rng

    def offer(self, value, weight):
        self.stamp = time.time()
        amount = max(0, min(weight, zcl([value], [1], *self.ends)[0] - self.grand_total))
        self.grand_total += amount
        return amount

    def demo(self):
        return DEMO.random(), random.random()


def test_generators_that_are_never_drawn_from_do_not_weaken_the_search():
    record = search(Idle, f"0.99*({ZCL})")
    assert record["verdict"] == "refuted" and "mean" not in record["witness"]


@pytest.mark.parametrize(
    "draw",
    [
        lambda seed: np.random.default_rng().random(),
        lambda seed: random.Random().random(),
        lambda seed: DEMO.random(),
        lambda seed: np.random.rand(),
        lambda seed: np.random.default_rng(seed).random(),
    ],
)
def test_a_draw_is_noticed_wherever_it_comes_from(draw):
    def threshold(values, weights, L, U, seed=7):
        least = L * math.exp((1 + math.log(U / L)) * draw(seed) - 1)
        return zcl([U * (value >= least) for value in values], weights, L, U)

    record = search(threshold, f"1.2*({ZCL})", budget=60)
    assert record["verdict"] == "tested" and "mean" in record["witness"]


@pytest.mark.parametrize(
    ("use", "sources"),
    [
        (lambda: np.random.default_rng().random(), {"entropy"}),
        (lambda: np.random.default_rng().spawn(1), {"entropy"}),
        (lambda: np.random.RandomState().rand(), {"entropy"}),
        (lambda: np.random.default_rng(), set()),
        (lambda: np.random.Generator(np.random.MT19937()), set()),
    ],
)
def test_an_idle_generator_nearby_is_not_taken_for_the_new_one(use, sources):
    def run(idle):
        made = use()
        return made, idle

    idle = np.random.default_rng(0)
    with Chance(run) as chance:
        run(idle)
    assert chance.sources.keys() == sources


def test_a_variable_of_the_users_is_not_taken_for_numpys_seeding():
    def run(k=128):
        return [os.urandom(2)] * k

    with Chance(run) as chance:
        run()
    assert chance.sources.keys() == {"entropy"}


class Touchy:
    def __eq__(self, *_):
        raise RuntimeError

    __len__ = __iter__ = __float__ = __bool__ = __repr__ = __eq__
    broken = property(__eq__)


ODD = {
    "complex": lambda weights: [1j * weight for weight in weights],
    "matrix": lambda weights: np.zeros((len(weights), 2, 2)),
    "text array": lambda weights: np.array(["a"] * len(weights)),
    "endless": lambda weights: itertools.repeat(None),
    "huge": lambda weights: (10**400, [10**400] * len(weights), math.inf, math.nan, Decimal("sNaN")),
    "odd keys": lambda weights: {(1, 2): [], None: {}, 1.5: np.float64, "#": len},
    "touchy": lambda weights: (Touchy(), [Touchy()] * len(weights)),
    "circular": lambda weights: (loop := [None]).append(loop) or loop,
}


@pytest.mark.parametrize("name", ODD)
def test_a_result_that_means_nothing_is_refused_whatever_it_is(name):
    class Stepping:
        def __init__(self):
            self.kept = Touchy()

        def step(self, price, size):
            self.kept = ODD[name]([size])
            return self.kept

    for algorithm in (Stepping, lambda prices, sizes: ODD[name](sizes)):
        with pytest.raises(InputError):
            search(algorithm)
