"""One whole search: rounds of tasks, and then exact witnesses for what they found."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Literal

from okpverify.execution.executor import Executor

from .adaptive.openings import standard_openings
from .candidates.archive import Archive
from .candidates.candidate import Candidate
from .evaluating.evaluator import Evaluator, StopSearch
from .judging.conclusion import CANDIDATES, Conclusion
from .judging.repeatability import can_fork, examine, probes
from .problem import Problem
from .schedule import Task, perform, rounds, still_useful

_GLANCE_PLANS = 12
_SHRINKING_BUDGET = (500, 20_000)
_GRACE_SECONDS = 2.0
"""The time allowed for shrinking after the time cap, or after Ctrl-C."""


class Driver:
    def __init__(self, problem: Problem, method: str, seed: int, budget: int, seconds: float | None) -> None:
        self.problem, self._method, self._seed, self._budget = problem, method, seed, budget
        self._deadline = None if seconds is None else time.time() + seconds
        self.archive, self.found = Archive(), Conclusion(seed)
        self.stopped: Literal["budget", "found", "seconds", "interrupt"] = "budget"
        self._early: list[Candidate] = []

    def run(self, executor: Executor, progress: Callable[[int, int], None]) -> None:
        try:
            if self.problem.user:
                self._examine(candidates := probes(self.problem))
                if self.problem.forkable and not self.found.witness:
                    self.problem = replace(
                        self.problem, forkable=can_fork(self.problem.reloaded(), candidates[1])
                    )
            while not self.found.witness:
                problem = self.problem
                self._search(executor, progress)
                if self.problem == problem:
                    break
                # It turned out to be random, so single runs meant nothing.
                self.archive, self.stopped = Archive(), "budget"
            self._conclude()
        except KeyboardInterrupt:
            self.stopped, self._deadline = "interrupt", time.time()
            with suppress(KeyboardInterrupt):
                if not (self.archive.best or self.archive.suspects or self.found.witness):
                    self._glance()
                self._examine_the_accused()
                self._conclude()

    def _search(self, executor: Executor, progress: Callable[[int, int], None]) -> None:
        """Ends early if a fault is confirmed, or more is learnt about the algorithm's habits."""
        problem, shortened = self.problem, False
        if self._method in ("auto", "adaptive"):
            self._glance()
        for number, stage in enumerate(rounds(self._method, self._budget - self.archive.evaluations)):
            if self._is_over():
                return
            start = self.archive.handout()
            tasks = [
                Task(problem, searcher, f"{self._seed}/{number}/{index}", budget, start, self._deadline)
                for index, (searcher, budget) in enumerate(stage)
                if problem.randomized or not start.shortest or still_useful(self._method, searcher)
            ]
            shortened |= len(tasks) < len(stage)
            self._gather(executor, tasks, progress)
            # Later candidates are fitted to the few seeds that the searchers use; these are not.
            self._early = self._early or self._candidates(2 * CANDIDATES)
        if not self._is_over() and shortened:
            self.stopped = "found"

    def _glance(self) -> None:
        """A first few openings, played here: a plain fault then needs no workers, and Ctrl-C has a result."""
        evaluator = Evaluator(self.problem.reloaded(), self._budget, self.archive)
        with suppress(StopSearch):
            for candidate in islice(standard_openings(evaluator), _GLANCE_PLANS):
                evaluator.test(candidate)
                if evaluator.left < 0.98 * self._budget or self._is_late():
                    break

    def _gather(self, executor: Executor, tasks: list[Task], progress: Callable[[int, int], None]) -> None:
        found: dict[int, Archive] = {}
        try:
            for index, (archive, interrupted) in executor.run(perform, tasks):
                found[index] = archive
                if interrupted:
                    raise KeyboardInterrupt
                spent = self.archive.evaluations + sum(archive.evaluations for archive in found.values())
                progress(round(spent), self._budget)
        finally:
            for index in sorted(found):
                self.archive.absorb(found[index])

    def _is_late(self) -> bool:
        return self._deadline is not None and time.time() > self._deadline

    def _is_over(self) -> bool:
        problem, archive = self.problem, self.archive
        self._examine_the_accused()
        if self.problem != problem:
            return True
        self.found.confirm_suspects(problem, archive)
        if self.found.witness or archive.is_final(problem.randomized):
            self.stopped = "found"
        elif self._is_late():
            self.stopped = "seconds"
        return self.stopped != "budget"

    def _examine_the_accused(self) -> None:
        """Before anything is held against it, see that the same input gives the same answers."""
        accused = self.archive.suspects[0] if self.archive.suspects else self.archive.shortest
        if accused and not self.found.witness:
            self._examine([accused.candidate])

    def _examine(self, candidates: list[Candidate]) -> None:
        self.problem, leak = examine(self.problem, candidates)
        if leak:
            self.found.witness, self.stopped = leak, "found"
            self.archive.suspects.clear()

    def _candidates(self, count: int) -> list[Candidate]:
        entries = [self.archive.best, *self.archive.ranked("score")]
        return list(dict.fromkeys(entry.candidate for entry in entries if entry))[:count]

    def _conclude(self) -> None:
        problem, archive, found = self.problem, self.archive, self.found
        found.confirm_suspects(problem, archive)
        if not found.witness and problem.randomized:
            short = [entry.candidate for entry in archive.ranked("score") if entry.length <= 2][:CANDIDATES]
            candidates = dict.fromkeys([*self._candidates(2 * CANDIDATES), *self._early, *short])
            found.judge_means(problem, archive, list(candidates), quick=self.stopped != "budget")
        elif not found.witness:
            found.judge_best(problem, archive)
        found.shrink(problem, self._shrinking_evaluator)

    def _shrinking_evaluator(self) -> Evaluator:
        deadline = self._deadline and max(self._deadline, time.time()) + _GRACE_SECONDS
        least, most = _SHRINKING_BUDGET
        budget = min(max(least, self._budget / 4), most)
        return Evaluator(self.problem.reloaded(), budget, deadline=deadline, persistent=True)
