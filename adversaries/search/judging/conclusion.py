"""From what the searchers filed to the worst and the smallest witness."""

from collections.abc import Callable, Sequence
from random import Random

from okpverify.evidence.witness import Record

from ..candidates.archive import Archive, Suspect
from ..candidates.candidate import Candidate
from ..evaluating.evaluator import Evaluator
from ..problem import Problem
from .confirm import share_of_bound, suspect_witness, witness_of
from .sampling import InfeasibleRunError, first_refuting, worst_mean
from .shrinking import shrink

CANDIDATES = 6
_CLEAR_SCORE = 1.3


class Conclusion:
    """The witnesses are attributes, so that whatever was confirmed survives Ctrl-C."""

    def __init__(self, seed: int) -> None:
        self._seed = seed
        self.witness: Record | None = None
        self.smallest: Record | None = None
        self._violating: Suspect | None = None

    def confirm_suspects(self, problem: Problem, archive: Archive) -> None:
        suspects, archive.suspects = archive.suspects, []
        for suspect in suspects:
            if not self._violating and (witness := suspect_witness(problem, suspect)):
                self.witness, self.smallest = witness, None
                self._violating = suspect._replace(kind=witness["violation"])

    def judge_best(self, problem: Problem, archive: Archive) -> None:
        """Goes down the list for as long as exact arithmetic gives a candidate less than floats did."""
        entries = [archive.best, *archive.ranked("score")[:CANDIDATES], archive.shortest]
        reached = 0.0
        for entry in dict.fromkeys(filter(None, entries)):
            if self._violating or reached * (1 + 1e-9) >= entry.merit:
                return
            if (witness := witness_of(problem, entry.candidate)) is None:
                continue
            if kind := witness["violation"]:
                start = archive.shortest if archive.shortest and kind == "ratio" else entry
                self.witness, self._violating = witness, Suspect(kind, start.candidate, 0)
            elif share_of_bound(witness) > reached:
                self.witness, reached = witness, share_of_bound(witness)

    def judge_means(
        self, problem: Problem, archive: Archive, candidates: Sequence[Candidate], quick: bool
    ) -> None:
        try:
            if worst := worst_mean(problem, candidates, Random(f"{self._seed}/means"), quick):
                candidate, self.witness = worst
                self._violating = Suspect("ratio", candidate, 0) if self.witness["violation"] else None
        except InfeasibleRunError as error:
            archive.suspects.append(error.suspect)
            self.confirm_suspects(problem, archive)

    def shrink(self, problem: Problem, new_evaluator: Callable[[], Evaluator]) -> None:
        if not (self.witness and self._violating):
            return
        kind, start, seed = self._violating
        evaluator, rng, on_means = new_evaluator(), Random(f"{self._seed}/shrink"), "mean" in self.witness
        evaluator.seeds = evaluator.seeds if on_means else [seed]
        # A sample can only tell a mean that is well past the bound.
        least = min(_CLEAR_SCORE, share_of_bound(self.witness)) if on_means else 1.0
        trail = shrink(evaluator, start, kind, rng, least)
        trail = [candidate for candidate in trail if candidate.length <= len(self.witness["items"])]
        if on_means:
            by_length = {
                candidate.length: candidate
                for candidate in reversed(trail)
                if candidate.length < start.length
            }
            self.smallest = first_refuting(problem, [*reversed(by_length.values())][:CANDIDATES], rng)
            return
        for candidate in dict.fromkeys([*trail[:CANDIDATES], *trail[-1:]]):
            smaller = witness_of(problem, candidate, seed)
            if smaller and smaller["violation"] == kind:
                self.smallest = smaller
                # Only a ratio can be worse, so another witness of the same length would add nothing.
                if kind != "ratio" and len(smaller["items"]) == len(self.witness["items"]):
                    self.witness = smaller
                return
