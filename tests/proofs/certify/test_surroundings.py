"""`certify` on code from a test module, a notebook's cell or another system's file, and call after call."""

import gc
import json
import linecache
import math
import sys
from pathlib import Path

import pytest

import okpverify
from okpverify.proofs.certify.interpreter.data.sources import text_of
from okpverify.proofs.kernel.nodes import Node

GREEDY = """
def greedy(values, weights):  # é
    room, amounts = 1.0, []
    for weight in weights:
        amount = min(weight, room)
        if amount > 0:
            amounts.append(amount)
            room -= amount
        else:
            amounts.append(0.0)
    return amounts
"""
SETTING = {"range": (1, 4), "bound": 4}


class Asserts:
    def __init__(self, L, U):
        assert 0 < L <= U, "the range is upside down"
        self.room = 1.0

    def offer(self, value, weight):
        amount = min(weight, self.room)
        self.room -= amount
        assert self.room >= 0 and math.isfinite(value)
        return amount


class AssertsTooMuch(Asserts):
    def offer(self, value, weight):
        assert value != 3.14159
        return super().offer(value, weight)


def asserts_in_a_loop(values, weights):
    room, amounts = 1.0, []
    for weight in weights:
        assert room >= 0
        amounts.append(min(weight, room))
        room -= min(weight, room)
    return amounts


@pytest.mark.parametrize(
    ("code", "verdict"), [(Asserts, "proved"), (asserts_in_a_loop, "proved"), (AssertsTooMuch, "refuted")]
)
def test_asserts_that_pytest_has_rewritten(code, verdict):
    assert "@pytest_ar" in Asserts.offer.__code__.co_names
    record = okpverify.certify(code, **SETTING)
    assert record["verdict"] == verdict, record["reason"]


@pytest.fixture
def timed(monkeypatch):
    """Runs a cell that opens with %%time as IPython does, and returns what it defines."""

    def run(body):
        name, call = f"<cell {hash(body)}>", f"get_ipython().run_cell_magic('time', '', {body!r})\n"
        monkeypatch.setitem(linecache.cache, name, (len(call), None, [call], name))
        exec(compile(body.lstrip("\n"), "<timed exec>", "exec"), namespace := {"__name__": "__main__"})
        return namespace["greedy"]

    return run


def test_a_timed_cell_is_told_from_its_later_versions(timed):
    first = timed(GREEDY)
    timed(GREEDY.replace("room -= amount", "room -= amount / 2"))
    record = okpverify.certify(first, **SETTING)
    assert (record["verdict"], list(record["files"])) == ("proved", ["<timed exec>"])
    nested = "def greedy(a):\n    if a:\n        a += 1\n        a += 2\n    return a + a + a\n"
    inside, outside = timed(nested), timed(dedented := nested.replace("        a += 2", "    a += 2"))
    assert (text_of(inside), text_of(outside)) == (nested, dedented)


def test_a_timed_cell_in_a_saved_notebook(tmp_path):
    cells = [{"cell_type": "code", "source": f"%%time{GREEDY}"}]
    (tmp_path / "n.ipynb").write_text(json.dumps({"cells": cells}))
    assert okpverify.certify(f"{tmp_path / 'n.ipynb'}:greedy", **SETTING)["verdict"] == "proved"


@pytest.mark.parametrize(
    "saved",
    [
        GREEDY.rstrip().replace("\n", "\r\n").encode("utf-8-sig"),
        f"# coding: latin-1{GREEDY}".encode("latin-1"),
    ],
    ids=["Windows, no final newline", "Latin-1"],
)
def test_replay_sees_no_change_in_a_file_that_is_only_saved_another_way(cli, saved):
    file = Path("m.py")
    file.write_bytes(saved)
    assert cli("certify", "m.py:greedy", "--range", 1, 4, "--out", "o").code == 0
    for content, has_changed in [
        (saved, False),
        (GREEDY.encode(), b"latin" in saved),
        (saved + b"\nx = 1", True),
    ]:
        file.write_bytes(content)
        done = cli("replay", "o/results.json")
        assert ("has changed" in done.out + done.err) == has_changed


@pytest.mark.parametrize("hint", ["Amounts", "list[float]", "Absent", "math.absent"])
def test_annotations(tmp_path, hint):
    if "bsent" in hint and sys.version_info < (3, 14):
        pytest.skip("an annotation is evaluated at once, so the file cannot be imported")
    annotated = GREEDY.replace("weights):", f"weights: list[float]) -> {hint}:")
    (tmp_path / "m.py").write_text(f"import math\nAmounts = list[float]\n{annotated}", encoding="utf-8")
    assert okpverify.certify(f"{tmp_path / 'm.py'}:greedy", **SETTING)["verdict"] == "proved"


def test_a_call_leaves_no_terms_behind():
    def terms_after(high):
        okpverify.certify("zcl", range=(1, high))
        gc.collect()
        return sum(type(part) is Node for part in gc.get_objects())

    before = terms_after(21)
    assert terms_after(22) - before < 100
