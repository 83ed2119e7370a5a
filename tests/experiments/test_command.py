import csv
import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from okpverify.algorithms import catalogue
from okpverify.experiments import trials
from okpverify.experiments.runner import STUDIES

QUICK = ("experiment", "range", "--instances", 20, "--out", "out")


def test_a_study_writes_its_record_tables_figures_and_report(cli):
    done = cli(*QUICK, "--jobs", 1, "--json")
    (record,) = done.json["experiments"]
    assert done.code == 0
    assert json.loads(Path("out/results.json").read_text())["experiments"] == [record]
    assert record["command"] == "okpverify experiment range --seed 0 --instances 20"
    assert record["title"] in Path("out/index.html").read_text(encoding="utf-8")
    assert Path("out/figures/range.pdf").read_bytes().startswith(b"%PDF")
    assert "<svg" in Path("out/figures/range.svg").read_text(encoding="utf-8")
    summary, every = (
        list(csv.DictReader(Path(f"out/tables/{name}.csv").read_text().splitlines()))
        for name in ("range", "range-instances")
    )
    assert len(every) == 4 * 20
    assert sum(float(row["ZCL"]) for row in every[:20]) / 20 == pytest.approx(
        float(summary[0]["mean"]), abs=1e-4
    )
    assert not list(Path("out").glob(".experiment*"))
    assert cli(*QUICK, "--jobs", 2, "--json").json == done.json


def test_an_interrupted_study_resumes(cli, monkeypatch):
    played, measured = [], trials.Synthetic.measured

    def interrupted_once(trial):
        played.append(trial.group)
        if len(played) == 3:
            raise KeyboardInterrupt
        return measured(trial)

    monkeypatch.setattr(trials.Synthetic, "measured", interrupted_once)
    assert cli(*QUICK, "--jobs", 1).code == 130
    resumed = cli(*QUICK, "--jobs", 1)
    assert played == ["300", "1000", "5000", "5000", "20000"]
    assert "480 ratios checked against a guarantee, 0 violated" in resumed.out


def test_a_violation_gives_exit_code_1_and_a_witness(cli, monkeypatch):
    monkeypatch.setitem(
        catalogue.BUILTINS, "pp-b", replace(catalogue.BUILTINS["pp-b"], consistency=lambda _: "1.9")
    )
    done = cli(*QUICK, "--jobs", 1)
    assert done.code == 1
    assert "range-violation.json" in done.out
    assert json.loads(Path("out/tables/range-violation.json").read_text())["ratio"] > 1.9


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((), "name a study"),
        (("bitcion",), "did you mean bitcoin"),
        (("bitcoin",), "github.com/moreda-a/OKP"),
        (("google", "--data", "absent"), "not a folder"),
        (("all", "--data", "."), "none of the folders"),
        (("ratios", "--instances", 0), "from 1 to"),
        (("ratios", "--instances", 10**9), "from 1 to"),
    ],
)
def test_bad_usage_is_one_line(cli, arguments, cause):
    assert cli("experiment", *arguments).refused(cause)


def test_missing_data_files_are_named(cli):
    Path("Fig 4").mkdir()
    assert cli("experiment", "bitcoin", "--data", ".", "--jobs", 1).refused("con_numbers_1.txt")
    assert cli("experiment", "google", "--data", ".").refused("not under", "git clone")


def test_the_list_names_every_study_without_loading_numba():
    code = "from okpverify.cli.main import *; invoke(['experiment', '--list', '--json']); "
    code += "assert 'numba' not in sys.modules"
    listed = json.loads(subprocess.check_output([sys.executable, "-c", code]))
    assert [study["id"] for study in listed["studies"]] == list(STUDIES)
