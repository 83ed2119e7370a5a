"""Ratios boiled down to tables, figures and judged statements, small enough for the results file."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Literal

import numpy as np

from okpverify.evidence.records.drawing import Drawing, SavedSeries
from okpverify.evidence.records.experiment import Holds, JudgedStatement, SavedTable
from okpverify.experiments.instances import Floats
from okpverify.experiments.study import Ratios
from okpverify.model.notation import figure

RATIO = "optimum / profit"
TIE = 1e-9
_LEVELS = np.concatenate([[0, 0.01], np.arange(1, 38) / 40, [0.95, 0.965, 0.98, 0.99, 0.995, 0.999, 1]])
_WIDE = 12
"""A ratio axis that would reach beyond this is logarithmic."""


def quantiles(ratios: Floats, levels: Sequence[float] | Floats) -> list[float]:
    """Returns quantiles that are measured ratios, since interpolating an infinite one would make a NaN."""
    ranks = np.ceil(np.asarray(levels) * len(ratios) - TIE).astype(int).clip(min=1)
    return np.sort(ratios)[ranks - 1].round(4).tolist()


def table(ratios: Ratios, varied: str) -> SavedTable:
    rows: list[list[str | float]] = [
        [group, label, len(some), *map(figure, [round(some.mean(), 4), *quantiles(some, (0.5, 0.99, 1))])]
        for group, by_label in ratios.items()
        for label, some in by_label.items()
    ]
    return {"header": [varied, "algorithm", "instances", "mean", "median", "p99", "worst"], "rows": rows}


def cdf(name: str, title: str, curves: Mapping[str, Floats]) -> Drawing:
    series: list[SavedSeries] = []
    for label, ratios in curves.items():
        points = {
            x: y for x, y in zip(quantiles(ratios, _LEVELS), _LEVELS.tolist(), strict=True) if x < np.inf
        }
        series.append({"label": label, "x": list(points), "y": list(points.values())})
    drawn = _figure(name, title, "lines", RATIO, "share of instances", series)
    return drawn | {"x_scale": "log"} if _is_wide(curves.values()) else drawn


def boxes(name: str, title: str, x_label: str, ratios: Ratios, labels: Sequence[str]) -> Drawing:
    """Describes a box plot with whiskers to the extremes. An algorithm that ever earned 0 is left out."""
    drawn = {label: across(ratios, label) for label in labels}
    drawn = {label: groups for label, groups in drawn.items() if max(worsts(groups)) < np.inf}
    series: list[SavedSeries] = [
        {"label": label, "boxes": [quantiles(group, (0, 0.25, 0.5, 0.75, 1)) for group in groups]}
        for label, groups in drawn.items()
    ]
    boxed = _figure(name, title, "boxes", x_label, RATIO, series) | {"groups": list(ratios)}
    is_wide = _is_wide(group for groups in drawn.values() for group in groups)
    return boxed | {"y_scale": "log"} if is_wide else boxed


def mean_lines(
    name: str, title: str, x_label: str, x: list[float], lines: Mapping[str, list[float]]
) -> Drawing:
    series: list[SavedSeries] = [
        {"label": label, "x": x, "y": [round(mean, 4) for mean in line], "style": "marked"}
        for label, line in lines.items()
        if max(line) < np.inf
    ]
    return _figure(name, title, "lines", x_label, f"mean {RATIO}", series)


def _figure(
    name: str,
    title: str,
    kind: Literal["lines", "boxes"],
    x_label: str,
    y_label: str,
    series: list[SavedSeries],
) -> Drawing:
    return {
        "name": name,
        "title": title,
        "kind": kind,
        "x_label": x_label,
        "y_label": y_label,
        "series": series,
    }


def _is_wide(groups: Iterable[Floats]) -> bool:
    return any(group.max() > _WIDE for group in groups)


def across(ratios: Ratios, label: str) -> list[Floats]:
    return [by_label[label] for by_label in ratios.values()]


def means(groups: Iterable[Floats]) -> list[float]:
    return [float(group.mean()) for group in groups]


def worsts(groups: Iterable[Floats]) -> list[float]:
    return [float(group.max()) for group in groups]


def tails(groups: Iterable[Floats]) -> list[float]:
    return [quantiles(group, [0.99])[0] for group in groups]


def rising(figures: Sequence[float]) -> list[bool]:
    return [a < b for a, b in pairwise(figures)]


def listed(figures: Iterable[float]) -> str:
    return ", ".join(f"{number:.3f}" for number in figures)


def statement(text: str, parts: Iterable[bool], evidence: str) -> JudgedStatement:
    """Judges a statement. It holds if all of its measured parts do, and partly if some do."""
    outcomes = list(parts)
    holds: Holds = "yes" if all(outcomes) else "partly" if any(outcomes) else "no"
    return {"statement": text, "holds": holds, "evidence": evidence}
