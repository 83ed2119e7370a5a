"""The figures, the table and the summary of a sweep, worked out from its rows."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction

from okpverify.algorithms.advised import SellingFrontier
from okpverify.algorithms.catalogue import guarantee
from okpverify.algorithms.frontier import best_consistency
from okpverify.evidence import sweeps
from okpverify.evidence.records.drawing import Drawing, SavedSeries
from okpverify.evidence.records.sweep import SweepRecord, SweepRow
from okpverify.model.bound import Bound
from okpverify.model.errors import InputError
from okpverify.model.notation import Figure
from okpverify.model.text import plural
from okpverify.problems.knapsack import Knapsack
from okpverify.problems.selling import Selling
from okpverify.problems.setting import Setting

_SAMPLES = 40
_WIDE = 20
"""An axis whose numbers span this factor is logarithmic."""


def table(record: SweepRecord) -> list[list[str | float | None]]:
    """Returns the header and the rows, with both ends rounded outwards to six digits."""

    def rounded(end: Figure | None, way: str) -> Figure | None:
        return float(Context(6, way).create_decimal(repr(end))) if isinstance(end, float) else end

    rows: list[list[str | float | None]] = [
        [
            *(row["algorithm"], row["at"], row["measure"]),
            *(rounded(row["lower"], ROUND_FLOOR), rounded(row["upper"], ROUND_CEILING), _status(row)),
        ]
        for row in record["rows"]
    ]
    return [["algorithm", record["over"], "measure", "lower", "upper", "status"], *rows]


def _status(row: SweepRow) -> str:
    if row["violation"]:
        return f"refuted ({row['violation']})"
    return "proved" if row["upper"] else "unbounded" if row["lower"] == "inf" else "no proof"


def summary(record: SweepRecord) -> list[str]:
    """Names each rule's first violation, counts the proofs, and says why the others are missing."""
    rows, faults, gaps = record["rows"], dict[str, str](), dict[str, str]()
    for row in rows:
        name = row["algorithm"]
        if row["violation"]:
            faults.setdefault(name, f"refuted: {name} has a violation ({row['violation']}): {row['command']}")
        elif _status(row) == "no proof":
            gaps.setdefault(name, f"No proof was found for {name}: {row['reason']}.")
    proved = sum(row["upper"] is not None for row in rows)
    count = f"{proved} of {len(rows)} {plural('ratio', len(rows))} over {record['over']}"
    ends = "Each lower end is the ratio of a witness, and each upper end holds for inputs of any length."
    return [
        *faults.values(),
        f"An upper end was proved for {count}. {ends}",
        *gaps.values(),
        *record["notes"],
    ]


def drawings(record: SweepRecord) -> list[Drawing]:
    """Describes the ratios against the swept name, and then the trade-off if a parameter moves both ends."""
    lines: dict[tuple[str, str], list[SweepRow]] = {}
    for row in record["rows"]:
        lines.setdefault((row["algorithm"], row["measure"]), []).append(row)
    moves_a_rule = sweeps.is_parameter(record["setting"], record["over"])
    has_both = moves_a_rule and any(measure == "consistency" for _, measure in lines)
    return [_curves(record, lines), *([_trade_off(record, lines)] if has_both else [])]


def _ends(rows: Sequence[SweepRow]) -> tuple[list[float], list[float | None]]:
    """Returns where the marks go, which is at the witness if there is one, and the proved upper ends."""
    return [float(row["lower"] or row["upper"] or math.nan) for row in rows], [row["upper"] for row in rows]


def _curves(record: SweepRecord, lines: dict[tuple[str, str], list[SweepRow]]) -> Drawing:
    over, values, series = record["over"], record["values"], list[SavedSeries]()
    settings = [sweeps.setting_at(record["setting"], over, value) for value in values]
    ats = [row["at"] for row in next(iter(lines.values()))]
    is_spread, is_numeric = over in sweeps.ENDS, not any(isinstance(at, str) for at in ats)
    xs = [float(at if is_numeric else position) for position, at in enumerate(ats)]
    if is_spread:
        xs = [float(one.range[1] / one.range[0]) for one in settings if one.range]
    order = sorted(range(len(xs)), key=xs.__getitem__)
    xs, settings = [xs[at] for at in order], [settings[at] for at in order]
    for (name, measure), rows in lines.items():
        label, (ys, tops) = (
            name if measure == "ratio" else f"{name}, {measure}",
            _ends([rows[at] for at in order]),
        )
        series.append({"label": label, "x": xs, "y": ys, "y_upper": tops, "style": "enclosed"})
    places = list(zip(xs, settings, strict=True))
    if is_spread:
        places = list(_spreads(settings[0], over, xs[0], xs[-1]))
    series += _reference("best with no prediction", places, _best_ratio)
    if is_spread and any(measure == "consistency" for _, measure in lines):
        series += _reference("best consistency", places, lambda setting: _best_consistency(setting, None))
    words = {"critical": settings[0].problem.words.predicted, "error": "error, at most"}
    x_label = "U/L" if is_spread else over if over in settings[0].params else words.get(over, over)
    drawing = _drawing(
        record["id"], f"The ratio against {x_label.partition(',')[0]}", x_label, "ratio", series
    )
    return drawing if is_numeric else drawing | {"groups": values}


def _spreads(setting: Setting, over: str, least: float, most: float) -> Iterator[tuple[float, Setting]]:
    """Yields the setting at many values of U/L, so that a curve through them is smooth."""
    assert setting.range
    low, high = setting.range
    for spread in _spaced(least, most):
        with suppress(InputError):
            span = (high / Fraction(spread), high) if over == "L" else (low, low * Fraction(spread))
            yield spread, replace(setting, range=span)


def _trade_off(record: SweepRecord, lines: dict[tuple[str, str], list[SweepRow]]) -> Drawing:
    """A rule with no prediction has its one ratio as both its consistency and its robustness."""
    series, setting = list[SavedSeries](), Setting.of(**record["setting"])
    for (name, measure), rows in lines.items():
        if measure != "robustness":
            (xs, rights), (ys, tops) = _ends(lines.get((name, "robustness"), rows)), _ends(rows)
            series.append(
                {"label": name, "x": xs, "y": ys, "x_upper": rights, "y_upper": tops, "style": "enclosed"}
            )
    with suppress(InputError):
        if least := _best_ratio(setting):
            most = max([2 * least, *(x for one in series for x in one["x"] if x < math.inf)])
            gammas = _spaced(least * (1 + 1e-9), most)
            etas = [_best_consistency(setting, Fraction(gamma)) or math.nan for gamma in gammas]
            if not all(map(math.isnan, etas)):
                series.append({"label": "exact frontier", "x": gammas, "y": etas, "style": "dashed"})
    title = f"Consistency against robustness as {record['over']} moves. Lower is better"
    return _drawing(f"{record['id']}-trade-off", title, "robustness", "consistency", series)


def _reference(
    label: str, places: Sequence[tuple[float, Setting]], best: Callable[[Setting], float | None]
) -> list[SavedSeries]:
    """Returns the curve of a best possible ratio, or nothing if that is not known at each place."""
    with suppress(InputError):
        if (ys := [y for _, setting in places if (y := best(setting))]) and len(ys) == len(places):
            return [{"label": label, "x": [x for x, _ in places], "y": ys, "style": "dashed"}]
    return []


def _best_ratio(setting: Setting) -> float | None:
    """Returns the best ratio of any rule without a prediction, where a formula for it is known."""
    if not setting.range or (setting.problem.packs_whole_items and not setting.small_items):
        return None
    text = guarantee("threshold", plain := replace(sweeps.without_prediction(setting), params={}))
    return float(Bound(text)(plain.variables())) if text else None


def _best_consistency(setting: Setting, robustness: Fraction | None) -> float | None:
    """Returns the exact frontier at this robustness. With no prediction it is that of the worst point."""
    problem, span = setting.problem, setting.range
    if not span or setting.values or setting.error:
        return None
    if type(problem) is Knapsack and not problem.integral:
        return float(best_consistency(span, setting.predicted, robustness))
    if type(problem) is Selling and problem.is_packing and not setting.interval:
        return float(
            SellingFrontier(span, setting.prediction or span[1], problem.integral).consistency(robustness)
        )
    return None


def _spaced(low: float, high: float) -> list[float]:
    return [low * (high / low) ** (step / _SAMPLES) for step in range(_SAMPLES + 1)]


def _drawing(name: str, title: str, x_label: str, y_label: str, series: list[SavedSeries]) -> Drawing:
    def is_wide(numbers: list[float]) -> bool:
        finite = list(filter(math.isfinite, numbers))
        return bool(finite) and 0 < _WIDE * min(finite) <= max(finite)

    return {
        "name": name,
        "title": title,
        "kind": "lines",
        "x_label": x_label,
        "y_label": y_label,
        "x_scale": "log" if is_wide([x for one in series for x in one["x"]]) else "linear",
        "y_scale": "log" if is_wide([y for one in series for y in one["y"]]) else "linear",
        "series": series,
    }
