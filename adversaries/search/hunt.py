"""One whole search: rounds of tasks, and then exact witnesses for what they found."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from random import Random
from typing import Literal

from okpverify.evidence.searches import faulted_witness
from okpverify.evidence.witness import Record
from okpverify.execution.executor import Executor

from .archive import Archive, Suspect
from .arena import Arena, StopSearch
from .confirm import case_of, share_of_bound, suspect_witness, witness_of
from .habits import Leak, can_fork, examine, probes
from .moves import standard_openings
from .plans import Plan
from .problem import Problem
from .sampling import InfeasibleRunError, mean_witnesses
from .schedule import Task, perform, rounds
from .shrinking import shrink

_SHRINK_SHARE, _MOST_SHRINKING = 0.25, 20_000
_CANDIDATES, _RANDOM_CANDIDATES = 6, 12
_GRACE_SECONDS = 2.0
"""The time allowed for shrinking once the search has been cut short."""


class Hunt:
    def __init__(self, problem: Problem, method: str, seed: int, budget: int, seconds: float | None) -> None:
        self.problem, self._method, self._seed, self._budget = problem, method, seed, budget
        self._deadline = None if seconds is None else time.time() + seconds
        self.archive = Archive()
        self.stopped: Literal["budget", "found", "seconds", "interrupt"] = "budget"
        self.witness: Record | None = None
        self.smallest: Record | None = None
        self._suspect: Suspect | None = None
        self._early: list[Plan] = []

    def run(self, executor: Executor, progress: Callable[[int, int], None]) -> None:
        try:
            if self.problem.user:
                self._examine(plans := probes(self.problem))
                if self.problem.forkable and not self.witness:
                    self.problem = replace(self.problem, forkable=can_fork(self.problem.reloaded(), plans[1]))
            while not self.witness:
                problem = self.problem
                self._search(executor, progress)
                if self.problem == problem:
                    break
                self.archive = Archive()  # It turned out to be random, so single runs meant nothing.
        except KeyboardInterrupt:
            self.stopped = "interrupt"
        try:
            self._conclude()
        except KeyboardInterrupt:
            self.stopped = "interrupt"
        if self.witness and self.witness["violation"]:
            self.smallest = self.smallest or self.witness

    def _search(self, executor: Executor, progress: Callable[[int, int], None]) -> None:
        """Ends early if a fault is confirmed, or more is learnt about the algorithm's habits."""
        problem = self.problem
        self._glance()
        for number, stage in enumerate(rounds(self._method, self._budget - self.archive.evaluations)):
            if self._is_settled() or self.problem != problem:
                return
            start = self.archive.handout()
            tasks = [
                Task(problem, searcher, f"{self._seed}/{number}/{index}", budget, start, self._deadline)
                for index, (searcher, budget) in enumerate(stage)
            ]
            self._gather(executor, tasks, progress)
            self._early = self._early or self._candidates(_RANDOM_CANDIDATES)
        if not self._is_settled():
            self._examine(self._candidates(1))

    def _glance(self) -> None:
        """A first few openings, played here: a plain fault then needs no workers, and Ctrl-C has a result."""
        adaptive = self._method in ("auto", "adaptive")
        arena = Arena(self.problem.reloaded(), self._budget, self.archive)
        with suppress(StopSearch):
            for plan in islice(standard_openings(arena), 12 if adaptive else 0):
                arena.test(plan)
                if arena.left < 0.98 * self._budget or self._is_late():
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

    def _is_settled(self) -> bool:
        if self.archive.is_final(self.problem.randomized):
            problem = self.problem
            self._examine([suspect.plan for suspect in self.archive.suspects[:1]] or self._candidates(1))
            if self.problem != problem:
                return True
            self._confirm_suspects()
        if self.witness or self.archive.is_final(self.problem.randomized):
            self.stopped = "found"
        elif self._is_late():
            self.stopped = "seconds"
        return self.stopped != "budget"

    def _examine(self, plans: list[Plan]) -> None:
        self.problem, leak = examine(self.problem, plans)
        if leak:
            self._report_leak(leak)

    def _report_leak(self, leak: Leak) -> None:
        if case := case_of(self.problem, leak.plan):
            self.witness, self.stopped = faulted_witness(*case.subject(), leak.amounts, leak.fault), "found"

    def _confirm_suspects(self) -> None:
        suspects, self.archive.suspects = self.archive.suspects, []
        for suspect in suspects:
            if not self.witness and (witness := suspect_witness(self.problem, suspect)):
                self.witness, self._suspect = witness, suspect

    def _candidates(self, count: int) -> list[Plan]:
        entries = [self.archive.best, *self.archive.ranked("score")]
        return list(dict.fromkeys(entry.plan for entry in entries if entry))[:count]

    def _conclude(self) -> None:
        self._confirm_suspects()
        if not self.witness and self.problem.randomized:
            self._judge_means()
        elif not self.witness:
            self._judge_best()
        if self.witness and self._suspect:
            self._shrink(self._suspect._replace(kind=self.witness["violation"]))

    def _judge_best(self) -> None:
        """Goes down the list for as long as exact arithmetic gives a plan less than floats did."""
        shortest = self.archive.shortest
        entries = [self.archive.best, *self.archive.ranked("score")[:_CANDIDATES], shortest]
        for entry in dict.fromkeys(filter(None, entries)):
            if self.witness and (
                self.witness["violation"] or share_of_bound(self.witness) * (1 + 1e-9) >= entry.merit
            ):
                break
            witness = witness_of(self.problem, entry.plan)
            if witness and (
                witness["violation"]
                or not self.witness
                or share_of_bound(witness) > share_of_bound(self.witness)
            ):
                self.witness = witness
                if witness["violation"]:
                    start = shortest if shortest and witness["violation"] == "ratio" else entry
                    self._suspect = Suspect(witness["violation"], start.plan, 0)

    def _judge_means(self) -> None:
        shortest = [self.archive.shortest.plan] if self.archive.shortest else []
        singles = [entry.plan for entry in self.archive.ranked("score") if entry.length <= 2][:_CANDIDATES]
        plans = dict.fromkeys([*self._candidates(_RANDOM_CANDIDATES), *self._early, *singles, *shortest])
        try:
            rng, quick = Random(f"{self._seed}/means"), self.stopped != "budget"
            witnesses = mean_witnesses(self.problem, list(plans), rng, quick)
        except InfeasibleRunError as error:
            self.archive.suspects.append(error.suspect)
            self._confirm_suspects()
            return
        violating = [witness for witness in witnesses if witness["violation"]]
        self.witness = max(violating or witnesses, key=share_of_bound, default=None)
        self.smallest = min(violating, key=lambda witness: len(witness["items"]), default=None)

    def _shrink(self, suspect: Suspect) -> None:
        assert self.witness is not None
        cut_short = self.stopped in ("seconds", "interrupt")
        deadline = (
            time.time() + _GRACE_SECONDS if cut_short else self._deadline and self._deadline + _GRACE_SECONDS
        )
        budget = min(max(500, _SHRINK_SHARE * self._budget), _MOST_SHRINKING)
        arena = Arena(self.problem.reloaded(), budget, deadline=deadline, persistent=True)
        arena.seeds = [suspect.seed]
        trail = shrink(arena, suspect.plan, suspect.kind, Random(f"{self._seed}/shrink"))
        for plan in dict.fromkeys([*trail[:_CANDIDATES], *trail[-1:]]):
            if plan.length > len(self.witness["items"]):
                return
            smaller = witness_of(self.problem, plan, suspect.seed)
            if smaller and smaller["violation"] == suspect.kind:
                self.smallest = smaller
                return
