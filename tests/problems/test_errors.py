"""Bounds that name `critical` or `error`, and the promises `--error` and `--critical`."""

import math
from fractions import Fraction

import pytest

import okpverify
from okpverify.evidence.searches import recheck_search
from okpverify.evidence.witness import EvidenceError
from okpverify.model.bound import Bound
from okpverify.model.items import make_items
from okpverify.problems.judge import judge
from okpverify.problems.setting import Setting

TOLD = {"range": (1, 100), "prediction": 10}
FLAGS = ("--range", 1, 100, "--prediction", 10)
ROBUSTNESS = 2 * (1 + math.log(100))


class Seller:
    """It sells at half the prediction, so its ratio is the highest price over 1 if that is never reached."""

    def __init__(self, prediction):
        self.least, self.left = prediction / 2, 1.0

    def offer(self, value, weight):
        amount = self.left if value >= self.least else 0.0
        self.left -= amount
        return amount


class Buyer:
    def __init__(self, prediction):
        self.most, self.left = 2 * prediction, 1.0

    def offer(self, value, weight):
        amount = self.left if value <= self.most else 0.0
        self.left -= amount
        return amount


def searched(algorithm, bound=None, **options):
    record = okpverify.search(algorithm, bound=bound, budget=300, method="adaptive", **options)
    recheck_search(record)
    return record


@pytest.mark.parametrize(
    ("options", "promised"),
    [
        ({"prediction": 10}, (10, 10)),
        ({"prediction": 10, "untrusted": True}, None),
        ({"prediction": 10, "untrusted": True, "error": 3}, (Fraction(10, 3), 30)),
        ({"interval": (4, 6), "error": 2}, (2, 12)),
        ({"prediction": 10, "critical": 9}, (9, 9)),
        ({"critical": 9}, (9, 9)),
        ({"error": 2}, None),
    ],
)
def test_the_setting_says_what_is_promised(options, promised):
    setting = Setting.of(**options)
    assert setting.promised == promised
    assert Setting.of(**setting.to_json()) == setting
    assert not setting.variables().keys() & {"error", "critical"}


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--error", "0.5"), "at least 1"),
        (("--error", 2, "--critical", 9), "not both"),
        (("--critical", 200), "outside the range"),
        (("--critical", 0), "positive"),
    ],
)
def test_a_promise_that_makes_no_sense_is_refused(cli, flags, cause):
    assert cli("search", "mix", *FLAGS, *flags).refused(cause)


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"prediction": 10}, Fraction(5, 2)),
        ({"prediction": 2}, 2),
        ({"interval": (3, 5)}, 1),
        ({"interval": (1, 2)}, 2),
        ({"prediction": 10, "params": {"error": 7}}, 7),
        ({"prediction": 10, "trading": True}, 2),
        ({"prediction": 10, "buying": True}, 10),
    ],
)
def test_the_judge_measures_the_error(options, error):
    items = make_items([(1, 1), (4, 1), (20, 1 if options.keys() & {"trading", "buying"} else "1/2")])
    assert judge(items, [0, 0, 0], Setting.of(**options), Bound("error")).bound == error


def test_run_holds_a_wrong_prediction_to_a_bound_in_the_error():
    def verdict(bound, items=((9, 1),), **options):
        return okpverify.run("mix", list(items), bound=bound, **TOLD, **options)["verdict"]

    assert verdict("3") == "tested"
    assert verdict("3*error") == verdict("critical/3") == verdict("3", error=2) == "refuted"
    assert verdict("3*error", error="1.1") == verdict("3*error", []) == "tested"
    with pytest.raises(okpverify.InputError, match="the error is infinite"):
        okpverify.run("pp-b", [(0, 1)], bound="3*error", prediction=10)


@pytest.mark.parametrize(("critical", "ratio"), [(10, 2.948), (9, ROBUSTNESS)])
def test_mix_falls_off_a_cliff(critical, ratio):
    record = okpverify.certify("mix", critical=critical, **TOLD)
    assert record["verdict"] == "proved"
    assert f"if the critical value is {critical}" in record["statement"]
    assert record["witness"]["critical_value"] == critical
    assert record["lower"] <= record["upper"]
    assert record["lower"] == pytest.approx(ratio, rel=2e-3)


def test_the_lower_end_is_the_highest_ratio_even_if_a_lower_one_meets_the_bound_too():
    record = okpverify.certify("mix", params={"trust": "0.8"}, **TOLD)
    assert "omega" in record["bound_expression"]
    assert record["lower"] == pytest.approx(record["upper"], rel=0.01)


def test_search_finds_the_cliff_unless_the_prediction_is_promised_correct():
    record = searched("mix", "3*error", **TOLD)
    assert record["verdict"] == "refuted"
    assert "--untrusted" in record["command"]
    assert record["ratio"] / record["bound"] > 0.95 * ROBUSTNESS / 3
    assert searched("mix", "3*error", error=1, **TOLD)["verdict"] == "tested"


def test_a_witness_beyond_the_promised_error_fails_replay():
    record = searched("pp-b", "3", error=2, **TOLD)
    assert record["verdict"] == "refuted"
    for part in (record, record["witness"], record["smallest"]):
        part["setting"]["error"] = "1"
    with pytest.raises(EvidenceError):
        recheck_search(record)


@pytest.mark.parametrize(("trader", "side"), [(Seller, "trading"), (Buyer, "buying")])
def test_each_tool_knows_where_a_traders_promise_ends(trader, side):
    def verdicts(bound, **promise):
        options = {"bound": bound, side: True, **TOLD, **promise}
        return [tool(trader, **options)["verdict"] for tool in (searched, okpverify.prove)]

    assert verdicts("2*error", error=2) == ["tested", "bounded"]
    assert verdicts("1.9*error", error=2) == ["refuted", "refuted"]
    assert verdicts("4", error="2.1") == ["refuted", "refuted"]


def test_certify_proves_a_bound_only_if_it_holds_at_every_promised_critical_value(cli):
    def certified(bound, *flags):
        return cli("certify", "zcl", *FLAGS, "--bound", bound, *flags, "--json").json

    record = certified("5.61*error", "--error", 2)
    assert "correct to within a factor of 2" in record["statement"]
    assert record["verdict"] == certified("0.281*critical", "--critical", 20)["verdict"] == "proved"
    assert certified("0.281*critical", "--error", 2)["verdict"] == "refuted"
    assert cli("replay", "reports/latest").code == 0
