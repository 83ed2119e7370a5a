"""Before a proof the skipped statements are run after all, so that a mistake of the loader shows."""

import os
import sys
from pathlib import Path

import pytest

import okpverify
from okpverify.usercode import load_algorithm
from okpverify.usercode.loader import confirmation, rehearsal

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="The statements are run in a fork.")

RULE = """\
import abc, collections, dataclasses, enum, fractions, functools, math, os, random, sys, typing
import numpy as np
import helper
class Side(enum.Flag): BUY = 1; SELL = 2
class Row(typing.NamedTuple): price: float
class Audited(abc.ABC): pass
@dataclasses.dataclass
class Options:
    rate: float = 1.0
    bands: list = dataclasses.field(default_factory=list)
    @functools.cached_property
    def twice(self): return 2 * self.rate
@functools.cache
def level(n, seen=[]): return n + len(seen)
OPTIONS, GRID, TICKETS, WORDS = Options(), np.ones(2), collections.deque([1]), {{"a", "b"}}
LOW, HIGH, REST = [0.0], [0.0], (Row(math.nan), Side.BUY, fractions.Fraction(1, 3), np.float64(2))
class Rule:
    def __init__(self):
        self.room = 1.0
    def offer(self, value, weight):
        if value == 3.21:
            print(isinstance(self, Audited), getattr(Rule, "bias", 0), self.room)
        amount = min(weight, self.room)
        self.room -= amount
        return amount
    def report(self):
        return OPTIONS.twice, GRID, TICKETS, WORDS, LOW, HIGH, REST, level(1), helper.gain, math.e, Rule.extra
{}
"""


def loaded(write, lines):
    write("helper.py", "gain = 1.0\nfor i in range(2): gain += i\nfor i in range(5): pass")
    write("m.py", RULE.format(lines))
    return load_algorithm("m.py:Rule")


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("OPTIONS.bands.append(1)", "bands"),
        ("OPTIONS.rate = 1", "rate"),
        ("GRID[1] = 2", "GRID"),
        ("TICKETS.pop()", "TICKETS"),
        ("WORDS.add('c')", "WORDS"),
        ("globals()['HIGH'] = LOW", "HIGH"),
        ("globals()['min'] = max", "min"),
        ("level.__wrapped__.__defaults__[0].append(0)", "level"),
        ("Rule.offer = lambda *_: 0", "offer"),
        ("Rule.extra = 1", "extra"),
        ("Rule.bias = 1", "bias"),
        ("helper.bias = 1", "bias"),
        ("Rule.__bool__ = lambda _: False", "__bool__"),
        ("helper.gain = 3.0", "gain"),
        ("math.e = 3", "math.e"),
        ("with open('log', 'w') as log: print(1, file=log); LOW[0] = 1.0", "LOW"),
    ],
)
def test_a_change_is_seen_even_if_the_reading_of_the_code_misses_it(write, monkeypatch, line, name):
    monkeypatch.setattr(rehearsal, "suspects", lambda *_: ())
    algorithm = loaded(write, line)
    assert algorithm.doubt is None
    assert algorithm.obstacle.startswith("m.py, line 28") and f" {name}" in algorithm.obstacle
    assert not Path("log").exists()


@pytest.mark.parametrize(
    "lines",
    [
        "room = [Rule().offer(v, random.random()) for v in (1, 2)]\nRule.tag = 'mine'\nprint(OPTIONS.twice)",
        "print(level(2), ~Side(0))\nwith open('log', 'w') as log: log.write('a')\nos.mkdir('log')\nexit(1)",
        "kept = sys.stdout\nwith open('log', 'w') as sys.stdout: Rule().offer(1, 1)\nsys.stdout = kept",
        "import matplotlib.pyplot as plt\nwhile True: Rule().offer(1, 1)\nplt.savefig('log')",
        "print(sum(range(10**12)))",
    ],
)
def test_a_harmless_experiment_is_no_obstacle_and_leaves_no_trace(write, monkeypatch, capfd, lines):
    monkeypatch.setattr(confirmation, "_FORK_SECONDS", 2)
    monkeypatch.setattr(rehearsal, "suspects", lambda *_: ())
    algorithm, streams = loaded(write, lines), (sys.stdout, sys.stderr)
    assert algorithm.obstacle is None
    assert not Path("log").exists() and capfd.readouterr() == ("", "") and (sys.stdout, sys.stderr) == streams


def test_a_file_with_nothing_skipped_is_not_loaded_again(write, monkeypatch):
    monkeypatch.setattr(confirmation, "_in_a_fork", None)
    write("m.py", "import json\ndef rule(values, weights): return [0] * len(values)\ndef unused(): pass")
    assert load_algorithm("m.py:rule").obstacle is None


PLAIN = """\
import abc, sys
class Audited(abc.ABC): pass
class Rule:
    room = 1.0
    def offer(self, value, weight):
        if 3.21 < value < 3.2101:
            print("rare")
            weight = 0.0 if isinstance(self, Audited) else weight
        amount = min(weight, self.room)
        self.room -= amount
        return amount
"""


@pytest.mark.parametrize("check", [okpverify.certify, okpverify.prove])
@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("for kind in [Rule]: Audited.register(kind)", "changes Audited"),
        ("with open('log', 'w') as log: sys.stdout = log", "sys.stdout"),
        ("sys.stdout.close()", "sys.stdout"),
    ],
)
def test_what_the_loader_cannot_see_is_not_proved(write, check, line, words):
    write("m.py", PLAIN + line)
    record = check("m.py:Rule", range=(1, 4), bound="U/L")
    assert record["verdict"] == "unknown"
    assert "m.py, line 12" in record["reason"] and words in record["reason"]


@pytest.mark.parametrize("line", ["from helper import START, LIMIT", "from helper import *"])
def test_a_name_that_a_helper_sets_again_is_imported_with_its_last_value(write, line):
    write("helper.py", "LIMIT = 1.0\nSTART = LIMIT / 2\nLIMIT = 3.0")
    write("m.py", f"{line}\nFIRST = START\ndef rule(values, weights): return FIRST, LIMIT")
    algorithm = load_algorithm("m.py:rule")
    assert algorithm.target([], []) == algorithm.reloaded().target([], []) == (0.5, 3.0)
    assert algorithm.obstacle is None
