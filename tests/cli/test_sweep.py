"""`sweep`: its rows, files, figures and record."""

import csv
import json
import math
import os
import subprocess
import sys
from pathlib import Path

import pytest

import okpverify
from okpverify.api import sweep as sweeping
from okpverify.report.axes import legend_labels
from okpverify.report.sweeps import drawings

SELLER = """
class Seller:
    def __init__(self, L, prediction, margin):
        self.least, self.left = max(L, prediction / margin), 1.0

    def offer(self, value, weight):
        amount = self.left if value >= self.least else 0.0
        self.left -= amount
        return amount
"""
NAME = "=a&b_$x$.py:Seller"
WORDS = ("sweep", NAME, "threshold", "--trading", "--range", 1, 16, "--prediction", 8, "--over", "margin=2,4")


@pytest.fixture
def seller(cli):
    Path(NAME.partition(":")[0]).write_text(SELLER)


def ends(rows, algorithm, measure):
    chosen = (row for row in rows if (row["algorithm"], row["measure"]) == (algorithm, measure))
    return [end for row in chosen for end in (row["lower"], row["upper"])]


def test_a_sweep_is_printed_saved_drawn_and_replayed(cli, seller):
    done = cli(*WORDS, "--jobs", 1, "--out", "out", "--json")
    rows, name = done.json["rows"], done.json["id"]
    assert done.code == 0 and "sweep: 5/5" in done.err
    assert ends(rows, NAME, "consistency") == pytest.approx([2, 2, 4, 4], rel=2e-3)
    assert ends(rows, NAME, "robustness") == pytest.approx([4, 4, 8, 8], rel=2e-3)
    assert [row["at"] for row in rows if row["algorithm"] == "threshold"] == [2, 4]

    assert list(csv.reader(Path(f"out/tables/{name}.csv").read_text().splitlines()))[1][0] == f"'{NAME}"
    assert r"=a\&b\_\$x\$.py" in Path(f"out/tables/{name}.tex").read_text()
    assert Path(f"out/figures/{name}.pdf").read_bytes().startswith(b"%PDF")
    assert "exact frontier" in Path(f"out/figures/{name}-trade-off.svg").read_text()
    assert "=a&amp;b_$x$.py" in Path("out/index.html").read_text()

    replayed = cli("replay", "out", "--no-solver", "--json")
    assert (replayed.code, replayed.json["rechecked"]) == (0, {"sweeps": 1, "certifications": 5})
    saved = Path("out/results.json").read_text()
    forgeries = [
        lambda record: record["rows"][0].update(upper=1.5),
        lambda record: record["rows"][0].update(measure="robustness"),
        lambda record: record["rows"][0].update(at=4.0),
        lambda record: record["rows"][-1].update(algorithm="zcl"),
        lambda record: record["setting"].update(range=["1", "32"]),
        lambda record: record.pop("certificate"),
    ]
    for forge in forgeries:
        forge((results := json.loads(saved))["sweeps"][0])
        Path("out/results.json").write_text(json.dumps(results))
        assert cli("replay", "out", "--no-solver").code == 1


def test_an_interrupted_sweep_resumes_unless_the_file_was_edited(cli, seller, monkeypatch):
    started, certify = [], sweeping.certify_in

    def stopped_at_the_second(setting, *rest):
        started.append(setting)
        if len(started) % 2 == 0:
            raise KeyboardInterrupt
        return certify(setting, *rest)

    monkeypatch.setattr(sweeping, "certify_in", stopped_at_the_second)
    assert [cli(*WORDS, "--jobs", 1).code for _ in range(2)] == [130, 130]
    assert started[2] == started[1] != started[0]
    Path(NAME.partition(":")[0]).write_text(SELLER + "# edited\n")
    cli(*WORDS, "--jobs", 1)
    assert started[4] == started[0]


def test_another_process_resumes_the_same_points(root):
    script = (
        "from okpverify.api.sweep import planned; from okpverify.execution.journal import _key;"
        "print(_key(planned(['examples/sound.py:Threshold'], 'U=9', {}, {}, 9.0).tasks))"
    )
    keys = {
        subprocess.check_output(
            [sys.executable, "-c", script], cwd=root, env=os.environ | {"PYTHONHASHSEED": seed}
        )
        for seed in "12"
    }
    assert len(keys) == 1


def test_a_point_with_no_proof_is_drawn_as_such():
    found = okpverify.sweep(
        "pursuit", range=(1, 100), prediction=10, params={"robustness": 8}, over="error=1,2"
    )
    assert [(row["measure"], row["upper"]) for row in found["rows"]] == [("ratio", None)] * 2
    assert [row["lower"] for row in found["rows"]] == pytest.approx([2.668, 8], rel=2e-3)
    assert "hollow: no proof" in legend_labels(drawings(found)[0])
    assert "no proof" in repr(found)


def test_a_sweep_over_the_range_lies_on_the_best_possible_ratio():
    found = okpverify.sweep({"mine": "zcl"}, over={"U": [100, 4]})
    own, best = drawings(found)[0]["series"]
    assert (own["label"], own["x"]) == ("mine", [4, 100])
    assert own["y"] == pytest.approx([best["y"][0], best["y"][-1]])
    assert best["y"][-1] == pytest.approx(1 + math.log(100))


def test_a_violation_is_named_and_gives_the_exit_code_1(cli):
    Path("greedy.py").write_text(
        "class Greedy:\n    def offer(self, value, weight):\n        return weight\n"
    )
    done = cli("sweep", "greedy.py:Greedy", "--over", "U=4", "--jobs", 1)
    assert done.code == 1 and "refuted (capacity)" in done.out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("zcl --over U", "NAME=V1,V2"),
        ("zcl --over U=2,,4", "NAME=V1,V2"),
        ("zcl --over U=2 --over L=1", "once"),
        ("zcl --over U=4,x", "at U = x"),
        ("zcl --range 1 9 --over trust=0.5", "none of the algorithms takes the parameter trust"),
        ("mix --range 1 9 --prediction 3 --over trust=0.5,2", "mix at trust = 2"),
        ("mix --range 1 9 --prediction 3 --over critical=3,10", "outside the range"),
    ],
)
def test_bad_input_is_refused_before_any_work(cli, words, cause):
    assert cli("sweep", *words.split()).refused(cause)
