"""The trials in floats, and the failures of a cross-check, in `search`, `prove` and `certify`."""

import json
import shlex
from fractions import Fraction
from pathlib import Path

import pytest

import okpverify
from okpverify.adversaries import search
from okpverify.adversaries.search.driver import Driver
from okpverify.adversaries.search.floats.trials import Inputs
from okpverify.evidence.searches import recheck_search
from okpverify.model.items import make_items
from okpverify.model.optimum import fractional_optimum
from okpverify.problems.setting import Setting
from okpverify.usercode import guard, load_algorithm

PROGRAMS = """
class Greedy:
    def __init__(self):
        self.room = 1.0

    def offer(self, value, weight):
        amount = min(weight, self.room)
        self.room -= amount
        return amount

class Divides:
    def __init__(self, L):
        self.floor, self.room = L, 1.0

    def offer(self, value, weight):
        profit = value * weight
        amount = min(weight, self.room) if profit / weight >= self.floor else 0.0
        self.room -= amount
        return amount

class Allows(Divides):
    def __init__(self, L):
        self.floor, self.room = L * (1 - 1e-12), 1.0

class Compounds(Greedy):
    interest = 1.0

    def offer(self, value, weight):
        self.interest = (self.interest**0.5 * 1.01) ** 2
        return super().offer(value, weight)

class RunsOut(Greedy):
    seen = 0

    def offer(self, value, weight):
        self.seen += 1
        assert self.seen <= 100_000
        return super().offer(value, weight)

class Waits:
    used = 0.0

    def offer(self, value, weight):
        amount = min(weight, 1 - self.used)
        self.used += amount
        while 0 < 1 - self.used < 1e-13:
            pass
        return amount

class HangsLate(Greedy):
    seen = 0

    def offer(self, value, weight):
        self.seen += 1
        while self.seen > 5:
            pass
        return super().offer(value, weight)

class Unbooked:
    used = 0.0

    def offer(self, value, weight):
        fits = self.used + weight <= 1
        if fits and not 1e-7 < weight < 1e-6:
            self.used += weight
        return fits

def peeks(values, weights):
    greedy, first = Greedy(), values[0]
    return [greedy.offer(value, weight) for value, weight in zip(values, weights)]
"""
SPAN = {"range": (7, 21)}


@pytest.fixture(autouse=True)
def programs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(guard, "CALL_SECONDS", 2.0)
    Path("rules.py").write_text(PROGRAMS)


def tried(name, **flags):
    setting = Setting.of(**(SPAN | flags))
    code = load_algorithm(f"rules.py:{name}").readings(setting, ())[0]
    return search.try_floats_on(code, setting, "U/L", None, {}, 600)


def kinds(findings):
    return [(one["scope"], one["violation"], one.get("trial")) for one in findings]


@pytest.mark.parametrize(
    ("name", "flags", "violation", "trial"),
    [
        ("Divides", {}, "ratio", "tie"),
        ("Compounds", {}, "crash", "long run"),
        ("Waits", {}, "crash", "fill"),
        ("Unbooked", {"small_items": True}, "capacity", "light items"),
        ("peeks", {}, "crash", "empty input"),
    ],
)
def test_each_kind_of_trial_finds_its_fault(name, flags, violation, trial):
    found = tried(name, **flags)
    assert (kinds(found.rounding), found.fault) == ([("rounding", violation, trial)], None)


@pytest.mark.parametrize("name", ["Greedy", "Allows"])
def test_sound_code_is_not_accused_of_noise(name):
    found = tried(name)
    assert (found.rounding, found.fault) == ([], None)


def test_a_fault_that_exact_weights_show_too_refutes():
    record = okpverify.search("rules.py:RunsOut", bound="U/L", budget=100, **SPAN)
    assert (record["verdict"], kinds(record["findings"])) == ("refuted", [("general", "crash", None)])
    assert len(record["witness"]["items"]) == 100_001


@pytest.mark.parametrize(
    "flags",
    [
        {"prediction": 11},
        {"interval": (9, 13), "max_weight": "1/30"},
        {"prediction": 50, "untrusted": True},
        {"prediction": 11, "trading": True},
    ],
)
def test_every_trial_is_legal(flags):

    setting = Setting.of(**(SPAN | flags))
    trials = [*Inputs(setting).short(), Inputs(setting).long(240)]
    played = [
        batches for one in trials for each in (one, one.twin()) if (batches := each.batches(setting, 1))
    ]
    assert played
    for batches in played:
        items = make_items(item for item, copies in batches for _ in range(copies))
        setting.check_items(items)
        assert setting.untrusted or setting.predicts(fractional_optimum(items).critical_value)


@pytest.mark.parametrize(
    ("command", "verdict"),
    [("search --budget 100 --jobs 1", "tested"), ("prove --items 1", "bounded"), ("certify", "proved")],
)
def test_each_command_shows_a_tie_first_with_a_witness_that_repeats(cli, command, verdict):
    done = cli(*command.split(), "rules.py:Divides", "--range", 7, 21, "--bound", "U/L", "--out", "o")
    first, second = done.out.splitlines()[:2]
    assert (done.code, first.split(":")[0], second.split(":")[0]) == (0, verdict, "rounding")
    *_, play = (shlex.split(line)[3:] for line in done.out.splitlines() if line.startswith("Play it"))
    assert cli(*play, "--json").json["ratio"] == "inf"
    assert cli("replay", "o/results.json").code == 0
    assert "Witness of finding 1" in Path("o/index.html").read_text()


def test_with_no_bound_the_floats_are_held_to_the_upper_end(cli):
    record = cli("certify", "rules.py:Divides", "--range", 7, 21, "--json", "--out", "o").json
    assert kinds(record["findings"]) == [("rounding", "ratio", "tie")]
    assert record["findings"][0]["witness"]["bound_value"] == record["upper"]
    assert cli("replay", "o/results.json").code == 0


def test_prove_says_when_a_finding_is_longer_than_its_statement():
    record = okpverify.prove("rules.py:Compounds", bound="U/L", items=1, **SPAN)
    assert record["verdict"] == "bounded" and "longer than" in record["findings"][0]["reason"]
    recheck_search(json.loads(json.dumps(record)))


def test_a_search_that_meets_a_hang_is_inconclusive_and_shows_a_witness(monkeypatch):
    def hang(*_):
        raise guard.OverdueError("still running")

    monkeypatch.setattr(Driver, "_search", hang)
    record = okpverify.search("rules.py:Waits", bound="U/L", **SPAN)
    assert (record["verdict"], kinds(record["findings"])) == ("unknown", [("rounding", "crash", "fill")])
    recheck_search(record)
    with pytest.raises(okpverify.InputError, match="still running"):
        okpverify.search("rules.py:Greedy", bound="U/L", **SPAN)


def test_a_hang_in_the_cross_check_is_not_discarded():
    record = okpverify.prove("rules.py:HangsLate", bound="U/L", items=1, returns="amounts", **SPAN)
    assert record["verdict"] == "unknown" and "still running" in record["reason"]


@pytest.mark.parametrize("is_wrong", [lambda told: told > 21_000, lambda told: told < 0.1])
def test_an_untrusted_prediction_may_lie_far_outside_the_range(is_wrong):
    class Sulks:
        def __init__(self, prediction):
            self.room = 0.0 if is_wrong(prediction) else 1.0

        def offer(self, value, weight):
            amount = min(weight, self.room)
            self.room -= amount
            return amount

    record = okpverify.search(Sulks, bound="U/L", untrusted=True, budget=1000, **SPAN)
    assert record["verdict"] == "refuted" and is_wrong(Fraction(record["witness"]["setting"]["prediction"]))
