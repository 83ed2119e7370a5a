"""Where searchers try their plans: it plays them, scores every prefix, keeps the best and counts the cost."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache, lru_cache, partial
from random import Random
from typing import NamedTuple

from okpverify.algorithms.user import Fault, Played

from .archive import Archive, Entry, Suspect
from .ledger import Ledger, infeasibility
from .lookahead import THOROUGH_CUTS, look_ahead
from .plans import Plan, Prediction, admitted, completed, expanded, prefix
from .problem import Problem, Run, Table
from .space import Space

ITEMS_PER_EVALUATION = 32
"""An evaluation is one run on up to this many items; a longer run counts in proportion."""
RANDOM_RUNS = 16
_NEW_PREDICTION_COST = 6
_RUN_OVERHEAD_ITEMS = 8


class StopSearch(BaseException):
    """The budget or the time is spent, or nothing worse can be found. Hypothesis must not catch it."""


class Trial(NamedTuple):
    plan: Plan
    """As it was played, after any change that the promise demanded."""
    amounts: list[float]
    score: float = 0.0
    fill: float = 0.0
    profit: float = 0.0
    demand: float = 0.0
    """The profit that the bound asks for."""
    peak: float = 0.0
    """The score of the worst valid prefix."""
    violating_length: int = 0
    fault: Fault | None = None


class _Checkpoint(NamedTuple):
    plan: Plan
    run: Run
    ledger: Ledger
    amounts: list[float]


class Arena:
    def __init__(
        self,
        problem: Problem,
        budget: float,
        archive: Archive | None = None,
        deadline: float | None = None,
        persistent: bool = False,
    ) -> None:
        """A `persistent` arena, for shrinking, goes on after a fault and looks harder for look-ahead."""
        self.problem, self.archive = problem, archive or Archive()
        self.budget, self._deadline, self._persistent = budget, deadline, persistent
        self.seeds = _spread_seeds() if problem.randomized else [0]
        self._tables = lru_cache(maxsize=64)(self._new_table)
        self.handy_items = Space(problem.setting).handy_items
        self._trials: dict[Plan, Trial] = {}
        self._checkpoint: _Checkpoint | None = None

    @property
    def left(self) -> float:
        return self.budget - self.archive.evaluations

    def space(self, prediction: Prediction) -> Space:
        return self._tables(prediction).space

    def charge(self, evaluations: float) -> None:
        if evaluations > self.left or (self._deadline and time.time() > self._deadline):
            raise StopSearch
        self.archive.evaluations += evaluations

    @contextmanager
    def allowance(self, evaluations: float) -> Iterator[None]:
        """A block that simply ends once it has spent this much."""
        budget, self.budget = self.budget, min(self.budget, self.archive.evaluations + evaluations)
        try:
            with suppress(StopSearch):
                yield
        finally:
            self.budget = budget

    def cost(self, length: int) -> float:
        if self.problem.randomized:
            return len(self.seeds) * (length + _RUN_OVERHEAD_ITEMS) / ITEMS_PER_EVALUATION
        return max(1, length / ITEMS_PER_EVALUATION)

    def branch_from(self, plan: Plan) -> None:
        """Plays the plan once, so that plans which continue it start from a copy of the algorithm's state."""
        table = self._tables(plan.prediction)
        plan = admitted(table.space, plan)
        length = plan.length
        if self.problem.randomized or not self.problem.forkable or not length > ITEMS_PER_EVALUATION:
            return
        if length <= table.space.max_items and self.cost(length) < self.left:
            run, ledger = table.start(), Ledger(table.space, table.limit)
            self.charge(self.cost(length))
            values, weights = expanded(table.space, plan.blocks)
            amounts, fault = run.offer(values, weights)
            if fault is None:
                ledger.feed(values, weights, amounts)
                self._checkpoint = _Checkpoint(plan, run, ledger, amounts)

    def test(self, plan: Plan) -> Trial:
        """A plan that is too long for the setting, or for the rest of the budget, scores 0."""
        table = self._tables(plan.prediction)
        plan = completed(table.space, plan)
        length = plan.length
        if plan in self._trials or length > table.space.max_items or self.cost(length) > self.left:
            self.charge(0.5)
            return self._trials.get(plan) or Trial(plan, [])
        self.archive.longest = max(self.archive.longest, length)
        trial = self._trials[plan] = self._trial(table, plan)
        if self.archive.is_final(self.problem.randomized) and not self._persistent:
            raise StopSearch
        return trial

    def _new_table(self, prediction: Prediction) -> Table:
        if prediction is not None:
            self.archive.evaluations += min(_NEW_PREDICTION_COST, self.left)
        return Table(self.problem, prediction)

    def _trial(self, table: Table, plan: Plan) -> Trial:
        values, weights = expanded(table.space, plan.blocks)
        ledger, runs = self._runs(table, plan, values, weights)
        for seed, (amounts, fault) in zip(self.seeds, runs, strict=True):
            if fault := infeasibility(weights, amounts, table.setting.integral) or fault:
                return self._faulted(plan, amounts, fault, seed)
        if len(runs) > 1:
            amounts = [sum(column) / len(runs) for column in zip(*(run.amounts for run in runs), strict=True)]
        done = ledger.length
        ledger.feed(values[done:], weights[done:], amounts[done:])
        if self.problem.user and self.problem.user.takes_lists:
            seed, run = self.seeds[turn := len(self._trials) % len(runs)], runs[turn]
            if fault := look_ahead(table, values, weights, run.amounts, seed, self._cuts(ledger)):
                return self._faulted(plan, run.amounts, fault, seed)
        fill = max(sum(run.amounts) for run in runs)
        self._file(table, plan, ledger, values, fill)
        violating = ledger.violating_length if table.bound else 0
        demand = ledger.optimum / ledger.bound
        return Trial(plan, amounts, ledger.score, fill, ledger.profit, demand, ledger.peak, violating)

    def _runs(
        self, table: Table, plan: Plan, values: list[float], weights: list[float]
    ) -> tuple[Ledger, list[Played]]:
        start = self._checkpoint
        if start and start.plan == (plan.prediction, plan.blocks[: len(start.plan.blocks)]):
            done = start.ledger.length
            self.charge(self.cost(len(values) - done + done // 16) + 1)
            amounts, fault = start.run.fork().offer(values[done:], weights[done:])
            return start.ledger.copy(), [Played(start.amounts + amounts, fault)]
        self.charge(self.cost(len(values)))
        return Ledger(table.space, table.limit), list(map(partial(table.play, values, weights), self.seeds))

    def _faulted(self, plan: Plan, amounts: list[float], fault: Fault, seed: int) -> Trial:
        self.archive.suspects.append(Suspect(fault.kind, plan, seed))
        return Trial(plan, amounts, fault=fault)

    def _cuts(self, ledger: Ledger) -> int:
        """How many other instances to compare a list function's answers with. A record needs some."""
        tried, best = len(self._trials), self.archive.best
        doubtful = ledger.violating_length or tried < 20 or not best or ledger.peak > best.merit * (1 + 1e-9)
        cuts = THOROUGH_CUTS if self._persistent else 3 if doubtful else int(tried % 3 == 0)
        self.archive.evaluations += min(self.left, cuts * ledger.length / ITEMS_PER_EVALUATION / 2)
        return cuts

    def _file(self, table: Table, plan: Plan, ledger: Ledger, values: list[float], fill: float) -> None:
        space, archive = table.space, self.archive

        def niche(plan: Plan, length: int, critical: float) -> tuple[int, ...]:
            size = 3 if length > space.handy_items else 2 if plan.has_ramp else int(len(plan.blocks) > 2)
            told = (space.lower > space.low) + (space.upper == space.high) if plan.prediction else 0
            return size, space.zone(critical), space.zone(values[length - 1]), told

        whole = niche(plan, len(values), ledger.critical)
        archive.file("score", whole, Entry(ledger.score, len(values), plan))
        archive.file("fill", whole, Entry(fill, len(values), plan))
        if 0 < (length := ledger.peak_length) < len(values):
            worst = prefix(space, plan, length)
            archive.file(
                "score", niche(worst, length, ledger.peak_critical), Entry(ledger.peak, length, worst)
            )
        if table.bound and (length := ledger.violating_length):
            archive.file_violation(Entry(ledger.peak, length, prefix(space, plan, length)))


@cache
def _spread_seeds() -> list[int]:
    """Seeds whose first draws are evenly spread, since many algorithms draw one threshold and no more."""
    draws = {seed: Random(seed).random() for seed in range(40 * RANDOM_RUNS)}
    middles = [(k + 0.5) / RANDOM_RUNS for k in range(RANDOM_RUNS)]
    return [min((abs(draw - middle), seed) for seed, draw in draws.items())[1] for middle in middles]
