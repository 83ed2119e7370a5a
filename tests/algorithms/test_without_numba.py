"""Where numba is not installed, everything runs as plain Python."""

import json
import subprocess
import sys

import pytest

import okpverify

PROGRAM = """
import json, sys
sys.modules["numba"] = None
import okpverify
from okpverify.cli.main import invoke

long = okpverify.run("zcl", [1 + at % 97 for at in range(25_001)], weight=0.001)
own = okpverify.run("own.py:greedy", [(2, 0.5)])
code = invoke(["experiment", "range", "--instances", "2", "--jobs", "1", "--out", "out"])
print(json.dumps([long["arithmetic"], long["profit"], own["profit"], code]))
"""
OWN = """
try:
    from numba import njit
except ImportError:
    def njit(function):
        return function

@njit
def greedy(values, weights):
    room, amounts = 1.0, []
    for weight in weights:
        amounts.append(min(room, weight))
        room -= amounts[-1]
    return amounts
"""


def test_long_runs_studies_and_code_that_could_use_it(tmp_path):
    (tmp_path / "own.py").write_text(OWN)
    done = subprocess.run([sys.executable, "-c", PROGRAM], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    # By then the knapsack is full, so the later items add nothing.
    exact = okpverify.run("zcl", [1 + at % 97 for at in range(5_000)], weight=0.001)
    assert json.loads(done.stdout.splitlines()[-1]) == ["float", pytest.approx(exact["profit"]), 1, 0]
