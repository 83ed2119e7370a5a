"""Plays the searchers' candidates, scores every prefix, keeps the best and counts the cost."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache, lru_cache
from random import Random
from typing import NamedTuple

from okpverify.algorithms.protocol import Played, Run
from okpverify.problems.rules import Fault

from ..candidates.archive import Archive, Suspect, place_of
from ..candidates.candidate import Candidate, Prediction, admitted, completed, ended, expanded
from ..candidates.prices import space_of
from ..candidates.space import Space
from ..deadline import NEVER, Deadline
from ..hunt import Hunt, Table
from .entries import file_prefixes, file_whole
from .float_runs import infeasibility, infeasible_by
from .lookahead import THOROUGH_CUTS, look_ahead
from .prefix_scores import scorer_for
from .scores import Scorer

ITEMS_PER_EVALUATION = 32
"""An evaluation is one run on up to this many items; a longer run counts in proportion."""
RANDOM_RUNS = 16
_NEW_PREDICTION_COST = 6
_RUN_OVERHEAD_ITEMS = 8


class StopSearch(BaseException):
    """Raised when budget or time is spent, or nothing worse can be found. Hypothesis must not catch it."""


class Trial(NamedTuple):
    candidate: Candidate
    """The candidate as it was played, after any change that the promise demanded."""
    amounts: list[float]
    score: float = 0.0
    fill: float = 0.0
    denominator: float = 0.0
    """The denominator of the ratio: the profit, or a buyer's optimum."""
    demand: float = 0.0
    """The denominator that the bound asks for."""
    peak: float = 0.0
    """The score of the worst valid prefix."""
    violating_length: int = 0
    fault: Fault | None = None


class _Checkpoint(NamedTuple):
    candidate: Candidate
    run: Run
    scorer: Scorer
    amounts: list[float]


class Evaluator:
    def __init__(
        self,
        hunt: Hunt,
        budget: float,
        archive: Archive | None = None,
        deadline: Deadline = NEVER,
        persistent: bool = False,
    ) -> None:
        """A `persistent` evaluator, for shrinking, goes on after a fault and looks harder for look-ahead."""
        self.hunt, self.archive = hunt, archive or Archive()
        self.budget, self._deadline, self._persistent = budget, deadline, persistent
        self.seeds = spread_seeds() if hunt.randomized else [0]
        self._tables = lru_cache(maxsize=64)(self._new_table)
        self.handy_items = space_of(hunt.setting).handy_items
        self._trials: dict[Candidate, Trial] = {}
        self._checkpoint: _Checkpoint | None = None
        self.adds_ending = hunt.setting.problem.has_deadline
        """Whether each candidate gets a trader's worst ending."""
        self.checks_look_ahead = not hunt.looks_ahead

    @property
    def left(self) -> float:
        return self.budget - self.archive.evaluations

    def space(self, prediction: Prediction) -> Space:
        return self._tables(prediction).space

    def charge(self, evaluations: float) -> None:
        if evaluations > self.left or self._deadline.has_passed:
            raise StopSearch
        self.archive.evaluations += evaluations

    @contextmanager
    def allowance(self, evaluations: float) -> Iterator[None]:
        """Opens a block that simply ends once it has spent this much."""
        budget, self.budget = self.budget, min(self.budget, self.archive.evaluations + evaluations)
        try:
            with suppress(StopSearch):
                yield
        finally:
            self.budget = budget

    def cost(self, length: int) -> float:
        if self.hunt.randomized:
            return len(self.seeds) * (length + _RUN_OVERHEAD_ITEMS) / ITEMS_PER_EVALUATION
        return max(1, length / ITEMS_PER_EVALUATION)

    def branch_from(self, candidate: Candidate) -> None:
        """Plays the candidate once, so that its continuations start from a copy of the algorithm's state."""
        table = self._tables(candidate.prediction)
        candidate = admitted(table.space, candidate)
        length = candidate.length
        if self.hunt.randomized or not self.hunt.forkable or not length > ITEMS_PER_EVALUATION:
            return
        if length <= table.space.max_items and self.cost(length) < self.left:
            run, scorer = table.start(), self._scorer(table)
            self.charge(self.cost(length))
            values, weights = expanded(table.space, candidate.blocks)
            amounts, fault = run.offer(values, weights)
            if fault is None:
                scorer.feed(values, weights, amounts)
                self._checkpoint = _Checkpoint(candidate, run, scorer, amounts)

    def test(self, candidate: Candidate) -> Trial:
        """Plays and scores a candidate. One that is too long for the setting or the budget scores 0."""
        table = self._tables(candidate.prediction)
        candidate = completed(table.space, candidate)
        if self.adds_ending:
            candidate = self._closed(table, candidate)
        length = candidate.length
        if candidate in self._trials or length > table.space.max_items or self.cost(length) > self.left:
            self.charge(0.5)
            return self._trials.get(candidate) or Trial(candidate, [])
        self.archive.longest = max(self.archive.longest, length)
        trial = self._trials[candidate] = self._trial(table, candidate)
        if not (self._persistent or self.hunt.thorough) and self.archive.is_final(self.hunt.randomized):
            raise StopSearch
        return trial

    def _closed(self, table: Table, candidate: Candidate) -> Candidate:
        closed = ended(table.space, candidate)
        is_short = candidate.length < ITEMS_PER_EVALUATION + 2 * (table.setting.problem.least_length - 1)
        # What it does at better last prices cannot hurt its ratio, but may be illegal.
        if self.hunt.knows_length and closed != candidate and is_short:
            self.charge(min(self.left, max(1, candidate.length / ITEMS_PER_EVALUATION) / 2))
            values, weights = expanded(table.space, candidate.blocks)
            amounts, fault = table.play(values, weights, self.seeds[0])
            if (
                fault := infeasibility(table.setting.problem, values, weights, amounts, self.hunt.precision)
                or fault
            ):
                self._faulted(table, candidate, amounts, fault, self.seeds[0])
        return closed

    def _scorer(self, table: Table) -> Scorer:
        return scorer_for(table.space, table.limit, self.hunt.precision)

    def _new_table(self, prediction: Prediction) -> Table:
        if prediction is not None:
            self.archive.evaluations += min(_NEW_PREDICTION_COST, self.left)
        return Table(self.hunt, prediction)

    def _trial(self, table: Table, candidate: Candidate) -> Trial:
        values, weights = expanded(table.space, candidate.blocks)
        scorer, runs = self._runs(table, candidate, values, weights)
        for seed, (amounts, fault) in zip(self.seeds, runs, strict=True):
            if (
                fault := infeasibility(table.setting.problem, values, weights, amounts, self.hunt.precision)
                or fault
            ):
                if self.hunt.thorough and len(runs) == 1 and (sound := fault.item - 1) > 0:
                    # Up to the fault it is a run like any other, and may show another.
                    (scorer := self._scorer(table)).feed(values[:sound], weights[:sound], amounts[:sound])
                    file_prefixes(self.archive, table, candidate, scorer, values)
                return self._faulted(table, candidate, amounts, fault, seed)
        if len(runs) > 1:
            amounts = scorer.feed_mean(values, weights, [run.amounts for run in runs])
        else:
            done = scorer.length
            scorer.feed(values[done:], weights[done:], amounts[done:])
        if self.hunt.algorithm.takes_lists:
            seed, run = self.seeds[turn := len(self._trials) % len(runs)], runs[turn]
            if fault := look_ahead(table, values, weights, run.amounts, seed, self._cuts(scorer), scorer):
                return self._faulted(table, candidate, run.amounts, fault, seed)
        fill = max([sum(run.amounts) for run in runs]) / table.setting.problem.in_floats.capacity
        file_whole(self.archive, table, candidate, scorer, fill)
        file_prefixes(self.archive, table, candidate, scorer, values)
        violating = scorer.violating_length if table.bound else 0
        demand = scorer.numerator / scorer.bound
        return Trial(
            candidate, amounts, scorer.score, fill, scorer.denominator, demand, scorer.peak, violating
        )

    def _runs(
        self, table: Table, candidate: Candidate, values: list[float], weights: list[float]
    ) -> tuple[Scorer, list[Played]]:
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
        return self._scorer(table), [table.play(values, weights, seed) for seed in self.seeds]

    def _faulted(
        self, table: Table, candidate: Candidate, amounts: list[float], fault: Fault, seed: int
    ) -> Trial:
        values, weights = expanded(table.space, candidate.blocks)
        over = (
            0.0
            if fault.message
            else infeasible_by(fault.kind, table.setting.problem, values, weights, amounts)
        )
        self.archive.file_suspect(Suspect(fault.kind, candidate, seed, place_of(fault), over / max(weights)))
        return Trial(candidate, amounts, fault=fault)

    def _cuts(self, scorer: Scorer) -> int:
        """Returns how many other inputs to compare a list function's answers with. A new best gets more."""
        if not self.checks_look_ahead:
            return 0
        tried, best, shortest = len(self._trials), self.archive.best, self.archive.shortest
        shorter = 0 < scorer.violating_length < (shortest.length if shortest else math.inf)
        doubtful = shorter or tried < 20 or not best or scorer.peak > best.merit * (1 + 1e-9)
        cuts = THOROUGH_CUTS if self._persistent else 3 if doubtful else int(tried % 3 == 0)
        self.archive.evaluations += min(self.left, cuts * scorer.length / ITEMS_PER_EVALUATION / 2)
        return cuts


@cache
def spread_seeds() -> list[int]:
    """Returns seeds whose first draws are evenly spread, since many algorithms draw only one threshold."""
    draws = {seed: Random(seed).random() for seed in range(40 * RANDOM_RUNS)}
    middles = [(k + 0.5) / RANDOM_RUNS for k in range(RANDOM_RUNS)]
    return [min((abs(draw - middle), seed) for seed, draw in draws.items())[1] for middle in middles]
