"""Playing an algorithm on the columns of an item file, in the best arithmetic that their length allows."""

import pickle
import random
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from okpverify.algorithms.catalogue import build_rule
from okpverify.algorithms.protocol import Algorithm, Played
from okpverify.algorithms.rule import Rule, play
from okpverify.evidence.rounding import number_type
from okpverify.model.columns import Floats, ItemColumns
from okpverify.model.errors import UndecidedError
from okpverify.model.items import Instance
from okpverify.model.numbers import Number, tamed
from okpverify.problems.judge import settled
from okpverify.problems.problem import Problem
from okpverify.problems.rules import FLOAT_TOLERANCE, Fault
from okpverify.problems.setting import Setting
from okpverify.runs.audit import Play, audited
from okpverify.usercode import UserAlgorithm, user_code
from okpverify.usercode.lookahead import look_ahead, variants

MAX_EXACT_ITEMS = 25_000
_BATCH_ITEMS = 2**16
_REPLAYED_ITEMS = 200_000
"""About how many items the checks that replay a user's code may spend."""


def play_of(algorithm: Algorithm, setting: Setting, columns: ItemColumns, seed: int) -> Play:
    code = user_code(algorithm)
    return _play_own(code, setting, columns, seed) if code else _play_rule(algorithm.name, setting, columns)


def _play_rule(name: str, setting: Setting, columns: ItemColumns) -> Play:
    if len(columns) > MAX_EXACT_ITEMS:
        rule = build_rule(name, setting, float)
        from okpverify.algorithms.compiled import can_compile, simulate

        amounts = simulate(rule, float_values(setting, columns), columns.weights)
        return audited("compiled" if can_compile() else "float", setting.problem, columns, amounts)
    try:
        return _play_exactly(build_rule(name, setting), setting.problem, columns)
    except UndecidedError:
        items = zip(float_values(setting, columns).tolist(), columns.weights.tolist(), strict=True)
        amounts = np.array(play(build_rule(name, setting, float), items, 0.0))
        return audited("float", setting.problem, columns, amounts)


def _play_exactly(rule: Rule, problem: Problem, columns: ItemColumns) -> Play:
    items = columns.items()
    taken = list(_exact_amounts(rule, items))
    result, used, fault = settled(problem, items, taken, Fraction(0))
    amounts = np.array([float(amount) for amount in taken])
    if fault:
        slight = fault._replace(
            message=f"It breaks a rule at {columns.where(fault.item - 1)}, by under 1e-9."
        )
        fault = audited("float", problem, columns, amounts).fault or slight
    return Play("exact", amounts, result, used, fault, Fraction(0))


def _exact_amounts(rule: Rule, items: Instance) -> Iterator[Number]:
    state = rule.start(Fraction(0))
    for value, weight in items:
        amount, state = rule.step(state, value, weight)
        state = _tamed_state(state)
        yield amount


def _tamed_state(state: Any) -> Any:
    """Replaces the state's long fractions with intervals, since running sums grow by digits at each step."""
    if not isinstance(state, tuple):
        return tamed(state)
    return getattr(state, "_make", tuple)(map(_tamed_state, state))


def _play_own(algorithm: UserAlgorithm, setting: Setting, columns: ItemColumns, seed: int) -> Play:
    values, before = float_values(setting, columns), _generator_states()
    amounts, fault = _answers(algorithm.drawn(seed), setting, values, columns.weights, seed, quiet=False)
    is_random = algorithm.takes_rng or algorithm.draws_at_import is not None or _generator_states() != before
    rounding = _number_type(algorithm, columns, amounts)
    played = audited("float", setting.problem, columns, amounts, rounding[1] if rounding else 0.0)
    played = replace(played, is_random=is_random)
    if played.fault is None and fault is None and algorithm.takes_lists and not is_random:
        fault = _look_ahead(algorithm, setting, columns, values, amounts)
    if played.fault or not fault:
        return played
    place = f" ({columns.where(fault.item - 1)})" if fault.item and fault.kind != "not-online" else ""
    return replace(played, fault=fault._replace(message=fault.message + place))


def _number_type(algorithm: Algorithm, columns: ItemColumns, amounts: Floats) -> tuple[str, float] | None:
    """Guesses the code's number type from its answers, which show nothing if float32 holds the weights."""
    with np.errstate(over="ignore"):
        telling = (columns.weights != columns.weights.astype(np.float32)).any() or (
            columns.weights == 1
        ).all()
    return number_type(amounts[amounts != 0][:1000].tolist() if telling else [], algorithm.precision)


def is_repeatable(algorithm: Algorithm, setting: Setting, columns: ItemColumns, amounts: Floats) -> bool:
    """Tells whether further runs give the same amounts, since code may have a random source of its own."""
    values = float_values(setting, columns)
    replays = (
        _answers(algorithm.reloaded(), setting, values, columns.weights)[0]
        for _ in range(_tries(len(values)))
    )
    counted = (audited("float", setting.problem, columns, replay).amounts for replay in replays)
    return all(np.allclose(amounts, again, rtol=0, atol=float(FLOAT_TOLERANCE)) for again in counted)


def _answers(
    algorithm: Algorithm,
    setting: Setting,
    values: Floats,
    weights: Floats,
    seed: int = 0,
    quiet: bool = True,
) -> tuple[Floats, Fault | None]:
    """Plays the items in batches, and returns the amounts and any fault. From the fault on, amounts are 0."""
    session, amounts = algorithm.in_floats(setting, quiet)(seed), np.zeros(len(values))
    size = max(1, len(values)) if algorithm.takes_lists else _BATCH_ITEMS
    for start in range(0, len(values), size):
        batch = slice(start, start + size)
        answered, fault = session.offer(values[batch].tolist(), weights[batch].tolist())
        amounts[start : start + len(answered)] = answered
        if fault:
            return amounts, fault
    return amounts, None


def _look_ahead(
    algorithm: Algorithm, setting: Setting, columns: ItemColumns, values: Floats, amounts: Floats
) -> Fault | None:
    def replay(*other: list[float]) -> Played:
        return algorithm.reloaded().in_floats(setting)(0).offer(*other)

    def later(cut: int) -> list[float]:
        """Returns the one extreme that changes the rest of the input most, since a file may be long."""
        return [float(values.min() if values[cut:].max() == values.max() else values.max())]

    items, tries = (values.tolist(), columns.weights.tolist()), _tries(len(values))
    cuts = sorted({len(values) * part // (tries + 1) for part in range(1, tries + 1)} - {0})
    others = (other for cut in cuts for other in variants(setting.problem, *items, [cut], later(cut)))
    wording = float(columns.capacity), lambda at: f"the {setting.problem.words.item} at {columns.where(at)}"
    fault = look_ahead(setting.problem, replay, amounts.tolist(), others, algorithm.precision, *wording)
    return fault if fault and is_repeatable(algorithm, setting, columns, amounts) else None


def _tries(count: int) -> int:
    return min(24, 1 + _REPLAYED_ITEMS // (count + 1))


def _generator_states() -> tuple[Any, ...]:
    return random.getstate(), pickle.dumps(np.random.get_state())


def float_values(setting: Setting, columns: ItemColumns) -> Floats:
    if columns.totals and (setting.frequencies or len(columns) <= MAX_EXACT_ITEMS):
        # Rounded once rather than three times, so that equal unit values are equal floats.
        rounded = np.fromiter(map(float, columns.exact_values(np.arange(len(columns)))), float, len(columns))
        columns = replace(columns, values=rounded)
    return columns.values_faithful_to([*(setting.range or ()), *(setting.predicted or ())])
