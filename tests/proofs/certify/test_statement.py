"""The sentence says what the theorem assumes, and no altered record replays with another sentence."""

import copy
import gzip
import json
import random
from functools import reduce
from operator import getitem
from pathlib import Path

import pytest

import okpverify
from okpverify.checking.replay.certifications import recheck_certification
from okpverify.checking.replay.findings import Replay
from okpverify.evidence.commands import identity
from okpverify.evidence.results import document
from okpverify.evidence.schema import damage_in
from okpverify.evidence.sentences import sentence_of
from okpverify.model.bound import Bound
from okpverify.problems.setting import Setting
from okpverify.proofs import certify as certifier

RELEASED = Path(__file__).with_name("first-release.json.gz")
"""A results file from before records held a sentence. Its `hedge.py` is the class `Hedge` below."""


class Hedge:
    """It takes whatever fits, unless the prediction is above the range."""

    def __init__(self, U, prediction):
        self.room, self.is_wary = 1.0, prediction > U

    def offer(self, value, weight):
        amount = 0.0 if self.is_wary else min(weight, self.room)
        self.room -= amount
        return amount


class Whole:
    room = 1.0

    def offer(self, value, weight):
        if weight > self.room:
            return False
        self.room -= weight
        return True


class Leaky:
    """It forgets to count items within one band of weights."""

    room = 1.0

    def offer(self, value, weight):
        if weight > self.room:
            return False
        self.room -= 0 if 2e-7 < weight < 3e-7 else weight
        return True


@pytest.fixture(scope="module", autouse=True)
def short_searches():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("okpverify.api.certify._BUDGETS", {"proved": 50, "open": 50, "tie": 50})
        yield


def certified(algorithm, **flags):
    return json.loads(json.dumps(okpverify.certify(algorithm, **flags)))


def failures(record, use_solver=True):
    recheck_certification(record, use_solver, found := Replay())
    return found.failures


@pytest.fixture(scope="module")
def fixed():
    return certified("pp-b", range=(1, 4), prediction=3)


@pytest.fixture(scope="module")
def untrusted():
    return certified(Hedge, range=(1, 4), prediction=3, untrusted=True, bound="U/L")


@pytest.fixture(scope="module")
def arbitrary():
    return certified("pp-a")


def test_the_sentence_names_each_hypothesis(fixed, untrusted, arbitrary):
    assert fixed["statement"] == (
        "pp-b is feasible and meets 2 on every nonempty input of any length, with values in [1, 4], with "
        "divisible items of any positive weight, for the prediction 3, if the prediction is correct (in real "
        "arithmetic, allowing a relative 1e-6 on the bound and 1e-9 on the amounts)."
    )
    assert "for the prediction 3, right or wrong" in untrusted["statement"]
    assert "any positive values" in arbitrary["statement"]
    assert "for every positive prediction, if the prediction is correct" in arbitrary["statement"]


@pytest.mark.parametrize("command", ["certify", "prove"])
def test_the_terminal_and_the_report_print_the_saved_sentence(cli, command):
    done = cli(command, "pp-n", "--range", 1, 4, "--prediction", 2, "--max-weight", 0.5, "--out", "out")
    results = json.loads(Path("out/results.json").read_text())
    [sentence] = [record["statement"] for record in results["certifications"] + results["searches"]]
    assert "of positive weight up to 0.5, for strict = false, for the prediction 2" in sentence
    assert sentence in done.out.splitlines()[0]
    assert sentence in Path("out/index.html").read_text()


def test_an_untrusted_prediction_may_lie_outside_the_range():
    flags = {"range": (1, 4), "untrusted": True, "bound": "U/L"}
    record = okpverify.certify(Hedge, **flags)
    assert record["verdict"] != "proved"
    assert "meets" not in record["statement"]
    assert "for every positive prediction, right or wrong" in record["statement"]
    assert float(okpverify.prove(Hedge, items=1, **flags)["witness"]["setting"]["prediction"]) > 4
    trusted = okpverify.certify(Hedge, range=(1, 4), bound="U/L")
    assert trusted["verdict"] == "proved"
    assert "for every prediction in [1, 4], if the prediction is correct" in trusted["statement"]


def test_small_items_are_given_their_weight_and_heavier_ones_must_not_overfill():
    flags = {"range": (1, 4), "small_items": True, "bound": "U/L"}
    assert "whole items of positive weight up to 1e-8" in okpverify.certify(Whole, **flags)["statement"]
    assert "whole items of positive weight up to 0.001" in okpverify.prove(Whole, **flags)["statement"]
    leaky = okpverify.certify(Leaky, **flags)
    assert leaky["verdict"] != "proved"
    assert leaky["statement"] is None
    assert okpverify.certify(Leaky, max_weight="1e-7", **flags)["verdict"] == "proved"


def places(part, path=()):
    """Yields the path to each field, at any depth."""
    keys = part if isinstance(part, dict) else range(len(part)) if isinstance(part, list) else ()
    for key in keys:
        yield (*path, key)
        yield from places(part[key], (*path, key))


REMOVED = object()
WORDS = {"open_prediction": ["point", "interval"], "verdict": ["unknown", "refuted"], "algorithm": ["pp-n"]}


FLAGS = {"untrusted": True, "integral": True, "trading": True, "max_weight": "0.5", "range": ["1", "9"]}
NEAR = [(), ("certificate",), ("certificate", "plan"), ("setting",), ("setting", "range")]


def alterations(record, path):
    value = reduce(getitem, path, record)
    others = [REMOVED, None, 0, "0", *WORDS.get(path[-1], [])]
    if isinstance(value, bool):
        return [*others, not value]
    if isinstance(value, int | float):
        return [*others, value + 1, value - 1]
    return [*others, "1", f"{value}0"] if isinstance(value, str) else [*others, [], {}]


def altered(record, path, value):
    forged = copy.deepcopy(record)
    holder = reduce(getitem, path[:-1], forged)
    if value is REMOVED:
        del holder[path[-1]]
    else:
        holder[path[-1]] = value
    return forged


def said(record):
    return sentence_of(record), record["verdict"], record["lower"], record["upper"]


@pytest.mark.parametrize("name", ["fixed", "untrusted", "arbitrary"])
def test_with_any_one_field_altered_replay_fails_or_the_statement_is_unchanged(name, request):
    """Every field near the top is altered in every way, and a sample of the deeper ones in one way."""
    record, rng = request.getfixturevalue(name), random.Random(name)
    assert failures(record) == []
    paths = list(places(record))
    near = [path for path in paths if path[:-1] in NEAR]
    trials = [(path, other) for path in near for other in alterations(record, path)]
    trials += [(path, rng.choice(alterations(record, path))) for path in rng.sample(paths, 60)]
    trials += [(("setting", key), value) for key, value in FLAGS.items()]
    caught = 0
    for path, value in trials:
        forged = altered(record, path, value)
        if damage_in(document(certifications=[forged])) or failures(forged, use_solver=False):
            caught += 1
        else:
            assert said(forged) == said(record), (path, value)
            assert forged["setting"] == record["setting"], (path, value)
    assert len(trials) / 2 < caught < len(trials)


def forged_consistently(record):
    """Writes the obligations, the command and the sentence again, as a careful forger would."""
    setting, bound = Setting.of(**record["setting"]), record["bound_expression"]
    _, certificate = certifier.records.rebuilt(record["certificate"], setting, Bound(bound))
    record["certificate"]["obligations"] = certifier.records.spelled_obligations(certificate.obligations)
    return certifier.records.sealed(record | identity("certify", record["algorithm"], setting, {}, bound))


def test_an_upper_end_of_0_is_no_proof(fixed):
    record = copy.deepcopy(fixed) | {"upper": 0}
    record["certificate"]["plan"]["upper"] = "0"
    assert "obligations" in failures(record)[0]["cause"]
    assert "z3 answers sat" in failures(forged_consistently(record))[0]["cause"]


@pytest.mark.parametrize("free", ["point", "interval", None])
def test_a_fixed_prediction_cannot_be_relabelled_as_open(free):
    record = certified("mix", range=(1, 4), prediction=1, untrusted=True, params={"inner": "pp-b"})
    del record["setting"]["prediction"]
    record["certificate"]["open_prediction"] = free
    assert failures(record)
    assert failures(forged_consistently(record))


def test_the_sentence_of_prove_is_rechecked(cli):
    cli("prove", "pp-b", "--range", 1, 4, "--items", 1, "--out", "out")
    file = Path("out/results.json")
    assert cli("replay", file, "--strict").code == 0
    file.write_text(file.read_text().replace("if the prediction is correct", "right or wrong"))
    assert cli("replay", file, "--no-solver").code == 1


def test_records_of_the_first_release_replay_and_say_only_what_they_proved(cli):
    Path("results.json").write_bytes(gzip.decompress(RELEASED.read_bytes()))
    found = cli("replay", "results.json", "--json").json
    assert (found["status"], found["rechecked"]["certifications"]) == ("passed", 3)
    results = json.loads(Path("results.json").read_text())
    for record in results["certifications"][0], results["searches"][0]:
        assert "meets U/L on every nonempty input" in sentence_of(record)
        assert "for predictions within [1, 4]" in sentence_of(record)
    widened = results["certifications"][0]
    widened["certificate"]["beyond_range"] = True
    assert failures(certifier.records.sealed(widened))


def test_a_sellers_certificate_and_one_in_two_parts_still_replay():
    """Release f20079b saved these. That of `mix` calls an unknown after a plan that was tried before it."""
    records = json.loads(gzip.decompress(RELEASED.with_name("released-certifications.json.gz").read_bytes()))
    assert [failures(record, use_solver=False) for record in records] == [[], []]


def test_two_unknowns_cannot_be_given_one_name():
    def obligation(first, second):
        return {"name": "", "answer": "unsat", "smtlib": f"(assert (< {first} {second}))"}

    assert certifier.records.is_same(obligation("a!1", "b!2"), obligation("c!1", "a!2"))
    assert not certifier.records.is_same(obligation("a!1", "b!2"), obligation("a!1", "a!1"))
    assert not certifier.records.is_same(obligation("a", "b"), obligation("b", "a"))
