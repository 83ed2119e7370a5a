"""Code that is not what it looks like is refused by the interpreter itself, and not just by validation."""

import math
import statistics
from fractions import Fraction

import numpy as np
import pytest

from okpverify.problems.setting import Setting
from okpverify.proofs.certify.interpreter.extraction.steps import executed
from okpverify.proofs.certify.interpreter.models import gate
from okpverify.proofs.kernel.terms import Term
from okpverify.usercode import subject_of

RANGE = Setting.of(range=(1, 4))
HEADER = """\
import cmath, fractions, functools, math, statistics
import numpy as np
from scipy import optimize
def erf(x, *more): return 0.0
class Erf:
    __name__, __module__ = "erf", "math"
    def __call__(self, x): return 0.0
class Flip:
    is_on = True
    def __bool__(self):
        self.is_on = not self.is_on
        return self.is_on
class Empty:
    def __len__(self): return 0
def solve(value): return optimize.bisect(lambda x: x - value, 0, 5, xtol=0.1)
"""
RULE = """
def rule(values, weights):
    {first}
    room, x = 1.0, []
    for value, weight, goal in zip(values, weights, goals):
        {line}
        x.append(min(weight, room))
        room -= x[-1]
    return x
"""


@pytest.fixture
def run(tmp_path):
    pytest.importorskip("scipy")

    def execution_of(line, first="goals = values", patch=lambda names: None):
        (file := tmp_path / "mine.py").write_text(HEADER + RULE.format(first=first, line=line))
        code = subject_of(f"{file}:rule").readings(RANGE)[0]
        exec(compile(HEADER, str(file), "exec"), names := {"__name__": "mine"})
        patch(names)
        gate._names.cache_clear()
        return executed(code, RANGE, None, math.inf)

    yield execution_of
    gate._names.cache_clear()


@pytest.mark.parametrize(
    "other",
    [
        "erf",
        "Erf()",
        "functools.cache(erf)",
        "functools.singledispatch(erf)",
        "functools.cache(functools.wraps(math.erf)(erf))",
        "functools.wraps(math.erf)(functools.partial(cmath.cos))",
    ],
)
def test_a_function_in_the_place_of_a_librarys_does_not_get_its_model(run, monkeypatch, other):
    line = "if value == 3.21 and math.erf(1) < 0.5: raise ValueError"
    assert not run(line).causes
    assert run(line, patch=lambda names: monkeypatch.setattr(math, "erf", eval(other, names))).causes


def test_nor_does_a_method(run, monkeypatch):
    line = "if value == 3.21: fractions.Fraction(1, 3).limit_denominator(2)"
    assert not run(line).causes
    (cause,) = run(line, patch=lambda x: monkeypatch.setattr(Fraction, "limit_denominator", x["erf"])).causes
    assert "in whose place another function has been put" in cause


def test_numpys_function_keeps_its_own_model_wherever_it_is_put(monkeypatch):
    monkeypatch.setattr(statistics, "median", np.median)
    gate._names.cache_clear()
    assert gate.name_of(statistics.median) == "numpy.median"
    gate._names.cache_clear()


def test_a_truth_that_changes_as_it_is_tested_is_a_fault(run):
    assert not run("if Empty() and value: break").causes
    (cause,) = run("if value == 3.21 and (Flip() and value): break").causes
    assert "__bool__ or __len__ may change it" in cause


def test_each_answer_of_a_solver_has_an_error_of_its_own_for_each_item_and_pass(run):
    line = "if goal > solve(value) + solve(value): weight = 0"
    step = run(line, "goals = [solve(v) for v in values]").step()
    labels = [Term(error.args[0]) for error in step.errors]
    numbers = {label.at(**{"run.index": Fraction(at)}).node for label in labels for at in range(4)}
    assert len(labels) == 3
    assert len(numbers) == 12
