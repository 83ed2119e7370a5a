"""`certify` on buyers, several units, k-search and fares: what it proves, and that it proves no fault."""

import ast
import gzip
import json
import math
import shlex
from fractions import Fraction
from itertools import product
from pathlib import Path
from random import Random

import pytest

import okpverify
from okpverify.checking.replay.certifications import recheck_certification
from okpverify.checking.replay.findings import Replay
from okpverify.model.items import Item
from okpverify.problems.judge import judge
from okpverify.problems.setting import Setting
from okpverify.report.thresholds import threshold_figure

TRADERS = Path(__file__).resolve().parents[3] / "examples" / "known_rules.py"
FLAGS = {
    part.name: shlex.split(text.splitlines()[-1])
    for part in ast.parse(TRADERS.read_text()).body
    if hasattr(part, "name") and (text := ast.get_docstring(part))
}
BUYING = {"range": (1, 100), "buying": True}
SEARCH = {"range": (1, 100), "integral": True, "units": 4, "rate": 1}
BUYERS_RATIO, SELLERS_RATIO = 7.398787308, 4.949953702


@pytest.fixture(autouse=True)
def short_searches(monkeypatch):
    monkeypatch.setattr("okpverify.api.certify._BUDGETS", {"proved": 50, "open": 150, "tie": 150})
    monkeypatch.setattr("okpverify.api.certify._STEPS", 600)
    monkeypatch.setattr("okpverify.api.cross_check.CrossCheck.try_floats", lambda *_, **__: None)
    monkeypatch.setattr("okpverify.report.renewal.renew", lambda *_: None)


def failures_of(record):
    recheck_certification(json.loads(json.dumps(record)), True, found := Replay())
    return found.failures


@pytest.mark.parametrize("name", FLAGS)
def test_a_known_rule_is_proved_and_enclosed_within_a_percent(cli, name):
    done = cli("certify", f"{TRADERS}:{name}", *FLAGS[name], "--json")
    assert (done.code, done.json["verdict"]) == (0, "proved"), done.json["reason"]
    assert done.json["lower"] <= done.json["upper"] <= 1.01 * done.json["lower"]


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("threshold", {**BUYING, "units": "5/2", "prediction": 5}),
        ("threshold", {**SEARCH, "trading": True}),
        ("threshold", {**SEARCH, "buying": True}),
        ("threshold", {"values": "1,2,4"}),
        (
            "advised",
            {
                "range": (1, 100),
                "trading": True,
                "integral": True,
                "untrusted": True,
                "params": {"robustness": 20},
            },
        ),
        ("advised", {"range": (1, 100), "trading": True, "prediction": 100, "params": {"robustness": 8}}),
    ],
    ids=str,
)
def test_a_built_in_rule_keeps_its_guarantee_and_the_proof_replays(name, flags):
    record = okpverify.certify(name, **flags)
    assert (record["verdict"], failures_of(record)) == ("proved", [])
    for side, other in (("buying", "trading"), ("trading", "buying")):
        if record["setting"].get(side):
            relabelled = {key: x for key, x in record["setting"].items() if key != side} | {other: True}
            assert failures_of(record | {"setting": relabelled})


def test_an_early_certificate_of_a_threat_still_replays():
    record = json.loads(gzip.decompress(Path(__file__).with_name("early-threat.json.gz").read_bytes()))
    assert (record["verdict"], failures_of(record)) == ("proved", [])


class Pursuer:
    best = 0.0

    def offer(self, price):
        amount = max(0.0, price - self.best) / (price * 4)
        self.best = max(self.best, price)
        return amount


class Peak:
    best, sold = None, 0.0

    def offer(self, price):
        self.best = price if self.best is None else max(self.best, price)
        before, self.sold = self.sold, (1 + math.log(self.best / 2)) / 4
        return self.sold - before


class Curve:
    sold = 0.0

    def offer(self, price):
        amount = max(0.0, math.sqrt((price - 2) / 18) - self.sold)
        self.sold += amount
        return amount


class OneOrderADay:
    done = 0

    def offer(self, price):
        if self.done == 2 or price < (6, 12)[self.done]:
            return 0.0
        self.done += 1
        return (0.7, 0.3)[self.done - 1]


@pytest.mark.parametrize(("code", "bound"), [(Pursuer, 4), (Peak, 4), (Curve, 4), (OneOrderADay, 3)])
def test_each_kind_of_argument_for_a_seller_replays_and_only_for_its_own_ratio(code, bound):
    record = okpverify.certify(code, returns="amounts", range=(2, 20), trading=True, bound=bound)
    assert (record["verdict"], failures_of(record)) == ("proved", [])
    assert failures_of(record | {"setting": record["setting"] | {"range": ["2", "200"]}})


def buyer(ratio=BUYERS_RATIO, last=1.0, late=math.inf):
    class Buyer:
        bought, days = 0.0, 0

        def offer(self, price):
            if late < math.inf:
                self.days += 1
            if price >= 100 / ratio or self.days > late:
                return 0.0
            target = min(1.0, ratio * math.log((100 - price) / (100 - 100 / ratio))) * last
            amount = max(0.0, target - self.bought)
            self.bought += amount
            return amount

    return Buyer


def searcher(prices, sign=1, late=math.inf):
    class Searcher:
        count, days = 0, 0

        def offer(self, price):
            if late < math.inf:
                self.days += 1
            if self.count == len(prices) or sign * price < sign * prices[self.count] or self.days > late:
                return 0
            self.count += 1
            return 1

    return Searcher


K_MAX = [1 + (SELLERS_RATIO - 1) * (1 + SELLERS_RATIO / 4) ** at for at in range(4)]
SELLING = {**SEARCH, "trading": True, "bound": 4.949954}


@pytest.mark.parametrize(
    ("code", "flags", "violation"),
    [
        (buyer(BUYERS_RATIO * 1.02), {**BUYING, "bound": 7.398788}, "ratio"),
        (buyer(BUYERS_RATIO * 0.98), {**BUYING, "bound": 7.398788}, "ratio"),
        (buyer(last=1.0001), {**BUYING, "bound": 7.5}, "decision"),
        (buyer(late=10**7), {**BUYING, "bound": 7.398788}, None),
        (searcher([*K_MAX[:2], K_MAX[2] * 1.02, K_MAX[3]]), SELLING, "ratio"),
        (searcher([*K_MAX[:3], K_MAX[3] * 0.98]), SELLING, "ratio"),
        (searcher([*K_MAX, 100]), SELLING, "capacity"),
        (searcher(K_MAX, late=10**7), SELLING, None),
        (searcher([12, 10, 7, 4, 1], -1), {**SEARCH, "buying": True, "bound": 20}, "capacity"),
        (searcher([12, 10, 7, 4], -1, late=10**7), {**SEARCH, "buying": True, "bound": 20}, None),
    ],
)
def test_a_faulty_trader_is_never_proved(code, flags, violation):
    record = okpverify.certify(code, returns="amounts", **flags)
    assert record["verdict"] == ("refuted" if violation else "unknown")
    assert record["violation"] == violation
    assert record["upper"] is None or record["upper"] > flags["bound"]


def test_the_printed_k_min_prices_do_not_keep_their_ratio_at_one_unit_a_step():
    record = okpverify.certify(f"{TRADERS}:StoredPriceBuyer", **SEARCH, buying=True, bound=8.150048)
    # Three bargains at 1, a price just above the last threshold, and then the highest.
    last = 100 * (1 - (1 - 1 / 8.150047) * (1 + 1 / (4 * 8.150047)) ** 3)
    assert record["verdict"] == "refuted"
    assert (record["lower"], record["upper"]) == pytest.approx([103 / (3 + last)] * 2, rel=0.005)


@pytest.mark.parametrize("seed", range(8))
def test_the_upper_end_of_a_random_searcher_is_the_worst_ratio_that_the_judge_finds(seed):
    rng, fares = Random(seed), [2, 3, 7, 12]
    side, sign = ("trading", 1) if seed % 2 else ("buying", -1)
    prices = [rng.choice(fares) for _ in range(2)]
    reached = [fare for fare in fares if sign * fare >= sign * prices[0]]
    told = {"prediction": rng.choice(reached)} if seed > 3 else {}
    flags = {side: True, "values": fares, "integral": True, "units": 2, "rate": 1, **told}
    code, setting, worst = searcher(prices, sign), Setting.of(**flags), 0
    for offered in (one for length in range(2, 6) for one in product(fares, repeat=length)):
        if sign * max(sign * price for price in offered) == told.get("prediction", 0) or not told:
            amounts = list(map(Fraction, map(code().offer, offered)))
            items = [Item(Fraction(price), Fraction(1)) for price in offered]
            worst = max(worst, judge(items, amounts, setting, None).ratio)
    record = okpverify.certify(code, returns="amounts", **flags)
    assert worst <= record["upper"] <= worst * (1 + 1e-6)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [({"switching_cost": "1/10"}, "switching cost"), ({"units": 3, "rate": 1}, "rate limit")],
)
def test_other_rules_of_trade_give_unknown_with_a_witness_or_a_refutation(flags, cause):
    record = okpverify.certify("threshold", **BUYING, **flags, bound=50)
    assert (record["verdict"], record["upper"], cause in record["reason"]) == ("unknown", None, True)
    assert (record["lower"] > 7, failures_of(record)) == (True, [])
    assert okpverify.certify("threshold", **BUYING, **flags, bound=5)["verdict"] == "refuted"


@pytest.mark.parametrize(
    "flags",
    [{**BUYING, "units": 3}, {**SEARCH, "buying": True}, {**SEARCH, "trading": True}, {"values": "1,2,4"}],
)
def test_the_figure_of_an_optimal_rule_follows_the_optimal_threshold(flags):
    figure = threshold_figure(okpverify.certify("threshold", **flags))
    code, optimal, _ = figure["series"]
    assert (code["x"][-1], code["y"][0]) == pytest.approx((optimal["x"][-1], optimal["y"][0]), rel=1e-5)
    assert code["y"] == sorted(code["y"], reverse="buying" in flags)
    assert ("bought" in figure["x_label"], "paid" in figure["y_label"]) == ("buying" in flags,) * 2
