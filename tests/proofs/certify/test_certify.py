"""`certify` from end to end: what it proves, what it shows, and what `replay` makes of its record."""

import ast
import copy
import json
import math
import shlex
from pathlib import Path

import pytest

import okpverify
from okpverify.checking.replay.certifications import recheck_certification
from okpverify.checking.replay.findings import Replay
from okpverify.report.thresholds import threshold_figure

HERE = Path(__file__).resolve().parent
EXAMPLES = HERE.parents[2] / "examples"
TIERS = f"{EXAMPLES / 'certified.py'}:Tiers"
WHOLE_ITEMS = "100 * (exp((1 + ln(U/L))/100) - 1) * exp((1 + ln(U/L))/100)"
"""What whole items of weight 1/100 cost ZCL, to within 0.02%."""


def documented(file, *names):
    for part in ast.parse(file.read_text()).body:
        flags = (ast.get_docstring(part) or "").splitlines()[-1:] if hasattr(part, "name") else []
        if flags and flags[0].startswith("--") and (part.name in names or not names):
            yield pytest.param(f"{file}:{part.name}", shlex.split(flags[0]), id=part.name)


@pytest.fixture(autouse=True)
def short_searches(monkeypatch):
    monkeypatch.setattr("okpverify.api.certify._BUDGETS", {"proved": 150, "open": 1000, "tie": 1000})
    monkeypatch.setattr("okpverify.report.renewal.renew", lambda *_: None)


@pytest.mark.parametrize(
    ("target", "flags"),
    [
        *documented(HERE / "spellings.py"),
        *documented(EXAMPLES / "certified.py", "one_way", "one_max"),
        *documented(EXAMPLES / "sound.py", "IntervalThreshold", "Hedged"),
        ("mix", ["--range", "1", "20", "--prediction", "4", "--param", "inner=pp-b"]),
        ("zcl", ["--range", "1", "10", "--integral", "--max-weight", "0.01", "--bound", WHOLE_ITEMS]),
    ],
)
def test_sound_rules_are_proved(cli, target, flags):
    done = cli("certify", target, *flags, "--json")
    assert (done.code, done.json["verdict"]) == (0, "proved"), done.json["reason"]
    assert float(done.json["lower"]) <= done.json["upper"] <= (done.json["bound"] or math.inf) * (1 + 1e-6)


def test_a_curved_threshold_is_enclosed_within_a_fifth_of_a_percent():
    class Root:
        filled = 0.0

        def offer(self, value, weight):
            amount = max(0.0, min(weight, math.sqrt(value / 4) - self.filled))
            self.filled += amount
            return amount

    record = okpverify.certify(Root, range=(1, 4))
    ratio = max(6 * v / (v**1.5 + 2) for v in (1 + at / 1000 for at in range(3001)))
    assert record["lower"] <= ratio <= record["upper"] <= 1.002 * record["lower"]
    assert record["threshold"]["worst"]["value"] == pytest.approx(4 ** (2 / 3), rel=0.05)


def test_it_says_why_in_the_users_own_names(cli):
    done = cli("certify", f"{EXAMPLES / 'sound.py'}:Prebuying", "--bound", "1 + min(1, omega)", "--verbose")
    assert "is between 2 (a witness) and 2 (proved for inputs of any length)" in done.out
    assert "real arithmetic" in done.out
    assert any("critical * filled" in line and "[weight_above]" in line for line in done.out.splitlines())


def test_a_bound_that_is_missed_by_a_hair_is_refuted_and_the_proof_is_kept():
    record = okpverify.certify(TIERS, range=(1, 100), bound="0.9999 * 100/7.6")
    assert (record["verdict"], record["violation"]) == ("refuted", "ratio")
    assert record["upper"] == pytest.approx(100 / 7.6, rel=1e-6)
    assert rechecked(record).failures == []


def test_the_time_limit_gives_unknown():
    record = okpverify.certify(f"{EXAMPLES / 'certified.py'}:SquareRoot", range=(1, 100), seconds=0.01)
    assert (record["verdict"], record["upper"], record["stopped"]) == ("unknown", None, "seconds")


@pytest.mark.parametrize(
    ("flags", "word"),
    [
        (("zcl",), "--range"),
        (("zcl", "--range", 1, 2, "--seconds", 0), "seconds"),
        (("pp-b", "--bound", "U"), "'U'"),
    ],
)
def test_bad_usage(cli, flags, word):
    assert cli("certify", *flags).refused(word)


@pytest.fixture(scope="module")
def record():
    return json.loads(json.dumps(okpverify.certify(TIERS, range=(1, 100), bound="100/7.6")))


def rechecked(record):
    recheck_certification(record, True, found := Replay())
    return found


def test_replay_needs_no_code(record, monkeypatch):
    monkeypatch.setattr("okpverify.usercode.loader.source.Source.load", None)
    found = rechecked(record)
    assert found.failures == []
    assert found.rechecked["obligations, by z3"] == len(record["certificate"]["obligations"]) > 20


def lower_the_upper_end(record):
    record["upper"], record["certificate"]["plan"]["upper"] = 13.0, "13"


def change_the_step(record):
    rows = record["certificate"]["expressions"]
    rows[rows.index("20")] = "30"


def forge_consistently(record):
    """The obligations are those of the altered plan, so only the solver can tell."""
    from okpverify.problems.setting import Setting
    from okpverify.proofs import certify as certifier

    lower_the_upper_end(record)
    _, certificate = certifier.records.rebuilt(record["certificate"], Setting.of(**record["setting"]), None)
    record["certificate"]["obligations"] = certifier.records.spelled_obligations(certificate.obligations)


@pytest.mark.parametrize(
    "tamper",
    [
        lambda record: record.update(upper=13.0),
        lambda record: record.update(lower=13.1),
        lambda record: record.update(bound_expression="13"),
        lambda record: record.update(certificate=None),
        lambda record: record.update(digest="0" * 64),
        lambda record: record["setting"].update(range=["1", "200"]),
        lambda record: record["invariant"].pop(),
        lambda record: record["certificate"]["obligations"].pop(5),
        lambda record: record["certificate"]["obligations"][5].update(smtlib="(assert false)\n(check-sat)\n"),
        lambda record: record["certificate"]["plan"]["parts"].clear(),
        lower_the_upper_end,
        change_the_step,
        forge_consistently,
    ],
)
def test_a_tampered_record_fails(record, tamper):
    tamper(forged := copy.deepcopy(record))
    assert rechecked(forged).failures


def test_the_figure_shows_the_threshold_beside_the_optimal_one(record):
    code, optimal, worst = threshold_figure(record)["series"]
    assert {(0.4, 1), (0.4, 4), (0.7, 20), (1, 100)} <= set(zip(code["x"], code["y"], strict=True))
    assert (optimal["y"][0], optimal["y"][-1]) == (1, pytest.approx(100))
    assert (worst["x"], worst["y"]) == ([pytest.approx(1)], [pytest.approx(100)])
