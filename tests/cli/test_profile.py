import ast
import json
from fractions import Fraction
from pathlib import Path

import pytest

from okpverify.evidence.profiles import recheck_profile, solved_profile
from okpverify.evidence.witness import EvidenceError
from okpverify.model.optimum import fractional_optimum
from okpverify.problems.setting import Setting

TOLD = ("frontier", "--range", 1, 100, "--prediction", 10)


def test_the_least_c_is_saved_shown_and_replayed_and_its_rule_is_read(cli):
    done = cli(*TOLD, "--profile", "c*error", "--write", "rule.py", "--out", "out")
    assert done.code == 0
    assert done.out.startswith("The least c is 2.800. No algorithm, even a randomized one, does better.\n")
    [record] = json.loads(Path("out/results.json").read_text())["profiles"]
    assert record["lower"] < record["scale"] == 2.8 < record["upper"] <= 1.001 * record["lower"]
    assert "ramps to 10 and jumps to 100" in Path("out/index.html").read_text("utf-8")
    replayed = cli("replay", "out", "--no-solver", "--strict", "--jobs", 1, "--json")
    assert (replayed.code, replayed.json["rechecked"]) == (0, {"profiles": 1})
    imports = [
        part for part in ast.walk(ast.parse(Path("rule.py").read_text())) if isinstance(part, ast.alias)
    ]
    assert [part.name for part in imports] == ["heapq"]
    Path("items.csv").write_text("value,weight\n9,1\n50,0.5\n")
    played = cli("run", "rule.py:Rule", "items.csv", "--json").json
    assert 2.8 < played["ratio"] <= record["upper"] * 10 / 9
    Path("out/results.json").write_text(
        Path("out/results.json").read_text().replace('"c*error"', '"error*c/2"')
    )
    assert cli("replay", "out", "--jobs", 1).code == 1


def test_a_profile_with_no_c_is_decided(cli):
    kept = cli(*TOLD, "--profile", "2.81*error", "--write", "kept.py")
    assert (kept.code, kept.out.splitlines()[0]) == (0, "This profile can be kept.")
    assert Path("kept.py").exists()
    refuted = cli(*TOLD, "--profile", "3*error", "--robustness", 6, "--write", "none.py", "--json")
    assert (refuted.code, refuted.json["verdict"], Path("none.py").exists()) == (1, "refuted", False)
    items = [tuple(map(Fraction, item)) for item in refuted.json["witness"]["items"]]
    held = fill = 0
    for count, (value, _) in enumerate(items, 1):
        best, critical, _ = fractional_optimum(items[:count])
        owed = max(held, best / min(6, 3 * max(critical / 10, 10 / critical)))
        held, fill = owed, fill + (owed - held) / value
    assert fill > 1
    assert cli("replay", "reports/latest", "--strict", "--jobs", 1).code == 0
    assert cli("frontier", "--range", 1, 100, "--profile", "1 + ln(U/L)").code == 3


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["c*(error - 1)"], "not positive at the critical value 10"),
        (["c*(critical - 50)^2"], "not positive at the critical value 50"),
        (["2 - critical"], "not positive"),
        (["c*sqrt(50 - critical)"], "not defined"),
        (["max(6, min(9, 1/(critical - 37)))"], "not defined at the critical value 37: division by zero"),
        (["min(3, c*error)"], "cannot be kept for any c"),
        (["c*error", "--robustness", 5], "robustness 5 is unreachable"),
        (["c + 6"], "no positive c is the least"),
        (["c*omega"], "unknown or unset name 'omega'"),
        (["c*"], "the profile 'c*' is not an arithmetic expression"),
        (["c", "--trading"], "only for the knapsack"),
        (["c", "--consistency", 3], "leave out --consistency"),
        (["c", "--write", "."], "is a folder"),
    ],
)
def test_a_bad_profile_is_refused(cli, words, cause):
    assert cli(*TOLD, "--profile", *words).refused(cause)


def test_flags_that_a_profile_needs_are_asked_for(cli):
    assert cli("frontier", "--range", 1, 100, "--profile", "c*error").refused("give --prediction")
    assert cli(*TOLD, "--robustness", 9, "--write", "rule.py").refused("needs a --profile")


@pytest.fixture(scope="module")
def saved():
    return json.dumps(solved_profile("c*error", Setting.of((1, 100), 10), None))


def raised_lower(record):
    record["certificate"]["hard_inputs"][0]["reach"] = "2.8001"
    record["lower"] = record["scale"] = 2.8001


def lowered_upper(record, factor=1):
    steps = record["certificate"]["steps"]
    steps["c"], record["upper"], record["scale"] = "2.7999", 2.7999, 2.7998
    steps["shares"] = [repr(float(share) * factor) for share in steps["shares"]]


def shortened_steps(record):
    steps = record["certificate"]["steps"]
    del steps["edges"][-1], steps["shares"][-1]


@pytest.mark.parametrize(
    ("tamper", "cause"),
    [
        (raised_lower, "does not forbid"),
        (lowered_upper, "do not lie above"),
        (lambda record: lowered_upper(record, 1.001), "not shown to fit"),
        (shortened_steps, "whole range"),
        (lambda record: record.update(lower=2.7999), "not the ends"),
        (lambda record: record.update(upper=2.801), "not the ends"),
        (lambda record: record.update(scale=2.9), "between"),
        (lambda record: record.update(verdict="refuted"), "verdict"),
        (lambda record: record.update(robustness="20"), "do not lie above"),
        (lambda record: record.update(witness={"items": [["1", "1"], ["1", "1"]]}), "witness"),
        (lambda record: record["setting"].update(prediction="11"), "does not forbid"),
        (lambda record: record["certificate"].update(steps=None), "not the ends"),
        (lambda record: record["certificate"]["steps"]["edges"].reverse(), "do not rise"),
        (lambda record: record["certificate"]["hard_inputs"][0].update(ramps=[False] * 2), "does not forbid"),
        (lambda record: record["certificate"]["hard_inputs"][0]["values"].append("1000"), "one entry"),
        (lambda record: record["certificate"]["hard_inputs"][0].update(values=["1", "10", "999"]), "within"),
    ],
)
def test_tampering_is_noticed(saved, tamper, cause):
    record = json.loads(saved)
    tamper(record)
    with pytest.raises(EvidenceError, match=cause):
        recheck_profile(record)
