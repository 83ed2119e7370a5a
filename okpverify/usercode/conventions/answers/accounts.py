"""What the other figures that the code reports say about one reading of its decisions."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from operator import mul
from typing import Any, NamedTuple

from okpverify.problems.problem import Problem
from okpverify.usercode.conventions.answers import results
from okpverify.usercode.conventions.answers.probes import Probe
from okpverify.usercode.reading.reports import KINDS, WITH_FEES
from okpverify.usercode.reading.shapes import SHAPES
from okpverify.usercode.reading.units import Units
from okpverify.usercode.reading.value import TOTALS, Path, Reading

_AGREEMENT = 2e-3
"""Reported figures are often rounded."""


class Account(NamedTuple):
    """One probe that was played to its end."""

    probe: Probe
    amounts: list[float]
    rows: Sequence[Mapping[Path, Any]]


def support(reading: Reading, accounts: Sequence[Account], units: Units) -> int:
    """Gives 2 if profits and weights bear each other out, 1 if only weights do, and 0 if nothing does.

    It is -1 if a figure is the profit that the values would give as totals, when they were passed per unit.
    """
    result, seen, agreeing = reading.result, set[tuple[Path, float]](), []
    for account in accounts:
        if any(account.amounts):
            figures = _figures(account.rows[-1], result.path)
            seen.update(figures, _figures(account.rows[0], result.path))
            expected = _expected(reading, account, units) if figures else []
            agreeing.append(
                {(path, kind) for path, got in figures for kind, due in expected if agree(got, due)}
            )
    # A figure that never changes, such as L, agrees only by chance.
    changes = Counter(path for path, _ in seen)
    kinds = {kind for path, kind in set.intersection(*agreeing or [set()]) if changes[path] > 1}
    if result.shape != "weight" if result.shape in TOTALS else SHAPES[result.shape].from_profit:
        # A deadline makes the weight the same under every reading.
        return 2 if "weight" in kinds and not units.problem.has_deadline else 0
    return 2 if "profit" in kinds else -1 if "misread" in kinds else 1 if "weight" in kinds else 0


def _expected(reading: Reading, account: Account, units: Units) -> list[tuple[str, float]]:
    (values, weights), amounts, size = account.probe, account.amounts, float(reading.capacity)
    profit, used = sum(map(mul, values, amounts)), sum(amounts)
    expected = [("profit", profit * size), ("weight", used * size), ("weight", used)]
    if used > 10 * _AGREEMENT:
        expected.append(("weight", (1 - used) * size))
    if units.problem.has_deadline:
        own = [amount * size for amount in amounts]
        closed = units.result(values, own)
        expected += [("profit", closed), ("profit", closed / size)]
        expected += [("profit", KINDS[kind](units.tally(values, own))) for kind in WITH_FEES if units.fee]
    if units.problem.weight is None and "total" not in reading.roles:
        expected.append(("misread", sum(v * x / w for v, w, x in zip(values, weights, amounts, strict=True))))
    return expected


def is_misaligned(reading: Reading, accounts: Sequence[Account], problem: Problem) -> bool:
    """A list without keys may be short only because the code stopped when it was full."""
    if reading.stepwise or reading.result.key or reading.result.shape in TOTALS:
        return False
    skips = False
    for probe, amounts, [row] in accounts:
        listed = row.get(reading.result.path)
        unforced = len(probe.values) - problem.least_length if problem.has_deadline else len(probe.values)
        if listed is not None and results.is_list(listed) and len(listed) < unforced:
            # A trader always ends full, so its list shows that it skips nothing by holding a refusal.
            never_refuses = len(listed) > 1 and all(amounts[: len(listed)])
            skips |= sum(amounts) < 0.9 or (problem.has_deadline and never_refuses)
    return skips


def precision(reading: Reading, rows: Sequence[Mapping[Path, Any]]) -> float:
    """The precision of its answers' number type, if that is coarser than a float's."""
    kinds = {str(getattr(row.get(reading.result.path), "dtype", "")) for row in rows}
    return 2.0**-10 if "float16" in kinds else 2.0**-23 if "float32" in kinds else 0.0


def _figures(row: Mapping[Path, Any], own: Path) -> list[tuple[Path, float]]:
    """The other numbers, and the last of each other list."""
    found = []
    for path, whole in row.items():
        if path[: len(own)] != own or len(own) == 1 < len(path):
            last = whole[-1] if isinstance(whole, list) and len(whole) > 2 else whole
            if results.is_number(last) and path != own and not isinstance(last, complex):
                found.append((path, float(last)))
    return found


def agree(figure: Any, wanted: float) -> bool:
    return math.isclose(figure, wanted, rel_tol=_AGREEMENT, abs_tol=1e-6)
