import os
import shutil
import subprocess
import sys
from bisect import bisect_right
from collections import namedtuple
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from okpverify.algorithms.catalogue import BUILTINS, build_rule
from okpverify.algorithms.compiled import simulate
from okpverify.algorithms.rule import play
from okpverify.problems.setting import Setting

numba = pytest.importorskip("numba")
_bisect_right = pytest.importorskip("okpverify.algorithms.compiled.kernels")._bisect_right

CASES = {
    "zcl": ("zcl", {}),
    "zcl, integral": ("zcl", {"integral": True}),
    "pp-n": ("pp-n", {}),
    "pp-n, strict": ("pp-n", {"params": {"strict": "true"}}),
    "pp-b": ("pp-b", {}),
    "pp-a": ("pp-a", {}),
    "ipa": ("ipa", {"prediction": None, "interval": (3, 9)}),
    "mix": ("mix", {"params": {"trust": "0.7"}}),
    "fr2int": ("fr2int", {"max_weight": Fraction(1, 16), "params": {"delta": "0.83"}}),
    "pursuit": ("pursuit", {"params": {"robustness": 6}}),
    "pursuit, trusted": ("pursuit", {"prediction": None, "interval": (3, 9)}),
    "pursuit, eager": ("pursuit", {"params": {"robustness": 6, "eager": "true"}}),
    "sentinel": ("sentinel", {"frequencies": [(v, Fraction(v % 3, 64), "0.2") for v in range(1, 20)]}),
    "sentinel, integral": (
        "sentinel",
        {"frequencies": [(2, 0, 1), (5, "0.25", 1), (9, 0, 1)], "integral": True, "max_weight": "0.0625"},
    ),
    "threshold, buying": ("threshold", {"buying": True, "units": 2}),
    "threshold, whole units": ("threshold", {"trading": True, "integral": True, "units": 5}),
    "threshold, at a rate": ("threshold", {"buying": True, "units": 3, "rate": 1}),
    "threshold, fares": ("threshold", {"values": "1,5,9,20"}),
    "advised": ("advised", {"trading": True, "params": {"robustness": 4}}),
}
# Binary fractions, so that the two paths get the very same input, ties and all.
VALUES = st.sampled_from([0, 1, 3, 5, 9, 20, 25]) | st.integers(0, 100).map(lambda n: Fraction(n, 4))
WEIGHTS = st.sampled_from([0, 1, 2]) | st.integers(1, 64).map(lambda n: Fraction(n, 64))


def rule_for(case, number):
    name, given = CASES[case]
    return build_rule(name, Setting.of(**{"range": (1, 20), "prediction": 5, **given}), number)


def test_every_builtin_is_covered():
    assert {name for name, _ in CASES.values()} == set(BUILTINS)


@pytest.mark.parametrize("case", CASES)
@given(pairs=st.lists(st.tuples(VALUES, WEIGHTS), max_size=40))
def test_compiled_amounts_equal_the_exact_ones(case, pairs):
    scale = Fraction(1, 16 if "max_weight" in CASES[case][1] else 1)
    items = [(Fraction(value), weight * scale) for value, weight in pairs]
    exact = play(rule_for(case, Fraction), items, Fraction(0))
    values, weights = np.array(items, float).reshape(-1, 2).T
    assert simulate(rule_for(case, float), values, weights) == pytest.approx(
        list(map(float, exact)), abs=1e-12
    )


@pytest.mark.parametrize("case", CASES)
def test_compiled_amounts_equal_cpythons_on_a_long_input(case):
    rng = np.random.default_rng(1)
    values, weights = 1 + 19 * rng.random(3000) ** 2, rng.random(3000) / 500
    weights += "units" in CASES[case][1]
    values.flags.writeable = False
    rule = rule_for(case, float)
    amounts = simulate(rule, values, weights)
    assert amounts.sum() > 0
    assert amounts == pytest.approx(
        play(rule, zip(values.tolist(), weights.tolist(), strict=True), 0.0), abs=1e-14
    )
    assert (simulate(rule, values, weights) == amounts).all()


@given(st.lists(st.integers(0, 300), max_size=200).map(sorted), st.integers(-1, 301))
def test_the_compiled_search_agrees_with_bisect(ordered, x):
    assert _bisect_right(ordered, x) == bisect_right(ordered, x)


def test_arrays_of_different_lengths_are_refused():
    with pytest.raises(ValueError, match="equally long"):
        simulate(rule_for("pp-b", float), [1, 2], [1])


def test_other_named_tuples_keep_fields_that_are_named_like_our_methods():
    simulate(rule_for("pp-b", float), [1], [1])
    grid = namedtuple("Grid", "start step")(1, 0.5)
    assert numba.njit(lambda grid: grid.start + grid.step)(grid) == 1.5


PROBE = """
from okpverify.algorithms import compiled
from okpverify.algorithms.pp_b import PPbRule
print(*compiled.simulate(PPbRule(1.0), [2], [1]))
print(*[len(kernel.stats.cache_hits) for kernel in compiled._kernels.values()])
"""


@pytest.fixture
def installed(root, tmp_path):
    """Runs PP-b in a copy of the package, and gives its amount and whether the disk cache was hit."""
    shutil.copytree(root / "okpverify", tmp_path / "okpverify", ignore=shutil.ignore_patterns("__pycache__"))
    kept = {name: text for name, text in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    environment = kept | {"HOME": str(tmp_path / "home"), "XDG_CACHE_HOME": str(tmp_path / "home")}

    def run():
        command = [sys.executable, "-c", PROBE]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    return run


def test_the_cache_moves_out_of_an_unwritable_install_and_follows_the_source(installed, tmp_path):
    # A file in the way stops even root, which permissions would not.
    (tmp_path / "okpverify/algorithms/__pycache__").touch()
    assert installed() == ["0.5", "0"]
    assert installed() == ["0.5", "1"]
    source = tmp_path / "okpverify/algorithms/rule.py"
    source.write_text(source.read_text() + "\n\ndef fit(wanted, filled):\n    return wanted / 2, filled\n")
    assert installed() == ["0.25", "0"]


def test_it_runs_with_nowhere_to_cache(installed, tmp_path):
    (tmp_path / "okpverify/algorithms/__pycache__").touch()
    (tmp_path / "home").touch()
    assert installed() == ["0.5", "0"]
