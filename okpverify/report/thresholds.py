"""The figure of a `certify` record: the threshold that the code implements, beside the optimal one."""

import math

from okpverify.evidence.records.certify import CertifyRecord, Threshold
from okpverify.evidence.records.drawing import Drawing, SavedSeries
from okpverify.model.bound import lambert_w
from okpverify.problems.setting import Setting

_SAMPLES = 80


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
    return {
        "name": f"{record['id']}-threshold",
        "title": f"The threshold of {whose}",
        "kind": "lines",
        "x_label": "share sold" if setting.problem.has_deadline else taken,
        "y_label": "least value that is taken",
        "y_scale": "log",
        "series": series,
    }


def _optimal(setting: Setting, threshold: Threshold) -> tuple[str, list[float], list[float]] | None:
    """Returns the optimal threshold's label, fills and values, scaled to an inner rule's share if need be."""
    span = setting.predicted if threshold["within_interval"] else setting.range
    if not span:
        return None
    low, high = map(float, span)
    shares = [at / _SAMPLES for at in range(_SAMPLES + 1)]
    if setting.problem.has_deadline and setting.integral:
        return "Optimal: √(LU)", [0.0, 1.0], [math.sqrt(low * high)] * 2
    if setting.problem.has_deadline:
        c = 1 + lambert_w((high / low - 1) / math.e)
        return "Optimal", shares, [low + (c - 1) * low * math.exp(c * z) for z in shares]
    alpha = 1 + math.log(high / low)
    label, room = "Optimal with no prediction" if setting.predicted else "Optimal", 1.0
    if threshold["within_interval"]:
        label, room = "IPA", alpha / (alpha + 1)
    if threshold["inner"]:
        room = threshold["fills"][-1]
    shares = sorted({*shares, 1 / alpha})
    return label, [room * z for z in shares], [low * max(1, math.exp(alpha * z - 1)) for z in shares]
