"""Each kind of natural code is proved, and none of its faulty twins is. No search runs here."""

import ast
import math
from pathlib import Path

import pytest

from okpverify.model.bound import Bound
from okpverify.problems.setting import Setting
from okpverify.proofs import certify as certifier
from okpverify.usercode import subject_of

HEADER = """\
import math, statistics, threading
import numpy as np
from scipy import optimize, special
RARE = 3.21
def level(v):
    return (1 + math.log(v)) / (1 + math.log(16))
"""
PROBLEMS = {
    "knapsack": ({"range": (1, 16)}, "1 + ln(U/L)"),
    "fractions": ({"range": ("0.3", "30"), "small_items": True}, "1 + ln(U/L)"),
    "selling": ({"range": (1, 16), "trading": True}, "1 + W((U/L - 1)/e)"),
    "search": ({"range": (1, 16), "trading": True, "integral": True}, "sqrt(U/L)"),
    "forecast": ({"range": (1, 16), "trading": True, "integral": True, "prediction": 8}, "2"),
}


def cases():
    files = sorted(Path(__file__).with_name("natural").glob("*.txt"))
    for part in (part for file in files for part in file.read_text().split("### ")[1:]):
        title, _, body = part.partition("\n")
        (kind, problem), (source, *faults) = title.split(" | "), body.strip().split("\n! ")
        yield pytest.param(problem, source, True, id=kind)
        for number, fault in enumerate(faults, 1):
            old, new = fault.replace("\\n", "\n").split(" => ")
            assert old in source
            yield pytest.param(problem, source.replace(old, new), False, id=f"{kind}, fault {number}")


@pytest.mark.parametrize(("problem", "source", "is_sound"), list(cases()))
def test_only_the_sound_rule_is_proved(tmp_path, problem, source, is_sound):
    pytest.importorskip("scipy")
    (tmp_path / "mine.py").write_text(f"{HEADER}{source}\n")
    # A rule that needs another setting spells it out in its title.
    flags, bound = PROBLEMS.get(problem) or ast.literal_eval(problem)
    code = subject_of(f"{tmp_path / 'mine.py'}:rule").readings(setting := Setting.of(**flags))[0]
    found = certifier.attempt(code, setting, Bound(bound), None, math.inf, lambda *_: None)
    assert found.meets == is_sound, found.reason
    if not (is_sound or found.upper):
        assert "mine.py, line " in found.reason
        assert ". Try " in found.reason
