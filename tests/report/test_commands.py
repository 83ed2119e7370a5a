"""Every command that the page or the terminal prints can be run as it stands."""

import base64
import html
import re
import shlex
from pathlib import Path

import pytest

from okpverify.cli import main
from okpverify.report.page import Page
from okpverify.report.publish import publish

RULE = """
class Mine:
    used = 0

    def offer(self, a, b):
        amount = min(a, 1 - self.used) if b >= 2 else 0
        self.used += amount
        return amount
"""
MINE, QUICK = "'my rule.py:Mine' --arg a=weight --arg b=value --range 1 4", "--budget 60 --jobs 1"
SESSION = (
    f"search {MINE} --bound 3 {QUICK} --verbose",
    f"prove {MINE} --bound 3 --items 2 --verbose",
    f"certify {MINE} --bound 3 --verbose",
    f"search pp-b --prediction 2 {QUICK} --verbose",
    f"search threshold --buying --range 1 4 --bound 1.1 {QUICK}",
    "game --range 1 4 --steps 3",
    "frontier --range 1 100 --robustness 8",
    "frontier --range 1 100 --profile c*error --prediction 10",
    "sweep zcl --range 1 4 --over U=2,4 --jobs 1",
)


@pytest.fixture(autouse=True)
def no_figures(monkeypatch):
    monkeypatch.setattr(Page, "figure", lambda *given: "")
    monkeypatch.setattr(
        Page, "link", lambda page, path, link=Page.link: "" if ".pdf" in path else link(page, path)
    )


def commands_on(page):
    """Saves each witness that the page offers, as a reader would, and returns the page's commands."""
    text = page.read_text("utf-8")
    for name, address in re.findall(r'download="(witness-[^"]*)" href="([^"]*)"', text):
        is_embedded = address.startswith("data:")
        content = (
            base64.b64decode(address.split(",")[1]) if is_embedded else (page.parent / address).read_bytes()
        )
        Path(name).write_bytes(content)
    return [html.unescape(line) for line in re.findall(r"<code>(okpverify [^<]*)</code>", text)]


def shape(words):
    return words[0], words[1:2] == [] or words[0] != "run" or words[1], *(w for w in words if w[:2] == "--")


def try_each_shape(cli, lines, slow):
    """Parses every command, and runs one of each shape unless it is slow. Returns what was run."""
    group, ran = main._commands(main.COMMANDS), {}
    for line in lines:
        verb, *words = shlex.split(line)[1:]
        assert not {"ALGORITHM", "DIR", "FILE"} & set(words), line
        group.commands[verb].make_context(verb, list(words))
        if verb not in slow and shape([verb, *words]) not in ran:
            effort = QUICK.split() if verb == "search" and "--budget" not in words else []
            ran[shape([verb, *words])] = done = cli(verb, *words, *effort)
            assert done.code in (0, 1, 3), (line, done.err)
    return ran


def test_the_commands_of_the_papers_report(cli, committed, tmp_path):
    lines = commands_on(publish(committed, tmp_path / "page"))
    ran = try_each_shape(cli, lines, slow=("check", "coq", "experiment", "replay", "report"))
    assert ran["run", "mix-total-capped"].code == ran["run", "mix-uncapped"].code == 1
    assert (
        cli(
            "check", "--list", *(line.split()[2] for line in lines if line.startswith("okpverify check "))
        ).code
        == 0
    )


def test_the_commands_of_a_session_and_of_its_page(cli):
    Path("my rule.py").write_text(RULE)
    printed = []
    for line in SESSION:
        is_saved = not line.startswith("frontier") or "--profile" in line
        done = cli(*shlex.split(line), *(["--out", "."] if is_saved else []))
        assert done.code in (0, 1), (line, done.err)
        printed += re.findall(r": (okpverify .*)", done.out)
    ran = try_each_shape(cli, printed + commands_on(Path("index.html")), slow=())
    assert {key[0] for key in ran} >= {
        "run",
        "search",
        "prove",
        "certify",
        "game",
        "replay",
        "report",
        "sweep",
    }
    assert {done.code for key, done in ran.items() if key[:2] == ("run", "my rule.py:Mine")} == {1}
