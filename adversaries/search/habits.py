"""Finding out how a user's code behaves from run to run: whether it is random, leaks state, or can be copied."""

import random
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any, NamedTuple

from okpverify.algorithms.user import USER_ERRORS, Fault, Played, holdings

from .lookahead import first_difference
from .moves import crumbs
from .plans import Plan, completed, expanded
from .problem import Problem, Table

_REPEATS = 12


class Leak(NamedTuple):
    plan: Plan
    amounts: list[float]
    """What it takes once other runs have gone before."""
    fault: Fault


def probes(problem: Problem) -> list[Plan]:
    """Short instances on which most algorithms use most of their state, each with a prediction of its own."""
    plans, predictions = [], problem.predictions()
    for turn in range(3):
        prediction = predictions[turn % len(predictions)]
        space = Table(problem, prediction).space
        low, upper, high = space.lower if space.promised else space.low, space.upper, space.high
        blocks = (
            [space.block(upper, upper, 1, 1)],
            [space.block(space.low, high, 40, 1 / 16), *crumbs(space, upper, min(1, 64 * space.unit), 4)],
            [space.block(low, low, 3, 0.5), space.block(high, low, 12, 1 / 8)],
        )[turn]
        plans.append(completed(space, Plan(prediction, tuple(blocks))))
    return plans


def examine(problem: Problem, plans: Sequence[Plan]) -> tuple[Problem, Leak | None]:
    """Plays each plan on freshly loaded code, and again after the others. Returns what that taught."""
    user = problem.user
    if user is None or not problem.repeatable:
        return problem, None
    unrepeatable = replace(problem, randomized=True, repeatable=False)
    if holdings.holds_generator(user.target):
        return unrepeatable, None
    kept, firsts = holdings.kept_state(user.target), []
    for plan in plans:
        fresh = problem.reloaded()
        before = _generator_states()
        firsts.append(_play(fresh, plan))
        if not problem.shares_generators and _generator_states()[: len(before)] != before:
            return examine(replace(problem, randomized=True, shares_generators=True), plans)
    chancy = holdings.mentions_chance(user.target)
    order = [0, *range(len(plans))] * (_REPEATS if chancy and not problem.randomized else 2)
    warm = problem.reloaded()
    for turn, index in enumerate(order):
        plan, first = plans[index], firsts[index]
        if _differ(first, later := _play(warm, plan)):
            if user.source is None:
                leaks = not chancy and holdings.kept_state(user.target) != kept
            else:
                leaks = _recurs(problem, [plans[earlier] for earlier in order[: turn + 1]], first, later)
            return (problem, _leak(plan, first, later)) if leaks else (unrepeatable, None)
    return problem, None


def _play(problem: Problem, plan: Plan) -> Played:
    table = Table(problem, plan.prediction)
    return table.play(*expanded(table.space, plan.blocks))


def _differ(one: Played, other: Played) -> bool:
    return len(one.amounts) != len(other.amounts) or first_difference(one.amounts, other.amounts) is not None


def _recurs(problem: Problem, history: list[Plan], first: Played, later: Played) -> bool:
    """Leaked state gives the same two answers every time, as chance would not."""
    for _ in range(_REPEATS):
        warm = problem.reloaded()
        if _differ(later, [_play(warm, plan) for plan in history][-1]):
            return False
        if _differ(first, _play(problem.reloaded(), history[-1])):
            return False
    return True


def _leak(plan: Plan, first: Played, later: Played) -> Leak:
    at = first_difference(first.amounts, later.amounts)
    if at is None:
        at, change = min(len(first.amounts), len(later.amounts)), "it fails in one run and not in another"
    else:
        change = (
            f"it takes {first.amounts[at]:.9g} of item {at + 1} at first, but {later.amounts[at]:.9g} later"
        )
    message = (
        f"State leaks between runs: on the same input, {change}. "
        "Look for a class attribute, a global or a mutable default argument."
    )
    return Leak(plan, later.amounts, Fault("not-online", at + 1, message))


def can_fork(problem: Problem, plan: Plan) -> bool:
    """Whether a copy made in mid-run goes on as the original would, and leaves the original alone."""
    table = Table(problem, plan.prediction)
    values, weights = expanded(table.space, plan.blocks)
    whole, run, half = table.play(values, weights), table.start(), len(values) // 4
    run.offer(values[:half], weights[:half])
    with suppress(*USER_ERRORS):
        branches = (run.fork(), run.fork(), run)
        return all(
            branch.offer(values[half:], weights[half:]).amounts == whole.amounts[half:] for branch in branches
        )
    return False


def _generator_states() -> list[Any]:
    states: list[Any] = [random.getstate()]
    if "numpy.random" in sys.modules:
        _, key, *rest = sys.modules["numpy.random"].get_state()
        states.append((key.tobytes(), *rest))
    return states


@contextmanager
def generators_restored() -> Iterator[None]:
    """A search may seed the shared generators, which the caller's own code goes on to use."""
    numpy = sys.modules.get("numpy.random")
    state, numpy_state = random.getstate(), numpy and numpy.get_state()
    try:
        yield
    finally:
        random.setstate(state)
        if numpy:
            numpy.set_state(numpy_state)
