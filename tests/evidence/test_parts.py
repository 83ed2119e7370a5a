"""A folder that grows large: what stays in results.json, what moves, and that nothing is lost."""

import errno
import gzip
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from okpverify.cli.conclusion import finish
from okpverify.evidence import results
from okpverify.evidence.records.results import GROWING, SECTIONS
from okpverify.evidence.results import FORMAT, document, load_results, open_results, save_records
from okpverify.evidence.schema import damage_in
from okpverify.model import parts
from okpverify.model.errors import InputError
from okpverify.report import listing

RELEASES = {1: "format-1-cf64170.json.gz", 2: "format-2-f20079b.json.gz"}
"""Those two commits wrote these files."""
WRITTEN = {
    number: gzip.decompress(Path(__file__).with_name(name).read_bytes()) for number, name in RELEASES.items()
}
PROOF, SEARCH = (json.loads(WRITTEN[2])[section][0] for section in ("certifications", "searches"))


@pytest.fixture
def cramped(monkeypatch):
    """Leaves results.json no room for the bulk of any record but the newest."""
    monkeypatch.setattr(results, "WHOLE_BYTES_OF_FEW", 0)


def copies(count, record=PROOF):
    return [record | {"id": f"copy-{number}"} for number in range(count)]


def filled(folder, count):
    for record in copies(count):
        save_records(folder, "certifications", [record])
    return json.loads((folder / "results.json").read_text())["certifications"]


@pytest.mark.parametrize("number", RELEASES)
def test_a_released_file_opens_unchanged_and_migrates_whole(cli, cramped, number):
    old = json.loads(WRITTEN[number])
    assert old["format"] == number
    (file := Path("results.json")).write_bytes(WRITTEN[number])
    before = cli("replay", ".", "--no-solver", "--jobs", 1, "--json").json
    assert (before["failures"], cli("report", file).code, file.read_bytes()) == ([], 0, WRITTEN[number])
    save_records(Path(), "searches", [SEARCH | {"id": "new"}])
    assert json.loads(file.read_text())["format"] == FORMAT
    assert list(Path("records").iterdir())
    now = load_results(file)
    assert now["searches"].pop()["id"] == "new"
    assert all(now[section] == old.get(section, []) for section in SECTIONS)
    after = cli("replay", file, "--no-solver", "--jobs", 1, "--json").json
    assert after["rechecked"] == before["rechecked"] | {"searches": before["rechecked"]["searches"] + 1}


def test_a_few_records_stay_in_the_one_file(tmp_path, monkeypatch):
    monkeypatch.setattr(results, "WHOLE_BYTES_OF_MANY", 0)
    assert filled(tmp_path, results.FEW_RECORDS) == copies(results.FEW_RECORDS)
    assert not (tmp_path / "records").exists()
    save_records(tmp_path, "searches", [SEARCH])
    assert len(list((tmp_path / "records").iterdir())) == results.FEW_RECORDS


def test_a_script_still_finds_the_verdicts_the_figures_and_the_newest_record(tmp_path, cramped):
    first, last = filled(tmp_path, 2)
    assert json.loads(gzip.decompress((tmp_path / first.pop("part")).read_bytes())) == copies(2)[0]
    assert PROOF.keys() - first.keys() == {"certificate", "threshold"}
    assert (first.items() <= copies(2)[0].items(), last) == (True, copies(2)[1])


@pytest.mark.parametrize("section", GROWING)
def test_the_schema_allows_an_abridged_record_in_every_growing_section(section):
    assert damage_in(document(**{section: [parts.abridged(PROOF)]})) is None


def test_run_plays_a_witness_that_has_moved(cli, cramped):
    long = SEARCH | {"witness": SEARCH["witness"] | {"items": [["20", "0.001"]] * 100}}
    for record in copies(2, long):
        save_records(Path("out"), "searches", [record])
    assert "items" not in open_results(Path("out"))["searches"][0]["witness"]
    assert cli("run", "zcl", "out/results.json", "--instance", 1, "--json").json["optimum"] == 2


def test_replay_checks_what_the_file_says_rather_than_the_part(cli, cramped):
    filled(Path("out"), 2)
    file = Path("out/results.json")
    file.write_text(file.read_text().replace(repr(PROOF["upper"]), "2.5", 1))
    done = cli("replay", "out", "--no-solver", "--json")
    assert (done.code, [failure["entry"] for failure in done.json["failures"]]) == (1, ["copy-0"])


def test_replay_shows_progress_within_a_certificate(cli):
    filled(Path("out"), 1)
    assert "steps of certificates: 25/49" in cli("replay", "out").err


@pytest.mark.parametrize("content", [None, b"", b"\x1f\x8b\x08", gzip.compress(b"{}", mtime=0)])
def test_a_missing_or_damaged_part_is_named(cli, cramped, content):
    part = Path("out", name := filled(Path("out"), 2)[0]["part"])
    part.unlink() if content is None else part.write_bytes(content)
    replayed, reported = cli("replay", "out", "--no-solver", "--json"), cli("report", "out", "--out", "page")
    assert (replayed.code, replayed.json["rechecked"], name in replayed.out) == (
        3,
        {"certifications": 1},
        True,
    )
    assert (reported.code, name in reported.err) == (3, True)
    assert cli("report", "out", "--export", "all.json").refused(name, "copy-0")
    finish(Path("out"), "searches", [SEARCH], print)
    assert all(name in Path(folder, "index.html").read_text("utf-8") for folder in ("out", "page"))


def test_a_part_is_looked_for_only_among_the_records(tmp_path):
    with pytest.raises(InputError, match="not the path of a part"):
        parts.restored({"part": "../results.json"}, [tmp_path])


def test_an_export_stands_alone_and_overwrites_nothing(cli, cramped):
    filled(Path("out"), 3)
    assert cli("report", "out", "--export", "all.json").code == 0
    assert cli("report", "all.json", "--export", "out/results.json").refused("exists")
    shutil.rmtree("out")
    assert json.loads(Path("all.json").read_text())["certifications"] == copies(3)


@pytest.mark.parametrize("failing", range(3))
def test_a_disk_that_fills_at_any_write_loses_nothing(tmp_path, monkeypatch, failing):
    filled(tmp_path, 2)
    before, writes, replace = (tmp_path / "results.json").read_bytes(), iter(range(9)), Path.replace

    def until_full(draft, path):
        if next(writes) == failing:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return replace(draft, path)

    monkeypatch.setattr(results, "WHOLE_BYTES_OF_FEW", 0)
    monkeypatch.setattr(Path, "replace", until_full)
    with pytest.raises(InputError, match="cannot write"):
        save_records(tmp_path, "searches", [SEARCH])
    assert (tmp_path / "results.json").read_bytes() == before
    assert not list(tmp_path.rglob("*.tmp"))
    save_records(tmp_path, "searches", [SEARCH | {"id": "later"}])
    now = load_results(tmp_path)
    assert (now["certifications"], now["searches"]) == (copies(2), [SEARCH | {"id": "later"}])


WRITER = """
import os, pathlib, sys
from okpverify.evidence import results
folder, name = pathlib.Path(sys.argv[1]), sys.argv[2]
record, results.WHOLE_BYTES_OF_FEW = results.load_results(folder)["certifications"][0], 0
if name == "dying":
    replace = os.replace
    os.replace = lambda draft, path: os._exit(9) if str(path).endswith(".json") else replace(draft, path)
for number in range(6):
    results.save_records(folder, "certifications", [record | {"id": f"{name}-{number}"}])
"""


def test_writers_that_run_at_once_or_die_in_a_save_lose_nothing(tmp_path):
    filled(tmp_path, 1)
    writers = [
        subprocess.Popen([sys.executable, "-c", WRITER, tmp_path, name]) for name in ("dying", "a", "b")
    ]
    assert [writer.wait() for writer in writers] == [9, 0, 0]
    saved = save_records(tmp_path, "searches", [SEARCH]).results
    assert [record | {"id": PROOF["id"]} for record in load_results(tmp_path)["certifications"]] == [
        PROOF
    ] * 13
    assert (len(saved["order"]), list(tmp_path.rglob("*.tmp"))) == (14, [])


def test_the_page_lists_every_record_and_is_renewed_without_reading_a_part(cli, cramped, monkeypatch):
    monkeypatch.setattr(listing, "DETAILED", 2)
    with monkeypatch.context() as patch:
        patch.setattr(gzip, "open", None)
        for record in copies(4):
            finish(Path("out"), "certifications", [record], len)
    text = Path("out/index.html").read_text("utf-8")
    places = [text.index(f'id="copy-{number}"') for number in (3, 2, 1, 0)]
    assert (places, text.count("<article")) == (sorted(places), 2)
    assert (
        cli("report", "out", "--out", "same").code == cli("report", "out", "--out", "all", "--all").code == 0
    )
    assert Path("same/index.html").read_text("utf-8") == text
    assert Path("all/index.html").read_text("utf-8").count("<figure") == 4


def test_a_figure_is_not_drawn_again_when_its_download_no_longer_fits(tmp_path, monkeypatch):
    finish(tmp_path, "certifications", [PROOF], len)
    monkeypatch.setattr("okpverify.report.page.ATTACHMENT_BYTES", 0)
    monkeypatch.setattr("okpverify.report.figures.draw", None)
    finish(tmp_path, "searches", [SEARCH], len)
    assert f'href="figures/{PROOF["id"]}-threshold.pdf"' in (tmp_path / "index.html").read_text("utf-8")
