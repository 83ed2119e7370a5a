"""Code that buys, trades several units, or books fare classes is read as people write it."""

import ast
import runpy
from pathlib import Path
from random import Random

import pytest

from okpverify.problems.setting import Setting
from okpverify.usercode import load_algorithm, play_user

FOLDER = Path(__file__).parent / "programs"
L, U = 2, 50
ONE_A_DAY = {"integral": True, "units": 4, "rate": 1}
SETTINGS = {
    "one_min": Setting.of((L, U), buying=True, integral=True),
    "buyers": Setting.of((L, U), buying=True),
    "k_max": Setting.of((L, U), trading=True, **ONE_A_DAY),
    "pauses": Setting.of((L, U), buying=True, switching_cost=0.25, **ONE_A_DAY),
    "paced": Setting.of((L, U), trading=True, units=10, rate=2.5),
    "fares": Setting.of(values=(2, 5, 20)),
}
PROGRAMS = [
    (file, node.name)
    for file in SETTINGS
    for node in ast.parse((FOLDER / f"{file}.py").read_text()).body
    if isinstance(node, ast.FunctionDef | ast.ClassDef) and not node.name.startswith("_")
]


def inputs(setting):
    """Yields inputs that get better as they go, some of which leave much to the deadline."""
    rng, (worst, best) = Random(1), setting.problem.sense.worst_first(L, U)
    for reach in (1, 0.7, 0.5, 0.2):
        if setting.values:
            yield [(rng.choice((2, 2, 5, 20)[: 1 + step // 25]), rng.random() / 25) for step in range(90)]
        else:
            places = [reach * rng.random() * step / 20 for step in range(1, 21)]
            yield [(worst * (best / worst) ** place, float(setting.problem.weight)) for place in places]


@pytest.mark.parametrize(("file", "name"), PROGRAMS)
def test_it_is_read_as_the_rule_that_it_is(file, name):
    setting, path = SETTINGS[file], FOLDER / f"{file}.py"
    rules, problem = runpy.run_path(str(path)), setting.problem.in_floats
    best = load_algorithm(f"{path}:{name}").readings(setting, {"L", "U"})[0]
    for items in inputs(setting):
        values, weights = zip(*items, strict=True)
        due = rules["_taken"](values, weights, L, U) if setting.values else rules["_traded"](values, L, U)
        played = play_user(best, setting, items)
        assert played.fault is None
        assert played.amounts[:-4] == pytest.approx(due[:-4], abs=1e-6)
        assert problem.result(items, played.amounts, 0.0) == pytest.approx(problem.result(items, due, 0.0))
    assert not [note for note in best.choice.notes + best.choice.differences if "--units" not in note]
    assert not best.choice.caveat
