from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from okpverify.algorithms import catalogue
from okpverify.algorithms.pp_n import PPnRule
from okpverify.evidence.witness import builtin_witness, recheck_witness
from okpverify.experiments import batches, measurements
from okpverify.experiments.forecasts import DRAWS, Astray, ScriptedWindow, Window
from okpverify.experiments.instances import Batch, equal_weights, power_law
from okpverify.experiments.points import CDF_ENTRANTS
from okpverify.experiments.studied_algorithms import PP_A, PP_B, PP_N, ZCL, StudiedAlgorithm, mix, pursuits
from okpverify.model.bound import Bound
from okpverify.model.optimum import fractional_optimum
from okpverify.problems.setting import Setting

SPAN = Fraction(1), Fraction(1000)
BATCH = power_law(np.random.default_rng(5), 6, 1000)
SMALL = equal_weights(BATCH.values[:2].repeat(2, axis=1), Fraction(1, 100), SPAN)
WRONG = Astray(too_high=True)


def measured(batch, *algorithms):
    return measurements.measure(batch, algorithms, np.random.default_rng(0))


@given(st.lists(st.tuples(st.integers(1, 9), st.integers(1, 12)), min_size=1, max_size=30))
def test_the_compiled_optimum_is_the_exact_one(pairs):
    values, tenths = np.array(pairs, float).T
    batch = Batch(np.array([values]), np.array([tenths / 10]), SPAN)
    assert np.ravel(batches.optima(batch)) == pytest.approx(
        np.array(fractional_optimum(batch.items(0)), float)
    )


@pytest.mark.parametrize(
    ("studied", "batch"),
    [
        *((studied, BATCH) for studied in CDF_ENTRANTS),
        *((studied, BATCH) for studied in pursuits(Window(0.3, right=0.5), Fraction(8))),
        (mix(Fraction(1, 3), WRONG, "pp-a"), BATCH),
        (StudiedAlgorithm("Fr2Int", "fr2int", params=(("delta", Fraction(1, 3)),)), SMALL),
    ],
    ids=lambda part: getattr(part, "label", ""),
)
def test_ratios_and_limits_are_the_catalogues(studied, batch):
    optima = batches.optima(batch)
    draws = np.random.default_rng(0).random((DRAWS, len(batch.values)))
    lower, upper = studied.forecast.ends(optima.critical_value, 1.0, 1000.0, draws)
    limits = measurements.limits(studied, batch, optima, lower, upper)
    for row, ratio in enumerate(measured(batch, studied).ratios[studied.label]):
        told = (
            {"prediction": lower[row]} if lower[row] == upper[row] else {"interval": (lower[row], upper[row])}
        )
        setting = Setting.of(SPAN, max_weight=batch.max_weight, params=dict(studied.params), **told)
        setting = replace(setting, untrusted=not lower[row] <= optima.critical_value[row] <= upper[row])
        bound = catalogue.guarantee(studied.algorithm, setting)
        witness = builtin_witness(studied.algorithm, setting, bound, batch.items(row))
        assert (ratio, limits[row]) == pytest.approx((witness["ratio"], witness["bound_value"]), rel=1e-9)


def test_only_ratios_with_a_guarantee_are_counted():
    assert measured(BATCH, PP_A, ZCL).checked == 12
    found = measured(BATCH, PP_A._replace(forecast=WRONG))
    assert (found.checked, found.violated) == (0, 0)
    assert found.ratios["PP-a"].max() > 2


def test_a_false_guarantee_is_caught_with_an_exact_witness(monkeypatch):
    monkeypatch.setitem(
        catalogue.BUILTINS, "pp-b", replace(catalogue.BUILTINS["pp-b"], consistency=lambda _: "1.6")
    )
    found = measured(BATCH, PP_B)
    assert 0 < found.violated == (found.ratios["PP-b"] > 1.6).sum() < found.checked
    assert found.witness["violation"] == "ratio"
    recheck_witness(found.witness)


def test_overfilling_is_caught_without_any_ratio_guarantee(monkeypatch):
    monkeypatch.setattr(PPnRule, "step", lambda self, state, value, weight: (weight, state))
    monkeypatch.setattr(batches, "call_compiled", lambda function, *arguments: function(*arguments))
    found = measured(BATCH, PP_N._replace(forecast=WRONG))
    assert (found.violated, found.witness["violation"]) == (6, "capacity")


def test_a_float_excess_that_exact_replay_clears_is_no_violation(monkeypatch):
    monkeypatch.setattr(measurements, "_bound", lambda text: Bound("1"))
    found = measured(BATCH, PP_B)
    assert found.ratios["PP-b"].min() > 1
    assert (found.checked, found.violated) == (6, 0)


@pytest.mark.parametrize("kind", [Window, ScriptedWindow])
@pytest.mark.parametrize("width", [0.1, 0.5])
def test_intervals_are_right_as_often_as_stated(kind, width):
    rng = np.random.default_rng(0)
    critical, draws = rng.uniform(1, 1000, 5000), rng.random((DRAWS, 5000))
    lower, upper = kind(width, right=0.3).ends(critical, 1.0, 1000.0, draws)
    assert ((lower >= 1) & (lower <= upper) & (upper <= 1000)).all()
    assert (((lower <= critical) & (critical <= upper)) == (draws[1] < 0.3)).all()
    assert kind is ScriptedWindow or upper - lower == pytest.approx(999 * width)
