"""What all commands share: exit codes, printing, saving and the page."""

import errno
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from okpverify.checking import deciding
from okpverify.claims import CLAIMS
from okpverify.cli import output
from okpverify.cli.conclusion import finish
from okpverify.evidence import results
from okpverify.execution import interrupts
from okpverify.model.errors import InputError
from okpverify.report import figures, publish, renewal

OLD = json.loads((Path(__file__).parents[1] / "claims" / "format-1.json").read_text(encoding="utf-8"))
SEARCH = OLD["searches"][0]
STUDY = ("experiment", "range", "--instances", 5, "--out", "out")
FRONTIER = [sys.executable, "-m", "okpverify", "frontier", "--range", "1", "10", "--robustness", "5"]


def failing(error):
    def fail(*arguments, **keywords):
        raise error

    return fail


@pytest.mark.parametrize("error", [EOFError(), KeyError("x"), SystemExit(1), MemoryError()])
def test_a_failure_of_ours_is_70(cli, monkeypatch, error):
    monkeypatch.setattr(results, "open_results", failing(error))
    done = cli("report", "results.json")
    assert done.code == 70
    assert type(error).__name__ in done.err


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_closed_pipe_and_a_full_disk_are_no_violation(unbuffered):
    environment = {**os.environ, "PYTHONUNBUFFERED": unbuffered}
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        done = subprocess.run(FRONTIER, stdout=pipe, stderr=subprocess.PIPE, env=environment)
    assert (done.returncode, done.stderr) == (141, b"")
    if Path("/dev/full").exists():
        with open("/dev/full", "wb") as full:
            done = subprocess.run(FRONTIER, stdout=full, stderr=subprocess.PIPE, env=environment)
        assert (done.returncode, done.stderr.count(b"\n")) == (2, 1)
        assert os.strerror(errno.ENOSPC).encode() in done.stderr


def test_an_unwritable_folder_is_refused_before_the_work(cli):
    Path("out").touch()
    for command in (STUDY[:-1], ("check", "--out"), ("run", "zcl", "absent.csv", "--out")):
        assert cli(*command, "out/below").refused("--out", "not a folder")


def test_the_result_is_printed_although_saving_fails(cli, monkeypatch):
    monkeypatch.setattr(results, "write_atomically", failing(InputError("cannot write: no space")))
    done = cli(*STUDY, "--json")
    assert (done.code, done.json["experiments"][0]["id"]) == (2, "range")
    assert "no space" in done.err


def test_the_result_is_saved_although_printing_fails(tmp_path):
    with pytest.raises(BrokenPipeError):
        finish(tmp_path, "searches", [SEARCH], failing(BrokenPipeError()))
    assert results.load_results(tmp_path)["searches"] == [SEARCH]
    assert SEARCH["id"] in (tmp_path / "index.html").read_text("utf-8")


def test_a_second_seed_keeps_the_first_with_its_tables_and_figures(cli):
    first = cli(*STUDY, "--json").json["experiments"][0]
    table, figure = (Path(f"out/{name}").read_bytes() for name in ("tables/range.csv", "figures/range.svg"))
    second = cli(*STUDY, "--seed", 1, "--json").json["experiments"][0]
    latest, earlier = results.load_results(Path("out"))["experiments"]
    assert (latest, earlier) == (second, first | {"id": earlier["id"]})
    assert (
        Path(f"out/tables/{earlier['id']}.csv").read_bytes()
        == table
        != Path("out/tables/range.csv").read_bytes()
    )
    moved = Path(f"out/figures/{earlier['id']}.svg").read_bytes()
    assert (
        moved.replace(earlier["id"].encode(), b"range")
        == figure
        != Path("out/figures/range.svg").read_bytes()
    )


def test_a_new_record_renews_the_page_without_drawing_the_rest_again(tmp_path, monkeypatch):
    for section in ("claims", "experiments"):
        finish(tmp_path / "a", section, OLD[section], print)
    with monkeypatch.context() as patch:
        patch.setattr(figures, "draw", failing(AssertionError()))
        finish(tmp_path / "a", "searches", [SEARCH], print)
    whole = publish.publish(results.load_results(tmp_path / "a"), tmp_path / "b")
    assert (tmp_path / "a" / "index.html").read_bytes() == whole.read_bytes()
    shutil.rmtree(tmp_path / "a" / "figures")
    finish(tmp_path / "a", "claims", [OLD["claims"][0] | {"reason": "Another reason."}], print)
    assert (tmp_path / "a" / "figures" / "range.pdf").exists()
    assert "Another reason." in (tmp_path / "a" / "index.html").read_text("utf-8")


def test_drafted_claims_make_the_same_page_and_are_not_drawn_again(tmp_path, monkeypatch):
    drafts = renewal.Drafts()
    for claim in reversed(OLD["claims"]):
        drafts.add(claim)
    whole = publish.publish(results.document(claims=OLD["claims"]), tmp_path / "b").parent
    monkeypatch.setattr(figures, "draw", failing(AssertionError()))
    finish(tmp_path / "a", "claims", OLD["claims"], print, drafts=drafts)
    made = [path.relative_to(whole) for path in whole.rglob("*.*")]
    assert any(path.suffix == ".pdf" for path in made)
    assert all((tmp_path / "a" / path).read_bytes() == (whole / path).read_bytes() for path in made)


def test_a_draft_of_another_record_or_a_failed_one_leaves_no_trace(tmp_path):
    drafts, (first, *others) = renewal.Drafts(), OLD["claims"]
    for claim in (first | {"reason": "Another reason."}, {"id": "no claim"}, *others):
        drafts.add(claim)
    finish(tmp_path / "a", "claims", [first], print, drafts=drafts)
    whole = publish.publish(results.document(claims=[first]), tmp_path / "b")
    assert (tmp_path / "a" / "index.html").read_bytes() == whole.read_bytes()
    assert {path.name for path in (tmp_path / "a").rglob("*.pdf")} == {
        path.name for path in whole.parent.rglob("*.pdf")
    }


def test_a_page_that_could_not_be_renewed_says_so(tmp_path, monkeypatch):
    finish(tmp_path, "searches", [SEARCH], print)
    assert 'id="stale" hidden' in (tmp_path / "index.html").read_text("utf-8")
    monkeypatch.setattr(publish, "publish", failing(KeyboardInterrupt()))
    with pytest.raises(KeyboardInterrupt):
        finish(tmp_path, "searches", OLD["searches"][1:], print)
    assert 'id="stale"       >' in (tmp_path / "index.html").read_text("utf-8")


@pytest.mark.parametrize("width", [10, 40, 80])
def test_no_table_cuts_a_digit(capsys, monkeypatch, width):
    monkeypatch.setenv("COLUMNS", str(width))
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    numbers = [f"{count}.23456789e-10" for count in range(6)]
    output.print_table(
        [*list("iabcdef"), "words"], [[1, *numbers, "up to 1.23456789012345678901 " * 3]], ["words"]
    )
    printed = capsys.readouterr().out
    assert set(numbers) <= set(printed.split())
    assert printed.split().count("1.23456789012345678901") == 3
    assert max(map(len, printed.splitlines())) <= max(width, 25)


def test_users_text_cannot_work_the_terminal_or_the_page(cli):
    name = "a\x1b[2J\x07\r\x9b\u202eb.csv"
    Path(name).write_text("1,1\n")
    assert cli("run", "zcl", name).out.startswith("zcl on ab.csv: 1 item")
    assert cli("run", "zcl", "\x1b]0;" + name).err[:-1].isprintable()
    page = publish.publish(results.document(searches=[SEARCH | {"algorithm": name}]), Path("out"))
    assert "<h3>ab.csv" in page.read_text("utf-8")


@pytest.mark.parametrize("typed", ["1e1", "1.0E1", "1_0", "10"])
def test_a_whole_number_in_any_notation(cli, typed):
    assert (
        "--instances 10"
        in cli("experiment", "range", "--instances", typed, "--json").json["experiments"][0]["command"]
    )


@pytest.mark.parametrize("typed", ["1.5", "1e-3", "0", "1,5", "many", "1e9999"])
def test_what_is_no_count_is_refused(cli, typed):
    assert cli("check", "--jobs", typed).refused("--jobs", "whole number")


def test_the_help_cuts_no_description(cli):
    listed = " ".join(cli("--help").out.partition("Commands:")[2].split())
    assert "..." not in listed
    assert "and check every ratio against its guarantee." in listed


def test_settings_meant_for_other_programs_change_nothing(tmp_path):
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\n")
    settings = {"NUMBA_DISABLE_JIT": "1", "MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    command = [sys.executable, "-m", "okpverify", "experiment", "ratios", "--instances", "3", "--json"]
    tables = [
        json.loads(subprocess.check_output(command, cwd=tmp_path, env=os.environ | extra))["experiments"][0][
            "table"
        ]
        for extra in (settings, {})
    ]
    assert tables[0] == tables[1]


@pytest.mark.parametrize("swallowed", [False, True])
def test_an_interrupted_check_keeps_the_claims_that_it_had_decided(cli, monkeypatch, swallowed):
    claim = CLAIMS["zcl-integral-finite"]
    perform, first = deciding.perform, [claim, *(check for _, check in claim.checks())]

    def interrupted_after_one_claim(task):
        if task[0] in first:
            return perform(task)
        if not swallowed:
            raise KeyboardInterrupt
        monkeypatch.setattr(interrupts._state, "number", signal.SIGINT)
        return {"name": "a check", "status": "undecided", "kind": "error", "message": "ArgumentError"}

    monkeypatch.setattr(interrupts, "_state", interrupts._State())
    monkeypatch.setattr(deciding, "perform", interrupted_after_one_claim)
    done = cli("check", "zcl-integral-finite", "frequency-interval", "--jobs", 1, "--json")
    assert (done.code, [claim["verdict"] for claim in done.json["claims"]]) == (130, ["refuted"])
    assert results.load_results(Path("reports/latest"))["claims"] == done.json["claims"]


SHARE = """
class Share:
    def __init__(self, trust, mode="plain"):
        self.trust, self.used = {kept}, 0

    def offer(self, value, weight):
        amount = min(weight * self.trust, 1 - self.used)
        self.used += amount
        return {answer}
"""


@pytest.mark.parametrize(
    "command", ["search mix", "search zcl --bound 9/trust", "bounds", "search share.py:Share"]
)
def test_a_decimal_comma_in_a_parameter_gets_advice(cli, command):
    Path("share.py").write_text(SHARE.format(kept="trust", answer="amount"))
    assert cli(*command.split(), "--range", 1, 10, "--param", "trust=0,5").refused("trust", "decimal point")


@pytest.mark.parametrize("kept", ["trust", "float(trust)", "min(trust, 1)"])
@pytest.mark.parametrize("command", ["search", "prove", "certify"])
def test_code_is_not_blamed_for_a_parameter_that_is_no_number(cli, command, kept):
    Path("share.py").write_text(SHARE.format(kept=kept, answer="amount"))
    flags = "--range 1 10 --bound 99 --param mode=quick --param trust=50%"
    assert cli(command, "share.py:Share", *flags.split()).refused("trust is '50%'")


def test_a_parameter_in_words_excuses_no_other_crash(cli):
    Path("share.py").write_text(
        SHARE.format(kept="trust", answer="amount if self.used < 1 else amount + None")
    )
    flags = "--range 1 10 --budget 300 --param mode=quick --param trust=1 --json"
    assert cli("search", "share.py:Share", *flags.split()).json["witness"]["violation"] == "crash"
