"""One whole search: rounds of tasks, and then exact witnesses for what they found.

A fault that needs an exact tie, or that is only rounding, can hide others. Once one is confirmed, the rounds
start again on a problem that leaves it out.
"""

import math
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice

from okpverify.evidence.records.search import Method, Stop
from okpverify.execution.executor import Executor
from okpverify.usercode.guard import OverdueError

from .adaptive.openings import standard_openings
from .candidates.archive import Archive
from .candidates.candidate import Candidate
from .deadline import Deadline
from .evaluation.evaluator import ITEMS_PER_EVALUATION, Evaluator, StopSearch
from .floats.battery import Tried, try_floats
from .hunt import Hunt, Table
from .improvement.ramps import divided
from .schedule import Task, perform, rounds, still_useful
from .witnesses.conclusion import Conclusion
from .witnesses.confirm import CANDIDATES
from .witnesses.extremes import judge_extremes, judge_near_ties
from .witnesses.repeatability import can_fork, examine, probes
from .witnesses.smallest import shrink_all

_WITH_OPENINGS = ("auto", "adaptive")
"""The methods that start with known hard instances. The others do not, so that they can be compared."""
_GLANCE_PLANS = 12
_GRACE_SECONDS = 2.0
"""The time allowed for deciding scopes and for shrinking, after the time cap."""
_WIND_UP_SECONDS = 0.3
"""The time allowed for deciding scopes and for shrinking after Ctrl-C."""
_WIND_UP_ITEMS = 500
_SEARCHING_SHARE = 0.5
"""The share of the time cap that is spent searching for small items, whose ratio is decided afterwards."""


class Driver:
    def __init__(self, hunt: Hunt, method: Method, seed: int, budget: int, seconds: float | None) -> None:
        self.hunt, self._method, self._seed, self._budget = hunt, method, seed, budget
        seconds, self._began = math.inf if seconds is None else seconds, time.monotonic()
        self._deadline = Deadline(seconds * (_SEARCHING_SHARE if hunt.setting.small_items else 1))
        self.archive = Archive()
        self.conclusion = Conclusion(seed, budget, Deadline(seconds + _GRACE_SECONDS))
        self.findings = self.conclusion.findings
        self.stopped: Stop = "budget"
        self._tries_extremes = hunt.thorough and method in _WITH_OPENINGS
        self.tried = Tried()
        self._early: list[Candidate] = []
        self._examined: set[Candidate] = set()

    def run(
        self, executor: Executor, progress: Callable[[int, int], None], starts: Sequence[Candidate]
    ) -> None:
        try:
            self._run(executor, progress, starts)
        except KeyboardInterrupt:
            with suppress(KeyboardInterrupt):
                self._wind_up()

    def _run(
        self, executor: Executor, progress: Callable[[int, int], None], starts: Sequence[Candidate]
    ) -> None:
        try:
            if not self.hunt.algorithm.is_exact:
                self._examine(candidates := probes(self.hunt))
                if self.hunt.forkable and self.stopped == "budget":
                    forkable = can_fork(self.hunt.reloaded(), candidates[1])
                    self.hunt = replace(self.hunt, forkable=forkable)
            while self.stopped == "budget":
                hunt = self.hunt
                self._search(executor, progress, starts)
                # If it turned out to be random, single runs meant nothing.
                if self.hunt.randomized == hunt.randomized:
                    quick = self.hunt != hunt or (self.stopped != "budget" and hunt.randomized)
                    self.conclusion.judge(hunt, self.archive, self._early, quick)
                    self._learn()
                if self.hunt == hunt:
                    break
                self.archive = self.archive.up_to(0)
            if self._tries_extremes and self.stopped == "budget":
                judge_near_ties(self.hunt, self.findings, self._deadline)
            shrink_all(self.findings, self._seed, self._budget)
        except OverdueError as error:
            if not self._tries_extremes:
                raise
            # Only the trials in floats can give a hang a witness.
            self.tried = try_floats(self.hunt, self.findings.deadline)
            if not self.tried.has_hung:
                raise
            self.tried.notes.insert(0, f"The search ended at a hang: {error}.")
            self.conclusion.worst, self.findings.unbounded, self.stopped = None, None, "hang"
        else:
            if self._tries_extremes and not self.findings.accusations():
                self.tried = try_floats(self.hunt, self.findings.deadline)

    def _search(
        self, executor: Executor, progress: Callable[[int, int], None], starts: Sequence[Candidate]
    ) -> None:
        """Runs the rounds, until more is learnt about the code or a search for one fault has found it."""
        hunt, shortened = self.hunt, False
        end = self.archive.evaluations + max(self._budget - self.archive.evaluations, self._budget / 2)
        self._glance(starts, _GLANCE_PLANS if self._method in _WITH_OPENINGS else 0)
        for number, stage in enumerate(rounds(self._method, end - self.archive.evaluations)):
            if self._is_over():
                return
            start = self.archive.handout()
            hasty = start.shortest and not (hunt.thorough or hunt.randomized)
            tasks = [
                Task(hunt, searcher, f"{self._seed}/{number}/{index}", budget, start, self._deadline)
                for index, (searcher, budget) in enumerate(stage)
                if not hasty or still_useful(self._method, searcher)
            ]
            shortened |= len(tasks) < len(stage)
            self._gather(executor, tasks, lambda spent: progress(round(spent), round(end)))
            # Later candidates are fitted to the few seeds that the searchers use; these are not.
            self._early = self._early or self.archive.leaders(2 * CANDIDATES)
        if not self._is_over() and shortened:
            self.stopped = "found"
        if self._tries_extremes and self.hunt == hunt and self.stopped == "budget":
            judge_extremes(hunt, self.archive, self._budget, self._deadline)
            self._is_over()

    def _glance(self, starts: Sequence[Candidate], plans: int) -> None:
        """Plays a few openings here, so that a plain fault needs no workers and Ctrl-C has a result."""
        spent = self.archive.evaluations
        evaluator = Evaluator(self.hunt.reloaded(), spent + self._budget, self.archive)
        with suppress(StopSearch):
            for count, candidate in enumerate(chain(starts, islice(standard_openings(evaluator), plans)), 1):
                evaluator.test(candidate)
                if count > len(starts) and (
                    evaluator.left < 0.98 * self._budget or self._deadline.has_passed
                ):
                    break

    def _gather(self, executor: Executor, tasks: list[Task], progress: Callable[[float], None]) -> None:
        found: dict[int, Archive] = {}
        try:
            for index, (archive, interrupted) in executor.run(perform, tasks):
                found[index] = archive
                if interrupted:
                    raise KeyboardInterrupt
                progress(self.archive.evaluations + sum(archive.evaluations for archive in found.values()))
                # A task that waited in a worker's queue has its whole duration still before it.
                if self._deadline.left < -_GRACE_SECONDS / 2:
                    break
        finally:
            for index in sorted(found):
                self.archive.absorb(found[index])

    def _is_over(self) -> bool:
        hunt, archive = self.hunt, self.archive
        self._examine_the_accused()
        if self.hunt != hunt or self.stopped != "budget":
            return True
        self.conclusion.confirm_suspects(hunt, archive)
        is_infinite = archive.best and archive.best.merit == math.inf and not hunt.randomized
        if not hunt.thorough and (self.findings.accusations() or archive.is_final(hunt.randomized)):
            self.stopped = "found"
        elif self._deadline.has_passed:
            self.stopped = "seconds"
        elif is_infinite and hunt.thorough and not hunt.setting.small_items:
            self.conclusion.judge_best(hunt, archive)  # No score can rise past it while it stays in.
        self._learn()
        return self.stopped != "budget" or self.hunt != hunt

    def _learn(self) -> None:
        if self.stopped == "found" and not self.findings.accusations() and self.findings.distinct():
            self.stopped = "budget"  # It was only rounding.
        if self.stopped == "budget" and (self.hunt.thorough or not self.findings.accusations()):
            self.hunt = self.findings.left_out_of(self.hunt)

    def _examine_the_accused(self) -> None:
        """Checks that the same input gives the same answers, before anything is held against the code."""
        archive = self.archive
        accused = next(iter(archive.suspects.values()), archive.shortest)
        if not accused and self.hunt.setting.small_items:
            accused = archive.best
        if accused and accused.candidate not in self._examined:
            self._examined.add(accused.candidate)
            self._examine([accused.candidate])

    def _examine(self, candidates: list[Candidate]) -> None:
        self.hunt, leak = examine(self.hunt, candidates)
        if leak:
            self.findings.replace_with_leak(self.hunt, leak)
            self.archive, self.stopped = self.archive.up_to(0), "found"

    def _wind_up(self) -> None:
        """After Ctrl-C, judges only what is short enough to play a few more times at the pace so far."""
        archive, self.stopped = self.archive, "interrupt"
        self.findings.deadline = self._deadline = Deadline(_WIND_UP_SECONDS)
        pace = (time.monotonic() - self._began) / max(8, ITEMS_PER_EVALUATION * archive.evaluations / 4)
        longest = min(_WIND_UP_ITEMS, _WIND_UP_SECONDS / pace)
        if longest >= 1 and not (archive.best or archive.suspects or self.findings.distinct()):
            self._deadline = Deadline(0)
            self._glance((), _GLANCE_PLANS)
        self.archive = archive.up_to(longest)
        if archive.best and archive.shortest and not self.archive.shortest:
            # A coarser ramp may still break the bound.
            _, length, fine = archive.best
            coarse = divided(Table(self.hunt, fine.prediction).space, fine, longest / length, thinner=True)
            self._glance([coarse] if coarse.length < 2 * longest else [], 0)
        self._examine_the_accused()
        self.conclusion.judge(self.hunt, self.archive, [], quick=True)
        short = all(len(one.witness["items"]) <= longest for one in self.findings.distinct())
        if short and not self.findings.deadline.has_passed:
            shrink_all(self.findings, self._seed, self._budget)
