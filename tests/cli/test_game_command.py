import json
import shlex
from pathlib import Path

import pytest

from okpverify.evidence.games.record import recheck_game

JUMP = '{"sequences": [[[1, 1], [10, 0.99]]]}'


def saved(folder="reports/latest"):
    return json.loads(Path(folder, "results.json").read_text())["games"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text", [JUMP, '{"name": "jump", "sequences": [[["1", "1.0"], [1e1, "99/100"]], []]}']
)
def test_a_file_is_read_exactly(cli, text, encoding):
    Path("my game.json").write_text(text, encoding=encoding)
    record = cli("game", "my game.json", "--prediction", 1, "--json").json
    assert (record["value"], record["exact"], record["limit"]) == (1.891, "1891/1000", None)


@pytest.mark.parametrize(
    "arguments",
    [
        ["my game.json", "--complete-only", "--prediction", "1", "--robustness", "5/2", "--max-weight", "1"],
        ["--range", "1", "1000", "--robustness", "12", "--steps", "20"],
        ["--interval", "1", "2", "--steps", "5"],
    ],
)
def test_the_saved_record_rechecks_and_its_command_reproduces_it(cli, arguments):
    Path("my game.json").write_text(JUMP)
    record = cli("game", *arguments, "--json").json
    recheck_game(saved()[0])
    assert cli(*shlex.split(record["command"])[1:]).code == 0
    assert saved() == [record]


def test_text_shows_the_value_the_limit_and_both_sides(cli):
    lines = cli("game", "--range", 1, 8, "--steps", 3).out.splitlines()
    assert lines[0] == "value: 2.5 (exactly 5/2)"
    assert lines[2].startswith("limit over all inputs: 3.07944154")
    assert ["1", "4", "8", "1", "8", "0.2", "0.4", "value"] in [line.split() for line in lines]


def test_robustness_alone_plays_the_worst_prediction(cli):
    out = cli("game", "--range", 1, 1000, "--robustness", 12).out
    assert "worst point prediction: 270.246" in out
    assert "certified between" in out
    assert len(out.splitlines()) < 25
    assert saved()[0]["limit"] == pytest.approx(3.242951, abs=1e-6)
    assert 0.998 * 3.242951 < saved()[0]["value"] < 3.242951


@pytest.mark.parametrize(
    ("text", "flags", "words"),
    [
        ("[[[1, 1]]]", "", "a game file is"),
        ('{"sequences": [[[1, 1]', "", "truncated"),
        ('{"sequences": []}', "", "no items"),
        ('{"sequences": [[], []]}', "", "no items"),
        ('{"sequences": [7]}', "", "sequence 1 is not a list"),
        ('{"sequences": [[1, 1]]}', "", "sequence 1, item 1 is not a (value, weight) pair"),
        ('{"sequences": [[], [[1, 1], [1, -1]]]}', "", "sequence 2, item 2: weight -1 is negative"),
        ('{"sequences": [[[NaN, 1]]]}', "", "not a finite"),
        ('{"sequences": [[[1, 1], [true, 1]]]}', "", "item 2: value"),
        ('{"sequences": [[[1' + "0" * 400 + ", 1]]]}", "", "outside 1e-300"),
        ('{"sequences": [[[1' + "0" * 4000 + ", 1]]]}", "", "more than 1000 digits"),
        (JUMP, "--range 1 5", "item 2: value 10 is outside"),
        (JUMP, "--prediction 3", "correct on no prefix"),
        (JUMP, "--prediction 1 --robustness 1.5", "the least reachable is 1.891"),
        (JUMP, "--robustness 0", "must be positive"),
        (JUMP, "--integral", "fractional"),
    ],
    ids=lambda text: text[:40],
)
def test_bad_games_are_refused_and_nothing_is_saved(cli, text, flags, words):
    Path("game.json").write_text(text)
    assert cli("game", "game.json", *flags.split()).refused("game.json", words)
    assert not Path("reports").exists()


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("", "give a game file"),
        ("absent.json", "absent.json"),
        ("absent.json --steps 5", "--steps"),
        ("--range 1 2 --steps 0", "--steps"),
        ("--range 1 2 --steps 100000000", "limit"),
        ("--range 1 2 --complete-only", "needs a game file"),
        ("--range 1 2 --max-weight 0.1", "needs a game file"),
        ("--range 1 1000 --robustness 7", "7.907756"),
        ("--range 1 1000 --robustness many", "robustness"),
        ("--range 1e-300 1e300 --robustness 3000", "U/L is limited"),
        ("--prediction 2 --robustness 3", "--range"),
        ("--prediction 1e300", "no room"),
    ],
)
def test_bad_settings_are_refused(cli, flags, words):
    assert cli("game", *flags.split()).refused(words)
