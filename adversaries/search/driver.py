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
from typing import Literal

from okpverify.execution.executor import Executor

from .adaptive.openings import standard_openings
from .candidates.archive import Archive, Suspect
from .candidates.candidate import Candidate
from .candidates.space import Untied
from .deadline import Deadline
from .evaluating.evaluator import ITEMS_PER_EVALUATION, Evaluator, StopSearch
from .judging.conclusion import CANDIDATES, Conclusion
from .judging.extremes import judge_extremes, judge_near_ties
from .judging.repeatability import can_fork, examine, probes
from .judging.scope import Reach
from .problem import Problem
from .schedule import Task, perform, rounds, still_useful

_GLANCE_PLANS = 12
_SHRINKING_BUDGET = (500, 20_000)
_LEAST_LIMIT_BUDGET = 2_500
_GRACE_SECONDS = 2.0
"""The time allowed for deciding scopes and for shrinking, after the time cap."""
_WIND_UP_SECONDS = 0.3
"""The same after Ctrl-C."""
_WIND_UP_ITEMS = 400


class Driver:
    def __init__(self, problem: Problem, method: str, seed: int, budget: int, seconds: float | None) -> None:
        self.problem, self._method, self._seed, self._budget = problem, method, seed, budget
        self._deadline, self._began = Deadline(math.inf if seconds is None else seconds), time.monotonic()
        self.archive, self.found = Archive(), Conclusion(seed)
        self.found.deadline = Deadline(self._deadline.left + _GRACE_SECONDS)
        self.stopped: Literal["budget", "found", "seconds", "interrupt"] = "budget"
        self._early: list[Candidate] = []
        self._judged: object = None
        self._examined: Candidate | None = None

    def run(
        self, executor: Executor, progress: Callable[[int, int], None], starts: Sequence[Candidate]
    ) -> None:
        try:
            if self.problem.user:
                self._examine(candidates := probes(self.problem))
                if self.problem.forkable and not self.found.findings:
                    forkable = can_fork(self.problem.reloaded(), candidates[1])
                    self.problem = replace(self.problem, forkable=forkable)
            while self.stopped == "budget":
                problem = self.problem
                self._search(executor, progress, starts)
                # If it turned out to be random, single runs meant nothing.
                if self.problem.randomized == problem.randomized:
                    self._judge(problem)
                    self._learn()
                if self.problem == problem:
                    break
                self.archive = Archive(evaluations=self.archive.evaluations, longest=self.archive.longest)
            if self.problem.thorough and self.stopped == "budget":
                judge_near_ties(self.problem, self.found, self._deadline)
            self._shrink()
        except KeyboardInterrupt:
            with suppress(KeyboardInterrupt):
                self._wind_up()

    def _search(
        self, executor: Executor, progress: Callable[[int, int], None], starts: Sequence[Candidate]
    ) -> None:
        """Ends early if more is learnt about the algorithm, or a search for the first fault has one."""
        problem, shortened = self.problem, False
        end = self.archive.evaluations + max(self._budget - self.archive.evaluations, self._budget / 2)
        self._glance(starts, _GLANCE_PLANS if self._method in ("auto", "adaptive") else 0)
        for number, stage in enumerate(rounds(self._method, end - self.archive.evaluations)):
            if self._is_over():
                return
            start = self.archive.handout()
            hasty = start.shortest and not (problem.thorough or problem.randomized)
            tasks = [
                Task(problem, searcher, f"{self._seed}/{number}/{index}", budget, start, self._deadline)
                for index, (searcher, budget) in enumerate(stage)
                if not hasty or still_useful(self._method, searcher)
            ]
            shortened |= len(tasks) < len(stage)
            self._gather(executor, tasks, lambda spent: progress(round(spent), round(end)))
            # Later candidates are fitted to the few seeds that the searchers use; these are not.
            self._early = self._early or self._candidates(2 * CANDIDATES)
        if not self._is_over() and shortened:
            self.stopped = "found"
        if problem.thorough and self.problem == problem and self.stopped == "budget":
            judge_extremes(problem, self.archive, self._budget, self._deadline)
            self._is_over()

    def _glance(self, starts: Sequence[Candidate], plans: int) -> None:
        """A first few openings, played here: a plain fault then needs no workers, and Ctrl-C has a result."""
        spent = self.archive.evaluations
        evaluator = Evaluator(self.problem.reloaded(), spent + self._budget, self.archive)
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
        problem, archive = self.problem, self.archive
        self._examine_the_accused()
        if self.problem != problem or self.stopped != "budget":
            return True
        self.found.confirm_suspects(problem, archive)
        if not problem.thorough:
            if self.found.findings or archive.is_final(problem.randomized):
                self.stopped = "found"
        elif (
            archive.best
            and archive.best.merit == math.inf
            and not (problem.randomized or problem.setting.small_items)
        ):
            self._judge(problem, finally_=False)
        if self.stopped == "budget" and self._deadline.has_passed:
            self.stopped = "seconds"
        self._learn()
        return self.stopped != "budget" or self.problem != problem

    def _learn(self) -> None:
        """Leaves out of the problem what the findings so far would only show again."""
        if not self.problem.thorough or self.stopped != "budget":
            return
        findings = [*self.found.findings.values(), *filter(None, [self.found.unbounded])]
        ties = {tie for finding in findings for tie in finding.reach.ties}
        self.problem = replace(
            self.problem,
            untied=Untied(bool(ties - {"near", "fit"}), "fit" in ties),
            precision=max((finding.reach.precision for finding in findings), default=0.0),
            looks_ahead=any(finding.suspect.kind == "not-online" for finding in findings),
        )

    def _examine_the_accused(self) -> None:
        """Before anything is held against it, see that the same input gives the same answers."""
        archive = self.archive
        accused = next(iter(archive.suspects.values()), archive.shortest)
        if not accused and self.problem.setting.small_items and archive.best and archive.best.merit > 1:
            accused = archive.best
        if accused and self.stopped != "found" and accused.candidate != self._examined:
            self._examined = accused.candidate
            self._examine([accused.candidate])

    def _examine(self, candidates: list[Candidate]) -> None:
        self.problem, leak = examine(self.problem, candidates)
        if leak:
            # No run means anything now, so nothing else is looked for.
            self.found.findings.clear()
            self.found.add(
                self.problem, Suspect("not-online", Candidate(None, ()), 0), leak, None, Reach("general", "")
            )
            self.archive, self.stopped = (
                Archive(evaluations=self.archive.evaluations, longest=self.archive.longest),
                "found",
            )

    def _candidates(self, count: int) -> list[Candidate]:
        entries = [self.archive.best, *self.archive.ranked("score")]
        return list(dict.fromkeys(entry.candidate for entry in entries if entry))[:count]

    def _judge(self, problem: Problem, finally_: bool = True) -> None:
        """The ratio. `problem` is the one that was searched."""
        archive, found = self.archive, self.found
        found.confirm_suspects(problem, archive)
        if not archive.best or (found.findings and not problem.thorough):
            return
        whole = finally_ and self.problem == problem
        limit_budget = max(_LEAST_LIMIT_BUDGET, min(self._budget / 4, 20_000))
        if problem.randomized:
            short = [entry.candidate for entry in archive.ranked("score") if entry.length <= 2][:CANDIDATES]
            candidates = dict.fromkeys([*self._candidates(2 * CANDIDATES), *self._early, *short])
            found.judge_means(problem, archive, list(candidates), quick=self.stopped != "budget" or not whole)
            return
        if problem.setting.small_items and self.stopped != "interrupt":
            found.judge_limit(problem, archive, limit_budget)
            found.confirm_suspects(problem, archive)
        if self._judged != (archive.best, problem) and not (
            problem.setting.small_items and (found.worst or found.findings)
        ):
            found.judge_best(problem, archive)
            self._judged = archive.best, problem
        scopes = {one.reach.scope for one in found.findings.values() if one.suspect.kind == "ratio"}
        if whole and "vanishing" in scopes and "general" not in scopes and self.stopped == "budget":
            found.judge_limit(problem, archive, limit_budget)

    def _shrink(self) -> None:
        findings = [finding for finding in self.found.reported() if finding.reach.scope != "rounding"]
        least, most = _SHRINKING_BUDGET
        for finding in findings:
            problem, length = finding.problem.reloaded(), finding.suspect.candidate.length
            budget = max(least, min(self._budget / 4, most) / len(findings))
            if length > problem.fine_items:
                problem, budget = (
                    replace(problem, fine_items=length),
                    budget + 8 * length / ITEMS_PER_EVALUATION,
                )
            if not finding.smallest:
                self.found.shrink(
                    finding, Evaluator(problem, budget, None, self.found.deadline, persistent=True)
                )

    def _wind_up(self) -> None:
        """After Ctrl-C, judges only what is short enough to play a few more times at the pace so far."""
        archive, self.stopped = self.archive, "interrupt"
        self.found.deadline = self._deadline = Deadline(_WIND_UP_SECONDS)
        pace = (time.monotonic() - self._began) / max(8, ITEMS_PER_EVALUATION * archive.evaluations / 4)
        longest = min(_WIND_UP_ITEMS, _WIND_UP_SECONDS / pace)
        if longest >= 1 and not (archive.best or archive.suspects or self.found.findings):
            self._deadline = Deadline(0)
            self._glance((), _GLANCE_PLANS)
        self.archive = archive.up_to(longest)
        self._examine_the_accused()
        self._judge(self.problem)
        if not self.found.deadline.has_passed and all(
            len(one.witness["items"]) <= longest for one in self.found.reported()
        ):
            self._shrink()
