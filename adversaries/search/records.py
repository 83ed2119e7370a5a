"""The entry points: from an algorithm, a setting and a bound to a search record."""

import math
from collections.abc import Callable
from dataclasses import replace

from okpverify.evidence.commands import identity
from okpverify.evidence.searches import headline
from okpverify.evidence.witness import Record
from okpverify.execution.executor import Executor, Serial
from okpverify.model.errors import InputError, unknown_name
from okpverify.model.setting import Setting
from okpverify.usercode import CLOCK, UserAlgorithm

from .candidates.space import MAX_ITEMS
from .driver import Driver
from .judging.repeatability import generators_restored
from .problem import Problem
from .schedule import DEFAULT_BUDGET, METHODS

DEFAULT_SECONDS = 60.0
"""The cap when no budget is given either. Only an unusually slow algorithm meets it."""
MAX_BUDGET = 10**12
LEAST_BUDGET_TO_COMPILE = 200_000
"""From here on, a built-in algorithm's long runs repay the seconds that the compiler takes to load."""
_FEWEST_FINE_ITEMS = 2_100


def search(
    algorithm: str | UserAlgorithm,
    setting: Setting,
    bound: str | None = None,
    method: str = "auto",
    seed: int = 0,
    budget: int | None = None,
    *,
    seconds: float | None = None,
    executor: Executor | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Record:
    """A built-in algorithm is given by name, and with no bound it is held to its guarantee.

    Runs in this process unless there is an executor. After Ctrl-C it returns what it had found.
    """
    if method not in METHODS:
        raise unknown_name("method", method, METHODS)
    if budget is None:
        budget, seconds = DEFAULT_BUDGET, DEFAULT_SECONDS if seconds is None else seconds
    if type(budget) is not int or not 1 <= budget <= MAX_BUDGET:
        raise InputError(f"the budget must be a whole number from 1 to {MAX_BUDGET:,}, not {budget!r}")
    if seconds is not None and not 0 < seconds <= math.inf:
        raise InputError(f"seconds must be positive, not {seconds:g}")
    problem = Problem.of(algorithm, setting, bound)
    compiled = problem.user is None and budget >= LEAST_BUDGET_TO_COMPILE
    # The exact replay of a long witness should not take longer than the search did.
    problem = replace(
        problem, compiled=compiled, fine_items=min(max(_FEWEST_FINE_ITEMS, budget // 5), MAX_ITEMS)
    )
    driver = Driver(problem, method, seed, budget, seconds)
    with CLOCK, generators_restored():
        driver.run(executor or Serial(), progress)
    witness = driver.found.witness
    figures = headline(witness)
    smallest = (driver.found.smallest or witness) if figures["violation"] else None
    return {
        **identity(
            "search",
            problem.name,
            problem.setting,
            problem.user.conventions if problem.user else {},
            problem.bound,
            method=method,
            seed=seed,
            budget=budget,
        ),
        "algorithm": problem.name,
        "setting": problem.setting.to_json(),
        "bound_expression": witness["bound"] if witness else problem.bound,
        "method": method,
        "seed": seed,
        "budget": budget,
        "evaluations": round(driver.archive.evaluations),
        "longest": driver.archive.longest,
        "stopped": driver.stopped,
        "verdict": "refuted" if figures["violation"] else "tested" if witness else "unknown",
        **figures,
        "witness": witness,
        "smallest": smallest,
    }
