"""Plays the searchers' candidates, scores every prefix, keeps the best and counts the cost."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache, lru_cache, partial
from random import Random
from typing import NamedTuple

from okpverify.usercode import Fault, Played

from ..candidates.archive import Archive, Entry, Suspect
from ..candidates.candidate import Candidate, Prediction, admitted, completed, expanded, prefix
from ..candidates.space import Space
from ..problem import Problem, Run, Table
from .lookahead import THOROUGH_CUTS, look_ahead
from .prefix_scores import PrefixScorer, infeasibility

ITEMS_PER_EVALUATION = 32
"""An evaluation is one run on up to this many items; a longer run counts in proportion."""
RANDOM_RUNS = 16
_NEW_PREDICTION_COST = 6
_RUN_OVERHEAD_ITEMS = 8


class StopSearch(BaseException):
    """The budget or the time is spent, or nothing worse can be found. Hypothesis must not catch it."""


class Trial(NamedTuple):
    candidate: Candidate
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
    candidate: Candidate
    run: Run
    scorer: PrefixScorer
    amounts: list[float]


class Evaluator:
    def __init__(
        self,
        problem: Problem,
        budget: float,
        archive: Archive | None = None,
        deadline: float | None = None,
        persistent: bool = False,
    ) -> None:
        """A `persistent` evaluator, for shrinking, goes on after a fault and looks harder for look-ahead."""
        self.problem, self.archive = problem, archive or Archive()
        self.budget, self._deadline, self._persistent = budget, deadline, persistent
        self.seeds = _spread_seeds() if problem.randomized else [0]
        self._tables = lru_cache(maxsize=64)(self._new_table)
        self.handy_items = Space(problem.setting).handy_items
        self._trials: dict[Candidate, Trial] = {}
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

    def branch_from(self, candidate: Candidate) -> None:
        """Plays the candidate once, so that its continuations start from a copy of the algorithm's state."""
        table = self._tables(candidate.prediction)
        candidate = admitted(table.space, candidate)
        length = candidate.length
        if self.problem.randomized or not self.problem.forkable or not length > ITEMS_PER_EVALUATION:
            return
        if length <= table.space.max_items and self.cost(length) < self.left:
            run, scorer = table.start(), PrefixScorer(table.space, table.limit)
            self.charge(self.cost(length))
            values, weights = expanded(table.space, candidate.blocks)
            amounts, fault = run.offer(values, weights)
            if fault is None:
                scorer.feed(values, weights, amounts)
                self._checkpoint = _Checkpoint(candidate, run, scorer, amounts)

    def test(self, candidate: Candidate) -> Trial:
        """A candidate that is too long for the setting, or for the rest of the budget, scores 0."""
        table = self._tables(candidate.prediction)
        candidate = completed(table.space, candidate)
        length = candidate.length
        if candidate in self._trials or length > table.space.max_items or self.cost(length) > self.left:
            self.charge(0.5)
            return self._trials.get(candidate) or Trial(candidate, [])
        self.archive.longest = max(self.archive.longest, length)
        trial = self._trials[candidate] = self._trial(table, candidate)
        if self.archive.is_final(self.problem.randomized) and not self._persistent:
            raise StopSearch
        return trial

    def _new_table(self, prediction: Prediction) -> Table:
        if prediction is not None:
            self.archive.evaluations += min(_NEW_PREDICTION_COST, self.left)
        return Table(self.problem, prediction)

    def _trial(self, table: Table, candidate: Candidate) -> Trial:
        values, weights = expanded(table.space, candidate.blocks)
        scorer, runs = self._runs(table, candidate, values, weights)
        for seed, (amounts, fault) in zip(self.seeds, runs, strict=True):
            if fault := infeasibility(weights, amounts, table.setting.integral) or fault:
                return self._faulted(candidate, amounts, fault, seed)
        if len(runs) > 1:
            amounts = [sum(column) / len(runs) for column in zip(*(run.amounts for run in runs), strict=True)]
        done = scorer.length
        scorer.feed(values[done:], weights[done:], amounts[done:])
        if self.problem.user and self.problem.user.takes_lists:
            seed, run = self.seeds[turn := len(self._trials) % len(runs)], runs[turn]
            if fault := look_ahead(table, values, weights, run.amounts, seed, self._cuts(scorer)):
                return self._faulted(candidate, run.amounts, fault, seed)
        fill = max(sum(run.amounts) for run in runs)
        self._file(table, candidate, scorer, values, fill)
        violating = scorer.violating_length if table.bound else 0
        demand = scorer.optimum / scorer.bound
        return Trial(candidate, amounts, scorer.score, fill, scorer.profit, demand, scorer.peak, violating)

    def _runs(
        self, table: Table, candidate: Candidate, values: list[float], weights: list[float]
    ) -> tuple[PrefixScorer, list[Played]]:
        start = self._checkpoint
        if start and start.candidate == (
            candidate.prediction,
            candidate.blocks[: len(start.candidate.blocks)],
        ):
            done = start.scorer.length
            self.charge(self.cost(len(values) - done + done // 16) + 1)
            amounts, fault = start.run.fork().offer(values[done:], weights[done:])
            return start.scorer.copy(), [Played(start.amounts + amounts, fault)]
        self.charge(self.cost(len(values)))
        return PrefixScorer(table.space, table.limit), list(
            map(partial(table.play, values, weights), self.seeds)
        )

    def _faulted(self, candidate: Candidate, amounts: list[float], fault: Fault, seed: int) -> Trial:
        self.archive.suspects.append(Suspect(fault.kind, candidate, seed))
        return Trial(candidate, amounts, fault=fault)

    def _cuts(self, scorer: PrefixScorer) -> int:
        """How many other instances to compare a list function's answers with. A record needs some."""
        tried, best = len(self._trials), self.archive.best
        doubtful = scorer.violating_length or tried < 20 or not best or scorer.peak > best.merit * (1 + 1e-9)
        cuts = THOROUGH_CUTS if self._persistent else 3 if doubtful else int(tried % 3 == 0)
        self.archive.evaluations += min(self.left, cuts * scorer.length / ITEMS_PER_EVALUATION / 2)
        return cuts

    def _file(
        self, table: Table, candidate: Candidate, scorer: PrefixScorer, values: list[float], fill: float
    ) -> None:
        space, archive = table.space, self.archive

        def niche(candidate: Candidate, length: int, critical: float) -> tuple[int, ...]:
            size = (
                3
                if length > space.handy_items
                else 2
                if candidate.has_ramp
                else int(len(candidate.blocks) > 2)
            )
            told = (space.lower > space.low) + (space.upper == space.high) if candidate.prediction else 0
            return size, space.zone(critical), space.zone(values[length - 1]), told

        whole = niche(candidate, len(values), scorer.critical)
        archive.file("score", whole, Entry(scorer.score, len(values), candidate))
        archive.file("fill", whole, Entry(fill, len(values), candidate))
        if 0 < (length := scorer.peak_length) < len(values):
            worst = prefix(space, candidate, length)
            archive.file(
                "score", niche(worst, length, scorer.peak_critical), Entry(scorer.peak, length, worst)
            )
        if table.bound and (length := scorer.violating_length):
            archive.file_violation(Entry(scorer.peak, length, prefix(space, candidate, length)))


@cache
def _spread_seeds() -> list[int]:
    """Seeds whose first draws are evenly spread, since many algorithms draw one threshold and no more."""
    draws = {seed: Random(seed).random() for seed in range(40 * RANDOM_RUNS)}
    middles = [(k + 0.5) / RANDOM_RUNS for k in range(RANDOM_RUNS)]
    return [min((abs(draw - middle), seed) for seed, draw in draws.items())[1] for middle in middles]
