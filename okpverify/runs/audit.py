"""The rules of a problem on an array of amounts at once, since a file may have millions of items."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from okpverify.evidence.records.run import Arithmetic
from okpverify.model.columns import Floats, ItemColumns
from okpverify.model.numbers import Number
from okpverify.problems.problem import Account, Limits, Problem
from okpverify.problems.rules import Fault, float_tolerance, is_illegal, nearest_legal, overfills


@dataclass(frozen=True)
class Play:
    """What an algorithm did with an item file, in units of the file's capacity."""

    arithmetic: Arithmetic
    """The arithmetic that was used: "exact", "float" or "compiled"."""
    amounts: Floats
    profit: Number
    used: Number
    fault: Fault | None
    tolerance: Fraction
    """The relative error within which the run is not accused."""
    is_random: bool = False


def audited(
    arithmetic: Arithmetic, problem: Problem, columns: ItemColumns, amounts: Floats, precision: float = 0.0
) -> Play:
    """Finds the result of these amounts and their first fault. `precision` is that of the code's numbers."""
    problem, items = problem.in_floats, (columns.values, columns.weights)
    tolerance, scale, faults = float_tolerance(amounts, precision), float(columns.capacity), []
    with np.errstate(over="ignore", invalid="ignore"):
        limits = problem.step_limits(_accounts(amounts), items)
        illegal = is_illegal(limits, amounts, tolerance)
        amounts = np.where(illegal, amounts, nearest_legal(limits, amounts))
        filled, results = np.cumsum(amounts), gains(problem, columns, amounts)
        result = results.sum()
        if len(columns):
            end = Account(float(filled[-1]), float(result), float(amounts[-1]), 0)
            result += problem.closing(end, (float(items[0][-1]), float(items[1][-1])))
    for at in np.flatnonzero(illegal)[:1].tolist():
        message = f"It takes {scale * amounts[at]:.12g} of weight {scale * columns.weights[at]:.12g}"
        rule = _in_words(limits, at, columns)
        faults.append(
            Fault("decision", at + 1, f"{message}; an amount must be {rule} ({columns.where(at)}).")
        )
    for at in np.flatnonzero(overfills(problem, filled, tolerance))[:1].tolist():
        fill, capacity = (f"{scale * size:.12g}" for size in (filled[at], problem.capacity))
        message = problem.words.overfill.format(fill=fill, capacity=capacity)
        faults.append(Fault("capacity", at + 1, f"It {message} ({columns.where(at)})."))
    profit, used = (Fraction(float(np.nan_to_num(total))) for total in (result, amounts.sum()))
    first = min(faults, key=lambda fault: fault.item, default=None)
    return Play(arithmetic, amounts, profit, used, first, Fraction(tolerance))


def gains(problem: Problem, columns: ItemColumns, amounts: Floats) -> Floats:
    """Returns what each amount adds to the result."""
    return problem.in_floats.gain(_accounts(amounts), (columns.values, columns.weights), amounts)


def _accounts(amounts: Floats) -> Account:
    """Returns the account before each item. No rule may depend on the result so far, which is left at 0."""
    previous = np.concatenate(([0.0], amounts))[:-1]
    return Account(np.cumsum(previous), 0.0, previous, np.arange(len(amounts), 0, -1))


def _in_words(limits: Limits, at: int, columns: ItemColumns) -> str:
    least, most = (np.broadcast_to(end, len(columns))[at] for end in limits[:2])
    low, high = (f"{float(columns.capacity) * end:.12g}" for end in (least, most))
    high = "the weight" if most == columns.weights[at] else high
    if limits.between == "none":
        return f"{low} or {high}"
    return f"{'a whole number ' if limits.between == 'whole' else ''}between {low} and {high}"
