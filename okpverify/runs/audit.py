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
        limits = problem.step_limits(accounts(amounts), items)
        illegal = is_illegal(limits, amounts, tolerance)
        amounts = np.where(illegal, amounts, nearest_legal(limits, amounts))
        filled, result = np.cumsum(amounts), gains(problem, columns, amounts).sum()
    for at in np.flatnonzero(illegal)[:1].tolist():
        faults.append(Fault("decision", at + 1, _illegal(problem, limits, at, columns, amounts[at])))
    for at in np.flatnonzero(overfills(problem, filled, tolerance))[:1].tolist():
        fill, capacity = (f"{scale * size:.12g}" for size in (filled[at], problem.capacity))
        message = problem.words.overfill.format(fill=fill, capacity=capacity)
        faults.append(Fault("capacity", at + 1, f"It {message} ({columns.where(at)})."))
    profit, used = (Fraction(float(np.nan_to_num(total))) for total in (result, amounts.sum()))
    first = min(faults, key=lambda fault: fault.item, default=None)
    return Play(arithmetic, amounts, profit, used, first, Fraction(tolerance))


def gains(problem: Problem, columns: ItemColumns, amounts: Floats) -> Floats:
    """Returns what each amount adds to the result. The last also gets what the end of the input adds."""
    problem = problem.in_floats
    added = problem.gain(accounts(amounts), (columns.values, columns.weights), amounts)
    if len(columns):
        end = Account(float(amounts.cumsum()[-1]), 0.0, float(amounts[-1]), 0)
        added[-1] += problem.closing(end, (float(columns.values[-1]), float(columns.weights[-1])))
    return added


def accounts(amounts: Floats) -> Account:
    """Returns the account before each item. No rule may depend on the result so far, which is left at 0."""
    previous = np.concatenate(([0.0], amounts))[:-1]
    return Account(np.cumsum(previous), 0.0, previous, np.arange(len(amounts), 0, -1))


def _illegal(problem: Problem, limits: Limits, at: int, columns: ItemColumns, amount: float) -> str:
    least, most = (np.broadcast_to(end, len(columns))[at] for end in limits[:2])
    sizes = least, most, amount, columns.weights[at]
    low, high, taken, weight = (f"{float(columns.capacity) * size:.12g}" for size in sizes)
    taking = problem.words.taking(taken, at + 1)
    if problem.weight is None:
        taking = problem.words.takes.format(amount=taken, item=f"weight {weight}")
        high = "the weight" if most == columns.weights[at] else high
    return f"It {taking}; an amount must be {limits.in_words(low, high)} ({columns.where(at)})."
