import shlex
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from okpverify.evidence import shells
from okpverify.evidence.shells import command_line, users_shell


@pytest.mark.parametrize(
    ("word", "cmd", "powershell"),
    [
        (r"C:\work\rule.py:Rule", r"C:\work\rule.py:Rule", r"C:\work\rule.py:Rule"),
        ("1 + ln(U/L)^2", '"1 + ln(U/L)^2"', '"1 + ln(U/L)^2"'),
        ("1,2,5", '"1,2,5"', '"1,2,5"'),
        ("Ann's & Bo's", "\"Ann's & Bo's\"", "\"Ann's & Bo's\""),
        ("it's $5", '"it\'s $5"', "'it''s $5'"),
        ("a%PATH%b", '"a"^%"PATH"^%"b"', '"a%PATH%b"'),
        ('a "b"', '"a ""b"""', "'a \"b\"'"),
        ("my dir\\", '"my dir\\\\"', "'my dir\\'"),
    ],
)
def test_each_shell_gets_its_own_quotes(word, cmd, powershell):
    assert (command_line([word], "cmd"), command_line([word], "powershell")) == (cmd, powershell)
    assert shlex.split(command_line([word], "posix")) == [word]


@pytest.mark.parametrize(
    ("variable", "shell"), [("MSYSTEM", "posix"), ("PROMPT", "cmd"), ("X", "powershell")]
)
def test_the_shell_is_told_from_the_environment_on_windows(monkeypatch, variable, shell):
    monkeypatch.setattr(shells, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(shells, "os", SimpleNamespace(environ={variable: "1"}))
    assert users_shell() == shell


@pytest.mark.skipif(sys.platform == "win32", reason="it compares with the POSIX spelling")
def test_what_is_printed_follows_the_shell_and_what_is_saved_does_not(cli, monkeypatch):
    monkeypatch.setattr(shells, "users_shell", lambda: "cmd")
    done = cli(
        "search",
        "zcl",
        "--range",
        1,
        9,
        "--bound",
        "1 + 1",
        "--budget",
        50,
        "--jobs",
        1,
        "--out",
        "o",
        "--verbose",
    )
    printed = [line for line in done.out.splitlines() if line.startswith(("Play it", "Repeat this"))]
    assert len(printed) > 1 and all('--bound "1 + 1"' in line for line in printed)
    assert any("--bound '1 + 1'" in file.read_text(encoding="utf-8") for file in Path("o").rglob("*.json"))
