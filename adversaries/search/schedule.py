"""How a budget is divided into seeded tasks. Nothing here depends on the number of workers."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from random import Random
from typing import NamedTuple

from okpverify.evidence.records.search import Method
from okpverify.usercode import CLOCK

from .adaptive import searcher as adaptive
from .adaptive.boundaries import walk_boundaries
from .candidates.archive import Archive
from .deadline import Deadline
from .evaluation.evaluator import Evaluator, StopSearch
from .hunt import Hunt
from .hypothesis import searcher as hypothesis
from .improvement import edits, ramps
from .lp import searcher as lp

DEFAULT_BUDGET = 20_000
LEAST_BUDGET_FOR_LP = 10_000
"""Below this, `auto` leaves out the solver, which would take longer to load than the search to run."""
_TASK_BUDGET = 4_000
_LARGEST_CYCLE = 640_000

_SEARCHERS: dict[str, Callable[[Evaluator, Random], None]] = {
    "classics": adaptive.open_with_classics,
    "sweep": adaptive.sweep,
    "play": adaptive.play,
    "boundaries": walk_boundaries,
    "edit": edits.edit,
    "refine": partial(ramps.refine, "score"),
    "squeeze": partial(ramps.refine, "fill"),
    "lp": lp.optimise,
    "hypothesis": hypothesis.generate,
    "random": hypothesis.sample,
}
_ADAPTIVE = [
    {"classics": 20, "sweep": 10, "boundaries": 7},
    {"play": 10, "edit": 17},
    {"refine": 20, "squeeze": 16},
]
METHODS: dict[Method, list[dict[str, int]]] = {
    "auto": [
        {"classics": 14, "sweep": 13, "boundaries": 5},
        {"lp": 7, "play": 9, "edit": 15, "hypothesis": 5},
        {"refine": 16, "squeeze": 16},
    ],
    "lp": [{"lp": 50}, {"lp": 50}],
    "adaptive": _ADAPTIVE,
    "hypothesis": [{"hypothesis": 100}],
    "random": [{"random": 100}],
}
"""Rounds of searchers, with their percentages. Each starts from the best candidates of all before it."""


class Task(NamedTuple):
    hunt: Hunt
    searcher: str
    seed: str
    budget: float
    archive: Archive
    deadline: Deadline


def rounds(method: Method, budget: float) -> Iterator[list[tuple[str, float]]]:
    """Yields each round's (searcher, budget) pairs. A large budget goes in cycles, in case time runs out."""
    cycle, is_first = float(DEFAULT_BUDGET), True
    stages = _ADAPTIVE if method == "auto" and budget < LEAST_BUDGET_FOR_LP else METHODS[method]
    while budget > 0:
        cycle = budget if budget < 1.5 * cycle else cycle
        for stage in stages:
            tasks = []
            for searcher, percent in stage.items():
                share = cycle * percent / 100
                # These each work down one list, which parts would repeat.
                parts = (
                    1
                    if searcher in ("classics", "boundaries", "refine", "squeeze")
                    else math.ceil(share / _TASK_BUDGET)
                )
                name = "sweep" if searcher in ("classics", "boundaries") and not is_first else searcher
                tasks += [(name, share / parts)] * parts
            yield tasks
        budget, cycle, is_first = budget - cycle, min(2 * cycle, _LARGEST_CYCLE), False


def still_useful(method: Method, searcher: str) -> bool:
    """Tells whether a searcher still runs once a search for the first fault has broken the bound."""
    return method != "auto" or searcher in ("classics", "edit", "refine")


def perform(task: Task) -> tuple[Archive, bool]:
    """Runs a task, and returns what it found and whether Ctrl-C cut it short."""
    evaluator = Evaluator(task.hunt.reloaded(), task.budget, task.archive.handout(), task.deadline)
    try:
        with CLOCK, suppress(StopSearch):
            _SEARCHERS[task.searcher](evaluator, Random(task.seed))
    except KeyboardInterrupt:
        return evaluator.archive, True
    return evaluator.archive, False
