import ast
import copy
import json
import pickle
import shlex
import time
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import okpverify
from okpverify.adversaries.search import deadline, search
from okpverify.evidence.searches import recheck_search
from okpverify.evidence.witness import EvidenceError
from okpverify.problems.setting import Setting
from okpverify.usercode import guard, load_algorithm

SCOPED = Path(__file__).with_name("scoped.py")
ALPHA = "1 + ln(U/L)"
CASES = {
    node.name: ast.get_docstring(node).partition("--")[::2]
    for node in ast.parse(SCOPED.read_text()).body
    if isinstance(node, ast.ClassDef | ast.FunctionDef) and not node.name.startswith("_")
}


def searched(cli, name, *more):
    flags = shlex.split("--" + CASES[name][1])
    return cli("search", f"{SCOPED}:{name}", *flags, "--budget", 400, "--jobs", 1, *more)


@pytest.mark.parametrize("name", CASES)
def test_each_fault_is_found_once_with_its_scope(cli, name):
    done, expected = searched(cli, name, "--json"), CASES[name][0].split()
    assert [f"{one['violation']}/{one['scope']}" for one in done.json["findings"]] == expected
    assert done.code == any(not one.endswith("rounding") for one in expected)
    recheck_search(done.json)


def test_each_finding_is_shown_with_a_command_that_plays_it_and_stale_files_go(cli):
    Path("m.py").write_text(SCOPED.read_text())
    flags = [
        "m.py:ThreeFaults",
        "--range",
        1,
        100,
        "--bound",
        ALPHA,
        "--budget",
        200,
        "--jobs",
        1,
        "--out",
        "o",
    ]
    printed = cli("search", *flags).out
    assert printed.index("1. general: it crashes") < printed.index("3. edge: it crashes")
    plays = [shlex.split(line)[3:] for line in printed.splitlines() if line.startswith("Play it")]
    assert [cli(*words, "--json").json["violation"] for words in plays] == ["crash", "ratio", "crash"]
    assert len(list(Path("o").glob("search-*"))) == 5
    Path("m.py").write_text(SCOPED.read_text() + "ThreeFaults = _Split\n")
    assert cli("search", *flags).code == 0 and len(list(Path("o").glob("search-*"))) == 1


def test_small_items_say_which_weights_were_tried_and_a_run_reaches_the_same_verdict(cli):
    printed = searched(cli, "OnePercentTimid").out
    assert "Weights tried: at most 1/128, 1/1024, 1/4096, 1/16384" in printed
    (words,) = [shlex.split(line)[3:] for line in printed.splitlines() if line.startswith("Play it")]
    assert cli(*words).code == 1
    items = [(1, "1/6")] * 6 + [("2.3", "1/6")] * 6
    for claim, verdict in (({"integral": True}, "refuted"), ({"small_items": True}, "tested")):
        run = okpverify.run(f"{SCOPED}:Textbook", items, range=(1, 100), bound=5.7, **claim)
        assert run["verdict"] == verdict and run["ratio"] > 5.7


def test_a_run_forgives_float32():
    items = [(1 + 76 * step / 40, 0.9) for step in range(41)]
    records = [okpverify.run(f"{SCOPED}:in_float32", items[start:], range=(1, 77)) for start in range(8)]
    assert {record["verdict"] for record in records} == {"tested"}
    assert max(record["used"] for record in records) > 1 + 1e-9


def test_with_no_bound_an_infinite_ratio_is_said_first(cli):
    printed = cli("search", f"{SCOPED}:StrictAndEager", "--range", 1, 9, "--budget", 300, "--jobs", 1).out
    verdict, scope, rest = printed.splitlines()[:3]
    assert verdict.startswith("infinite ratio") and "exactly L" in scope and "worst ratio was 3.2" in rest


def test_a_search_for_the_first_fault_ends_there_but_not_at_rounding():
    def first(name, **setting):
        algorithm, bound = load_algorithm(f"{SCOPED}:{name}"), "1.001*(1 + ln(U/L))"
        return search(algorithm, Setting.of(**setting), bound, budget=700, thorough=False)

    strict = first("StrictAndEager", range=(1, 9))
    assert (strict["ratio"], strict["stopped"]) == ("inf", "found") and "findings" not in strict
    assert first("in_float32", range=(1, 77))["verdict"] == "tested"


def test_a_search_can_be_aimed():
    class Superstitious:
        room = 1.0

        def offer(self, value, weight):
            amount = min(weight, self.room) * (value != 13.0131313)
            self.room -= amount
            return amount

    def verdict(**hints):
        setting = Setting.of((1, 20))
        return search(load_algorithm(Superstitious), setting, "U/L", budget=200, **hints)["verdict"]

    assert verdict() == "tested"
    assert verdict(aims=[13.0131313]) == verdict(starts=[[(13.0131313, 1)]]) == "refuted"


@pytest.fixture(scope="module")
def records():
    def record(name, **options):
        return okpverify.search(f"{SCOPED}:{name}", range=(1, 77), bound=ALPHA, budget=300, **options)

    return {
        "several": record("ThreeFaults"),
        "limit": record("OnePercentTimid", small_items=True),
        "rounding": record("in_float32"),
    }


@pytest.mark.parametrize(
    ("kind", "path", "forged"),
    [
        ("several", ["findings"], []),
        ("several", ["findings", 0, "scope"], "vanishing"),
        ("several", ["findings", 1, "violation"], "capacity"),
        ("several", ["findings", 1, "witness", "ratio"], 50.0),
        ("several", ["findings", 1, "witness", "setting", "range"], ["1", "1000"]),
        ("limit", ["witness", "splits", -1, "ratio"], 5.3),
        ("limit", ["witness", "splits"], []),
        ("limit", ["setting", "max_weight"], "1/9999"),
        ("rounding", ["findings", 0, "scope"], "general"),
        ("rounding", ["findings", 0, "precision"], 1e-15),
        ("rounding", ["witness", "precision"], 0.5),
    ],
)
def test_tampering_with_a_finding_is_caught(records, kind, path, forged):
    part = record = json.loads(json.dumps(records[kind]))
    assert "recorded amounts" in " ".join(recheck_search(copy.deepcopy(record)))
    for parent in path[:-1]:
        part = part[parent]
    part[path[-1]] = forged
    with pytest.raises(EvidenceError):
        recheck_search(record)


def test_a_hang_under_hypothesis_is_waited_for_once(monkeypatch):
    class Hangs:
        hangs = 0

        def offer(self, value, weight):
            if 3 < value < 8 and 0.3 < weight < 0.95:
                Hangs.hangs += 1
                time.sleep(60)
            return 0.0

    monkeypatch.setattr(guard, "CALL_SECONDS", 0.5)
    with pytest.raises(okpverify.InputError, match="still running"):
        okpverify.search(Hangs, range=(1, 9), method="hypothesis", returns="amounts")
    assert Hangs.hangs == 1


@settings(max_examples=2)
@given(st.integers(2, 9))
def test_the_hypothesis_searcher_runs_inside_a_users_property(U):
    assert okpverify.assert_competitive("zcl", range=(1, U), budget=150, method="hypothesis")["ratio"] > 1


def test_a_deadline_travels_as_a_duration(monkeypatch):
    sent, now = pickle.dumps(deadline.Deadline(100)), time.monotonic()
    monkeypatch.setattr(deadline.time, "monotonic", lambda: now + 10**6)
    assert 90 < pickle.loads(sent).left <= 100


@pytest.mark.parametrize(("seconds", "played"), [(lambda n: n * 1e-6, 4), (lambda n: n * n * 1e-8, 2)])
def test_long_runs_stop_short_of_what_would_take_minutes(monkeypatch, seconds, played):
    clock, lengths = [0.0], []
    monkeypatch.setattr(deadline.time, "thread_time", lambda: clock[0])
    for length in deadline.paced([1000, 8000, 64_000, 512_000], deadline.NEVER):
        clock[0] += seconds(length)
        lengths.append(length)
    assert len(lengths) == played
