"""Pursuit with a profile, for the many predictions of a study.

The catalogue plans each rule to 0.1%, which takes too long for thousands of predictions. Here a prediction is
rounded to a grid, and its steps are planned to about 2%. Both choices count against the rule.
"""

import math
from fractions import Fraction
from functools import lru_cache

import numpy as np

from okpverify.algorithms.compiled import simulate
from okpverify.algorithms.profiles.profile import Profile
from okpverify.algorithms.profiles.rule import ProfileRule, make_steps
from okpverify.algorithms.profiles.staircase import Staircase
from okpverify.evidence.witness import recorded_witness
from okpverify.experiments import batches
from okpverify.experiments.instances import Batch, Floats, Optima
from okpverify.experiments.measurements import TOLERANCE
from okpverify.experiments.studied_algorithms import ROBUSTNESS, Measured
from okpverify.model.notation import exact
from okpverify.problems.setting import Setting, Span

GRID = 96
"""The range is cut into this many parts of equal ratio, and a prediction goes to the nearest cut."""
_HALVINGS, _MESH_BUDGET = 8, 0.01


@lru_cache(maxsize=1024)
def planned(text: str, span: Span, cut: int) -> Staircase:
    """Returns steps that can be kept, at nearly the least c, for the prediction at this cut of the grid."""
    told = min(max(exact(f"{span[0] * (span[1] / span[0]) ** (cut / GRID):.6g}"), span[0]), span[1])
    profile = Profile(text, span, (told, told), ROBUSTNESS)
    low, high, kept = 1.0, float(ROBUSTNESS), None
    for _ in range(_HALVINGS):
        steps = Staircase.over(profile, Fraction(c := math.sqrt(low * high)), _MESH_BUDGET)
        if (load := steps.load()) is not None and load <= 1:
            high, kept = c, steps
        else:
            low = c
    assert kept, "the studies' ranges leave room below their robustness"
    return kept


def measure_profile(label: str, text: str, batch: Batch, optima: Optima, predictions: Floats) -> Measured:
    """Measures the rule on each row, and holds it to the ratio that it promises at that critical value."""
    L, U = map(float, batch.span)
    cuts = np.rint(GRID * np.log(predictions / L) / math.log(U / L)).astype(int)
    measured = Measured({label: np.empty(len(cuts))}, checked=len(cuts))
    for cut in np.unique(cuts).tolist():
        edges, shares, _ = planned(text, batch.span, cut)
        rule = ProfileRule(L, make_steps(edges[1:-1].tolist(), shares.tolist()))
        rows = np.flatnonzero(cuts == cut)
        some = batch._replace(values=batch.values[rows], weights=batch.weights[rows])
        profit, used, overreach = batches.totals(rule, some, predictions[rows], predictions[rows])
        measured.ratios[label][rows] = ratios = optima.profit[rows] / profit
        limits = 1 / shares[edges[1:-1].searchsorted(optima.critical_value[rows], "right")]
        fine = (ratios <= limits * (1 + TOLERANCE)) & (used <= 1 + TOLERANCE) & (overreach <= TOLERANCE)
        for row in np.flatnonzero(~fine).tolist():
            amounts = simulate(rule, some.values[row], some.weights[row]).tolist()
            about = label, Setting(batch.span), repr(float(limits[row]))
            witness = recorded_witness(*about, some.items(row), amounts)
            measured.add_violation(witness if witness["violation"] else None)
    return measured
