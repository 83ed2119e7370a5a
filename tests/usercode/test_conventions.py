"""Every way of writing a rule that is in programs/ is read as that rule."""

import ast
import pickle
import runpy
from pathlib import Path
from random import Random

import pytest

from okpverify.problems.setting import Setting
from okpverify.usercode import load_algorithm, play_user
from okpverify.usercode.conventions.clues.overrides import Overrides
from okpverify.usercode.reading.value import Reading, Result

FOLDER = Path(__file__).parent / "programs"
L, U = 2, 50
SETTINGS = {
    "whole_items": Setting.of((L, U), integral=True, max_weight="1/16"),
    "split_items": Setting.of((L, U)),
    "traders": Setting.of((L, U), trading=True),
    "one_max": Setting.of((L, U), trading=True, integral=True),
}
PROGRAMS = [
    (file, node.name)
    for file in SETTINGS
    for node in ast.parse((FOLDER / f"{file}.py").read_text()).body
    if isinstance(node, ast.FunctionDef | ast.ClassDef) and not node.name.startswith("_")
]


@pytest.mark.parametrize(("file", "name"), PROGRAMS)
def test_it_is_read_as_the_rule_that_it_is(file, name):
    setting, path, rng = SETTINGS[file], FOLDER / f"{file}.py", Random(1)
    values = [L * (U / L) ** (rng.random() * step / 90) for step in range(1, 91)]
    weights = [1.0 if setting.problem.has_deadline else rng.randint(8, 64) / 1024 for _ in values]
    rules = runpy.run_path(str(path))
    if setting.problem.has_deadline:
        expected = rules["_sold"](values, L, U)
    else:
        taken = rules["_taken"](values, weights, L, U)
        expected = [w * x for x, w in zip(taken, weights, strict=True)] if setting.integral else taken
    readings = load_algorithm(f"{path}:{name}").readings(setting, {"L", "U"})
    played = play_user(readings[0], setting, list(zip(values, weights, strict=True)))
    assert played.fault is None
    assert played.amounts[:-1] == pytest.approx(expected[:-1], abs=1e-6)
    assert 0.5 < sum(expected) <= 1


@pytest.mark.parametrize(("file", "name"), PROGRAMS[::3])
def test_flags_can_spell_out_the_reading(file, name):
    setting, given = SETTINGS[file], f"{FOLDER / file}.py:{name}"
    found = load_algorithm(given).readings(setting, {"L", "U"})[0].reading
    pins = Overrides().apart(found, [Reading(None, False, result=Result("price"))])
    told = pickle.loads(pickle.dumps(load_algorithm(given, **vars(pins)).readings(setting)[0])).reading
    assert (told.roles, told.capacity, told.result[:2]) == (found.roles, found.capacity, found.result[:2])


@pytest.mark.parametrize(("name", "is_quadratic"), [("numpy_profit", False), ("untraceable_profit", True)])
def test_a_lone_profit_takes_one_call_if_its_sum_can_be_followed(name, is_quadratic):
    [read] = load_algorithm(f"{FOLDER}/split_items.py:{name}").readings(SETTINGS["split_items"])
    assert read.is_quadratic == is_quadratic
