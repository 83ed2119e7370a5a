"""Measuring algorithms on a batch, and holding each ratio to the catalogue's guarantee."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

import numpy as np
from numpy.random import Generator

from okpverify.algorithms.catalogue import build_rule, complete, guarantee
from okpverify.algorithms.pursuit import PursuitRule
from okpverify.algorithms.rule import Rule
from okpverify.evidence.records.witness import WitnessRecord
from okpverify.evidence.witness import builtin_witness
from okpverify.experiments import batches
from okpverify.experiments.forecasts import DRAWS
from okpverify.experiments.instances import Batch, Floats, Optima
from okpverify.experiments.studied_algorithms import Measured, StudiedAlgorithm
from okpverify.model.bound import Bound
from okpverify.model.frequency import Frequencies
from okpverify.model.notation import exact
from okpverify.problems.rules import FLOAT_TOLERANCE
from okpverify.problems.setting import Setting, Span

TOLERANCE = float(FLOAT_TOLERANCE)


class _Column(np.ndarray):
    """An array that a bound expression can take as a number."""

    def log(self) -> Floats:
        return np.log(self)

    def minimum(self, other: Floats) -> Floats:
        return np.minimum(self, other)


def measure(batch: Batch, algorithms: Sequence[StudiedAlgorithm], rng: Generator) -> Measured:
    """Measures the algorithms in floats. A run that looks wrong is a violation only after an exact replay."""
    optima, draws = batches.optima(batch), rng.random((DRAWS, len(batch.values)))
    measured, (L, U) = Measured(), map(float, batch.span)
    for studied in algorithms:
        lower, upper = studied.forecast.ends(optima.critical_value, L, U, draws)
        setting, rule = template(studied, batch)
        profit, used, overreach = batches.totals(rule, batch, lower, upper)
        with np.errstate(divide="ignore"):
            ratios = optima.profit / profit
        guaranteed = limits(studied, batch, optima, lower, upper)
        measured.ratios[studied.label] = ratios
        measured.checked += int(np.isfinite(guaranteed).sum())
        # Negated, so that a NaN is replayed too.
        fine = (ratios <= guaranteed * (1 + TOLERANCE)) & (used <= 1 + TOLERANCE) & (overreach <= TOLERANCE)
        for row in np.flatnonzero(~fine).tolist():
            measured.add_violation(_replayed(studied, setting, batch, row, (lower[row], upper[row])))
    return measured


def profit_of(studied: StudiedAlgorithm, batch: Batch) -> Floats:
    """Returns the profits of a rule that takes no point or interval, and checks no guarantee."""
    unused = np.ones(len(batch.values))
    return batches.totals(template(studied, batch)[1], batch, unused, unused).profit


def template(studied: StudiedAlgorithm, batch: Batch) -> tuple[Setting, Rule]:
    """Builds the setting and rule for a stand-in prediction, which `with_prediction` replaces row by row."""
    return _built(
        studied.algorithm, studied.params, studied.integral, studied.frequencies, batch.span, batch.max_weight
    )


@lru_cache(maxsize=32)
def _built(
    name: str,
    params: tuple[tuple[str, Fraction | str], ...],
    integral: bool,
    frequencies: Frequencies | None,
    span: Span,
    max_weight: Fraction | None,
) -> tuple[Setting, Rule]:
    setting = complete(
        name, Setting(span, span[0], None, False, integral, max_weight, dict(params), frequencies)
    )
    return setting, build_rule(name, setting, float)


_bound = lru_cache(maxsize=256)(Bound)


def limits(studied: StudiedAlgorithm, batch: Batch, optima: Optima, lower: Floats, upper: Floats) -> Floats:
    """Returns the best ratio that is guaranteed on each row, or infinity where none is."""
    setting, rule = template(studied, batch)
    columns = {"prediction": lower, "lower": lower, "upper": upper, "omega": optima.critical_weight}
    variables = {**setting.variables(), **{name: array.view(_Column) for name, array in columns.items()}}

    def limit(untrusted: bool) -> Floats:
        text = guarantee(studied.algorithm, replace(setting, untrusted=untrusted))
        return np.asarray(_bound(text)(variables, float) if text else np.inf)

    # The catalogue gives pursuit's consistency as a number, for one prediction at a time.
    trusted = (
        batches.consistencies(rule.targets, lower, upper) if isinstance(rule, PursuitRule) else limit(False)
    )
    correct = (lower <= optima.critical_value) & (optima.critical_value <= upper)
    return np.minimum(limit(True), np.where(correct | (studied.frequencies is not None), trusted, np.inf))


def _replayed(
    studied: StudiedAlgorithm, setting: Setting, batch: Batch, row: int, predicted: tuple[float, float]
) -> WitnessRecord | None:
    """Replays a run exactly, and returns its witness if it breaks a guarantee."""
    lower, upper = (exact(float(end)) for end in predicted)
    if studied.frequencies is not None:
        setting = replace(setting, prediction=None)
    elif lower == upper:
        setting = setting.with_prediction(lower)
    else:
        setting = replace(setting, prediction=None, interval=(lower, upper))
    items = batch.items(row)
    for promise in (setting, replace(setting, untrusted=True)):
        witness = builtin_witness(studied.algorithm, promise, guarantee(studied.algorithm, promise), items)
        if witness["violation"]:
            return witness
    return None
