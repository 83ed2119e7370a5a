"""Playing an algorithm on the columns of an item file, in the best arithmetic that their length allows."""

import math
import pickle
import random
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from okpverify.algorithms.catalogue import build_rule
from okpverify.algorithms.rule import Rule, play
from okpverify.evidence.rounding import number_type
from okpverify.model.columns import Floats, ItemColumns
from okpverify.model.errors import UndecidedError
from okpverify.model.items import Instance
from okpverify.model.numbers import Number, surely_above, tamed
from okpverify.model.outcome import FLOAT_TOLERANCE, Fault, forced_sale
from okpverify.model.setting import Setting
from okpverify.usercode import Session, UserAlgorithm

MAX_EXACT_ITEMS = 25_000
_BATCH_ITEMS = 2**16
_REPLAYED_ITEMS = 200_000
"""About how many items the checks that replay a user's code may spend."""


@dataclass(frozen=True)
class Play:
    """In units of the capacity."""

    arithmetic: str
    """exact, float or compiled."""
    amounts: Floats
    profit: Number
    used: Number
    fault: Fault | None
    tolerance: Fraction
    """The relative error within which the run is not accused."""
    is_random: bool = False


def play_builtin(name: str, setting: Setting, columns: ItemColumns) -> Play:
    if len(columns) > MAX_EXACT_ITEMS:
        rule = build_rule(name, setting, float)
        from okpverify.algorithms.compiled import simulate

        amounts = simulate(rule, float_values(setting, columns), columns.weights)
        return _audited("compiled", columns, amounts, setting.integral)
    try:
        return _play_exactly(build_rule(name, setting), columns)
    except UndecidedError:
        items = zip(float_values(setting, columns).tolist(), columns.weights.tolist(), strict=True)
        amounts = np.array(play(build_rule(name, setting, float), items, 0.0))
        return _audited("float", columns, amounts, setting.integral)


def _play_exactly(rule: Rule, columns: ItemColumns) -> Play:
    items = columns.items()
    profit: Number = Fraction(0)
    used: Number = Fraction(0)
    amounts = np.zeros(len(items))
    for index, amount in enumerate(_exact_amounts(rule, items)):
        if not isinstance(amount, Fraction) or amount:
            profit, used = tamed(profit + items[index].value * amount), tamed(used + amount)
            amounts[index] = float(amount)
    fault = _audited("float", columns, amounts, integral=False).fault
    if not fault and surely_above(used, 1):
        fault = Fault("capacity", 0, "It overfills the knapsack, by less than a billionth.")
    return Play("exact", amounts, profit, used, fault, Fraction(0))


def _exact_amounts(rule: Rule, items: Instance) -> Iterator[Number]:
    state = rule.start(Fraction(0))
    for value, weight in items:
        amount, state = rule.step(state, value, weight)
        state = _tamed_state(state)
        yield amount


def _tamed_state(state: Any) -> Any:
    """Running sums over uneven items grow by digits a step, so long ones give way to enclosures."""
    return type(state)(*map(_tamed_state, state)) if isinstance(state, tuple) else tamed(state)


def play_own(algorithm: UserAlgorithm, setting: Setting, columns: ItemColumns, seed: int) -> Play:
    values, before = float_values(setting, columns), _generator_states()
    amounts, fault = _answers(algorithm.drawn(seed), setting, values, columns.weights, seed, quiet=False)
    is_random = "rng" in algorithm.parameters or _generator_states() != before
    is_random = is_random or algorithm.draws_at_import is not None
    rounding = _number_type(algorithm, columns, amounts)
    played = _audited("float", columns, amounts, setting.integral, rounding[1] if rounding else 0.0)
    played = replace(played, is_random=is_random)
    if played.fault is None and fault is None and algorithm.takes_lists and not is_random:
        fault = _look_ahead(algorithm, setting, columns, values, amounts)
    if played.fault or not fault:
        return played
    place = f" ({columns.where(fault.item - 1)})" if fault.item and fault.kind != "not-online" else ""
    return replace(played, fault=fault._replace(message=fault.message + place))


def _number_type(algorithm: UserAlgorithm, columns: ItemColumns, amounts: Floats) -> tuple[str, float] | None:
    """On weights that float32 holds, the answers of exact code may fit it too, and show nothing."""
    with np.errstate(over="ignore"):
        telling = (columns.weights != columns.weights.astype(np.float32)).any() or (
            columns.weights == 1
        ).all()
    return number_type(amounts[amounts != 0][:1000].tolist() if telling else [], algorithm.precision)


def with_forced_sale(play: Play, columns: ItemColumns) -> Play:
    last = np.arange(len(columns))[-1:]
    sales = [forced_sale(price, play.used) for price in columns.exact_values(last)]
    return replace(play, profit=sum(sales, play.profit))


def is_repeatable(algorithm: UserAlgorithm, setting: Setting, columns: ItemColumns, amounts: Floats) -> bool:
    """Code may draw random numbers from a source of its own, which only a second run shows."""
    values = float_values(setting, columns)
    replays = (
        _answers(algorithm.reloaded(), setting, values, columns.weights)[0]
        for _ in range(_tries(len(values)))
    )
    return all(
        _first_difference(amounts, _snapped(replay, columns.weights, setting.integral)) is None
        for replay in replays
    )


def _answers(
    algorithm: UserAlgorithm,
    setting: Setting,
    values: Floats,
    weights: Floats,
    seed: int = 0,
    quiet: bool = True,
) -> tuple[Floats, Fault | None]:
    """Nothing is taken from the fault onward."""
    session, amounts = Session(algorithm, algorithm.bind(setting), seed, quiet), np.zeros(len(values))
    size = max(1, len(values)) if algorithm.takes_lists else _BATCH_ITEMS
    for start in range(0, len(values), size):
        batch = slice(start, start + size)
        answered, fault = session.offer(values[batch].tolist(), weights[batch].tolist())
        amounts[start : start + len(answered)] = answered
        if fault:
            return amounts, fault
    return amounts, None


def _look_ahead(
    algorithm: UserAlgorithm, setting: Setting, columns: ItemColumns, values: Floats, amounts: Floats
) -> Fault | None:
    count, tries = len(values), _tries(len(values))
    for length in sorted({count * part // (tries + 1) for part in range(1, tries + 1)} - {0}):
        other, change = values[:length], f"the input ends after item {length}"
        if setting.trading:
            # A trader may know the length, so only the later prices change.
            later = values.min() if values[length:].max() == values.max() else values.max()
            other = np.where(np.arange(count) < length, values, later)
            change = f"the price after item {length} stays at {later:.9g}"
        cut, fault = _answers(algorithm.reloaded(), setting, other, columns.weights[: len(other)])
        if not fault and (at := _first_difference(amounts[:length], cut[:length])) is not None:
            if not is_repeatable(algorithm, setting, columns, amounts):
                return None
            whole, early = (f"{float(columns.capacity) * taken[at]:.9g}" for taken in (amounts, cut))
            return Fault(
                "not-online",
                at + 1,
                f"It looks ahead: it takes {whole} of the item at {columns.where(at)}, "
                f"but {early} if {change}.",
            )
    return None


def _tries(count: int) -> int:
    return min(24, 1 + _REPLAYED_ITEMS // (count + 1))


def _first_difference(amounts: Floats, others: Floats) -> int | None:
    differing = np.flatnonzero(np.abs(amounts - others) > float(FLOAT_TOLERANCE))
    return int(differing[0]) if len(differing) else None


def _generator_states() -> tuple[Any, ...]:
    return random.getstate(), pickle.dumps(np.random.get_state())


def float_values(setting: Setting, columns: ItemColumns) -> Floats:
    if columns.totals and (setting.frequencies or len(columns) <= MAX_EXACT_ITEMS):
        # Rounded once rather than three times, so that equal unit values are equal floats.
        rounded = np.fromiter(map(float, columns.exact_values(np.arange(len(columns)))), float, len(columns))
        columns = replace(columns, values=rounded)
    return columns.values_faithful_to([*(setting.range or ()), *(setting.predicted or ())])


def _snapped(amounts: Floats, weights: Floats, integral: bool, drift: float = 0.0) -> Floats:
    """An amount within rounding of a legal one counts as that: 1 - used is only as precise as 1 is."""
    legal = _nearest_legal(amounts, weights, integral)
    return np.where(
        np.abs(amounts - legal) <= (float(FLOAT_TOLERANCE) + drift) * np.maximum(1, weights), legal, amounts
    )


def _nearest_legal(amounts: Floats, weights: Floats, integral: bool) -> Floats:
    return np.where(amounts > weights / 2, weights, 0) if integral else np.clip(amounts, 0, weights)


def _audited(
    arithmetic: str, columns: ItemColumns, amounts: Floats, integral: bool, precision: float = 0.0
) -> Play:
    weights, capacity = columns.weights, float(columns.capacity)
    # An algorithm's own running sum can drift by a rounding error for each item that it takes.
    taken = int(np.count_nonzero(amounts))
    # Over many items, the errors of a short type mostly cancel, and their worst case would excuse anything.
    drift = 2 * precision * (1 + min(taken, 100 * math.sqrt(taken)))
    tolerance = FLOAT_TOLERANCE + Fraction(taken, 2**52) + Fraction(drift)
    amounts, faults = _snapped(amounts, weights, integral, 8 * precision), []
    for at in np.flatnonzero(amounts != _nearest_legal(amounts, weights, integral))[:1].tolist():
        amount, weight = capacity * float(amounts[at]), capacity * float(weights[at])
        allowed = "0 or" if integral else "between 0 and"
        message = f"It takes {amount:.12g} of weight {weight:.12g}; an amount must be {allowed} the weight"
        faults.append(Fault("decision", at + 1, f"{message} ({columns.where(at)})."))
    with np.errstate(over="ignore", invalid="ignore"):
        filled, profit = np.cumsum(amounts), (columns.values * amounts).sum()
    for at in np.flatnonzero(filled > 1 + 2 * float(tolerance) - float(FLOAT_TOLERANCE))[:1].tolist():
        message = f"It fills {capacity * float(filled[at]):.12g} of a knapsack of capacity {capacity:.12g}"
        faults.append(Fault("capacity", at + 1, f"{message} ({columns.where(at)})."))
    profit, used = (Fraction(float(np.nan_to_num(total))) for total in (profit, amounts.sum()))
    return Play(
        arithmetic, amounts, profit, used, min(faults, key=lambda fault: fault.item, default=None), tolerance
    )
