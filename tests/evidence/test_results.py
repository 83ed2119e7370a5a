import json
import subprocess
import sys
from pathlib import Path

import pytest

from okpverify.evidence.results import (
    FORMAT,
    existing_results,
    latest_results,
    load_results,
    merged,
    save_records,
)
from okpverify.model.errors import InputError

FORMAT_1 = Path(__file__).parents[1] / "claims" / "format-1.json"
OLD = json.loads(FORMAT_1.read_text(encoding="utf-8"))
CLAIM, SEARCH, STUDY = (OLD[section][0] for section in ("claims", "searches", "experiments"))


def ids(folder, section):
    return [record["id"] for record in load_results(folder)[section]]


def test_format_1_opens_whole_and_takes_new_records(tmp_path):
    assert OLD["format"] == 1
    assert load_results(FORMAT_1) == OLD | {
        "format": FORMAT,
        "certifications": [],
        "coq": [],
        "profiles": [],
        "sweeps": [],
    }
    (tmp_path / "results.json").write_bytes(FORMAT_1.read_bytes())
    save_records(tmp_path, "searches", [SEARCH | {"id": "new"}])
    now = json.loads((tmp_path / "results.json").read_text())
    assert (now["format"], now["searches"][:-1]) == (FORMAT, OLD["searches"])
    assert all(now[section] == OLD[section] for section in ("claims", "games", "experiments"))


@pytest.mark.parametrize("cut", [{"stopped": "seconds"}, {"stopped": "interrupt"}, {"verdict": "unknown"}])
def test_a_run_that_was_cut_short_displaces_nothing(tmp_path, cut):
    for record in (SEARCH, SEARCH | cut, SEARCH | cut, SEARCH | cut | {"evaluations": 1}):
        saved = save_records(tmp_path, "searches", [record])
    assert ids(tmp_path, "searches") == [SEARCH["id"] + end for end in ("", "-2", "-3")]
    assert saved.results["searches"][0] == SEARCH
    assert saved.records == saved.results["searches"][2:]
    assert merged([saved.results, saved.results]) == saved.results


def test_a_finished_run_replaces_that_of_the_same_command(tmp_path):
    for record in (SEARCH, later := SEARCH | {"evaluations": 1}):
        save_records(tmp_path, "searches", [record])
    assert load_results(tmp_path)["searches"] == [later]


def test_claims_stay_as_long_as_the_code_is_the_same(tmp_path):
    save_records(tmp_path, "claims", [CLAIM | {"id": name} for name in "abc"])
    assert save_records(tmp_path, "claims", [CLAIM | {"id": "b"}]).outdated == 0
    assert ids(tmp_path, "claims") == ["a", "b", "c"]
    assert save_records(tmp_path, "claims", [CLAIM | {"id": "b", "source": "edited"}]).outdated == 2
    assert ids(tmp_path, "claims") == ["b"]


def test_each_seed_of_a_study_is_kept_once(tmp_path):
    for seed in (0, 1, 2, 0, 0):
        saved = save_records(tmp_path, "experiments", [STUDY | {"command": f"seed {seed}"}])
    commands = {record["id"]: record["command"] for record in saved.results["experiments"]}
    assert sorted(commands.values()) == ["seed 0", "seed 1", "seed 2"]
    assert commands[STUDY["id"]] == "seed 0"
    assert merged([saved.results, saved.results])["experiments"] == saved.results["experiments"]


def test_processes_that_save_at_once_lose_nothing(tmp_path):
    code = (
        "import json, sys, pathlib; from okpverify.evidence.results import save_records\n"
        "for n in range(15): save_records(pathlib.Path(sys.argv[1]), 'searches', "
        "[json.loads(sys.argv[3]) | {'id': f'{sys.argv[2]}{n}'}])"
    )
    writers = [
        subprocess.Popen([sys.executable, "-c", code, tmp_path, name, json.dumps(SEARCH)]) for name in "abc"
    ]
    assert [writer.wait() for writer in writers] == [0, 0, 0]
    assert len(ids(tmp_path, "searches")) == 45


def test_a_folder_that_cannot_be_made_is_found_early(tmp_path):
    (tmp_path / "file").touch()
    for folder in (tmp_path / "file", tmp_path / "file" / "below", tmp_path / ("long" * 100)):
        with pytest.raises(InputError, match="--out"):
            existing_results(folder)


def test_damage_is_located_and_never_written(tmp_path):
    damaged = SEARCH | {"witness": SEARCH["witness"] | {"items": 3}}
    with pytest.raises(RuntimeError, match=r"searches\[0\]\.witness\.items"):
        save_records(tmp_path, "searches", [damaged])
    assert not (tmp_path / "results.json").exists()


def test_a_name_that_is_not_unicode_is_saved(tmp_path):
    save_records(
        tmp_path, "searches", [record := SEARCH | {"algorithm": "caf\udce9.py:A", "verdict": "refuted"}]
    )
    assert load_results(tmp_path)["searches"] == [record]


def test_the_latest_results_hold_what_another_command_saved_since(tmp_path):
    save_records(tmp_path, "searches", [SEARCH | {"findings": ()}])
    assert latest_results(tmp_path) == load_results(tmp_path)
    (tmp_path / "results.json").write_bytes(FORMAT_1.read_bytes())
    assert latest_results(tmp_path)["claims"] == OLD["claims"]
