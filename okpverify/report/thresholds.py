"""The figure of a `certify` record: the threshold that the code implements, beside the optimal one."""

import math
from fractions import Fraction

from okpverify.algorithms.threshold import fare_rule, pace_of, trade_ratio
from okpverify.evidence.records.certify import CertifyRecord, Threshold
from okpverify.evidence.records.drawing import Drawing, SavedSeries
from okpverify.problems.problem import Sense
from okpverify.problems.setting import Setting, Span

_SAMPLES = 80
_Curve = tuple[str, list[float], list[float]]
"""A curve has a label, fills, and the value at each fill."""


def threshold_figure(record: CertifyRecord) -> Drawing | None:
    if not (threshold := record.get("threshold")):
        return None
    setting, worst = Setting.of(**record["setting"]), threshold["worst"]
    series: list[SavedSeries] = [{"label": "The code", "x": threshold["fills"], "y": threshold["prices"]}]
    if optimal := _optimal(setting, threshold):
        series.append({"label": optimal[0], "x": optimal[1], "y": optimal[2], "style": "dashed"})
    series.append({"label": "Worst point", "x": [worst["fill"]], "y": [worst["value"]], "style": "points"})
    whose = "its inner rule" if threshold["inner"] else record["algorithm"]
    taken = "weight taken within the interval" if threshold["within_interval"] else "weight taken"
    problem = setting.problem
    traded = f"{'share' if problem.capacity == 1 else 'units'} {problem.words.taken}"
    asked = "least value that is taken" if problem.sense is Sense.MAXIMISE else "highest price that is paid"
    return {
        "name": f"{record['id']}-threshold",
        "title": f"The threshold of {whose}",
        "kind": "lines",
        "x_label": traded if problem.has_deadline else taken,
        "y_label": asked,
        "y_scale": "log",
        "series": series,
    }


def _optimal(setting: Setting, threshold: Threshold) -> _Curve | None:
    """Returns the optimal threshold's label, fills and values, scaled to an inner rule's share if need be."""
    span = setting.predicted if threshold["within_interval"] else setting.range
    if not span:
        return None
    low, high = map(float, span)
    shares = [at / _SAMPLES for at in range(_SAMPLES + 1)]
    label, room = "Optimal with no prediction" if setting.predicted else "Optimal", 1.0
    if setting.problem.has_deadline:
        return None if setting.values else _of_a_trade(setting, span, label, shares)
    if setting.values and not (threshold["within_interval"] or threshold["inner"]):
        limits = fare_rule(setting.values, setting.integral, Fraction).limits
        return _steps(label, [0.0, *map(float, limits)], list(map(float, setting.values)))
    alpha = 1 + math.log(high / low)
    if threshold["within_interval"]:
        label, room = "IPA", alpha / (alpha + 1)
    if threshold["inner"]:
        room = threshold["fills"][-1]
    shares = sorted({*shares, 1 / alpha})
    return label, [room * z for z in shares], [low * max(1, math.exp(alpha * z - 1)) for z in shares]


def _of_a_trade(setting: Setting, span: Span, label: str, shares: list[float]) -> _Curve:
    """The optimal price moves away from the worst one, by a margin that grows with each unit."""
    sense, units = setting.problem.sense, float(setting.problem.capacity)
    count = round(units) if setting.integral else None
    pace, worst = float(pace_of(sense, trade_ratio(sense, span, count))), float(sense.worst_first(*span)[0])
    if count == 1:
        return f"{label}: √(LU)", [0.0, 1.0], [worst * pace] * 2
    if count is None or count > _SAMPLES**2:
        return (
            label,
            [units * z for z in shares],
            [worst * (1 + (pace - 1) * math.exp(pace * z)) for z in shares],
        )
    if sense is Sense.MINIMISE and setting.problem.least_length > 1:
        label += ", until a bargain comes"
    prices = [worst * (1 + (pace - 1) * (1 + pace / count) ** at) for at in range(count)]
    return _steps(label, list(map(float, range(count + 1))), prices)


def _steps(label: str, edges: list[float], prices: list[float]) -> _Curve:
    fills = [edge for at in range(len(prices)) for edge in edges[at : at + 2]]
    return label, fills, [price for price in prices for _ in range(2)]
