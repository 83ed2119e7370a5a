"""From what the searchers filed to findings, each with its worst and its smallest witness."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from random import Random

from okpverify.evidence.findings import SCOPES
from okpverify.evidence.limits import limit_witness
from okpverify.evidence.witness import Record
from okpverify.usercode import Fault

from ..candidates.archive import Archive, Suspect, place_of
from ..candidates.candidate import Candidate
from ..deadline import NEVER
from ..evaluating.evaluator import Evaluator
from ..problem import Problem
from .confirm import share_of_bound, suspect_witness, witness_of
from .limit import mean_in_the_limit, worst_limit
from .sampling import InfeasibleRunError, first_refuting, worst_mean
from .scope import Reach, excess_of, reach_of
from .shrinking import shrink

CANDIDATES = 6
_CLEAR_SCORE = 1.3
_BREADTH = ("general", "vanishing", "edge", "rounding")


@dataclass
class Finding:
    problem: Problem
    """As it was searched when this was found."""
    suspect: Suspect
    """With the candidate from which shrinking starts."""
    witness: Record
    reach: Reach
    smallest: Record | None = None
    keeps_scope: bool = True
    """Whether the smallest witness has the scope of the worst."""

    @property
    def fault(self) -> Hashable:
        return self.suspect.kind, self.suspect.place

    def explains(self, other: "Finding") -> bool:
        """Whether the other may be this fault again, with a little help from a tie or from a heavy item."""
        broader = _BREADTH.index(self.reach.scope) < _BREADTH.index(other.reach.scope)
        return (
            broader and self.fault == other.fault and excess_of(other.witness) <= 2 * excess_of(self.witness)
        )


class Conclusion:
    """The witnesses are attributes, so that whatever was confirmed survives Ctrl-C."""

    def __init__(self, seed: int) -> None:
        self._seed, self._confirmed = seed, set[Hashable]()
        self.deadline = NEVER
        """For the runs that decide a scope, beyond the first few."""
        self.findings: dict[Hashable, Finding] = {}
        self.worst: Record | None = None
        """Of the witnesses that show no violation."""
        self.unbounded: Finding | None = None
        """An infinite ratio, where there is no bound for it to break."""

    @property
    def witness(self) -> Record | None:
        """The one to show if nothing is refuted."""
        return self.unbounded.witness if self.unbounded else self.worst

    def reported(self) -> list[Finding]:
        """The general ones first, and within a scope the ratio last."""
        found = list(self.findings.values())
        distinct = [one for one in found if not any(other.explains(one) for other in found)]
        return sorted(distinct, key=lambda one: (SCOPES.index(one.reach.scope), one.suspect.kind == "ratio"))

    def add(
        self,
        problem: Problem,
        suspect: Suspect,
        witness: Record,
        start: Candidate | None = None,
        reach: Reach | None = None,
    ) -> None:
        """Of two findings with the same fault and scope, the worse ratio stays, or else the first."""
        place = place_of(Fault(witness["violation"], 0, witness.get("fault", {}).get("message", "")))
        suspect = suspect._replace(kind=witness["violation"], place=place)
        if reach is None and (problem.thorough or problem.setting.small_items):
            reach = reach_of(problem, suspect, witness, self.deadline)
        reach = reach or Reach("general", "")
        if problem.setting.small_items and reach.scope == "vanishing" and reach.is_gone:
            return
        finding = Finding(problem, suspect._replace(candidate=start or suspect.candidate), witness, reach)
        known = self.findings.setdefault(key := (finding.fault, reach.scope, reach.ties), finding)
        if suspect.kind == "ratio" and share_of_bound(witness) > share_of_bound(known.witness):
            self.findings[key] = finding

    def confirm_suspects(self, problem: Problem, archive: Archive) -> None:
        for key in list(archive.suspects):
            suspect, seen = archive.suspects[key], (key, problem.untied, problem.precision)
            wanted = seen not in self._confirmed and (problem.thorough or not self.findings)
            if wanted and (witness := suspect_witness(problem, suspect)):
                self.add(problem, suspect, witness)
                self._confirmed.add(seen)
            del archive.suspects[key]

    def judge_best(self, problem: Problem, archive: Archive) -> None:
        """Goes down the list for as long as exact arithmetic gives a candidate less than floats did."""
        entries = [archive.best, *archive.ranked("score")[:CANDIDATES], archive.shortest]
        reached = 0.0
        for entry in dict.fromkeys(filter(None, entries)):
            if reached * (1 + 1e-9) >= entry.merit and entry != archive.shortest:
                continue
            if (witness := witness_of(problem, entry.candidate)) is None:
                continue
            suspect = Suspect("ratio", entry.candidate, 0)
            if kind := witness["violation"]:
                start = archive.shortest if archive.shortest and kind == "ratio" else entry
                self.add(problem, suspect, witness, start.candidate)
                if kind == "ratio" or not problem.thorough:
                    return
            elif share_of_bound(witness) > reached:
                reached = share_of_bound(witness)
                self._keep(problem, suspect, witness)

    def _keep(self, problem: Problem, suspect: Suspect, witness: Record) -> None:
        self.worst = witness
        if witness["ratio"] == "inf" and not (witness["bound"] or self.unbounded) and problem.thorough:
            self.unbounded = Finding(
                problem, suspect, witness, reach_of(problem, suspect, witness, self.deadline)
            )

    def judge_limit(self, problem: Problem, archive: Archive, budget: float) -> None:
        """Under --small-items this decides the ratio. Elsewhere it looks past a finding that vanishes."""
        if (limit := worst_limit(problem, archive, budget, self.deadline)) is None:
            return
        suspect, small = Suspect("ratio", limit.candidate, 0), problem.setting.small_items
        played = limit.problem if small else problem
        if not (small or limit.stays) or (witness := witness_of(played, limit.candidate)) is None:
            return
        if small and not witness["violation"] and limit.splits:
            witness = limit_witness(witness, limit.splits)
        if witness["violation"]:
            self.add(played, suspect, witness)
        elif small:
            self._keep(played, suspect, witness)

    def judge_means(
        self, problem: Problem, archive: Archive, candidates: Sequence[Candidate], quick: bool
    ) -> None:
        try:
            worst = worst_mean(problem, candidates, Random(f"{self._seed}/means"), quick)
        except InfeasibleRunError as error:
            archive.file_suspect(error.suspect)
            self.confirm_suspects(problem, archive)
            return
        if worst:
            candidate, witness = worst
            if problem.setting.small_items and witness["violation"]:
                witness = mean_in_the_limit(problem, candidate, witness, self.deadline)
            if witness["violation"]:
                self.add(problem, Suspect("ratio", candidate, 0), witness)
            else:
                self.worst = witness

    def shrink(self, finding: Finding, evaluator: Evaluator) -> None:
        problem, suspect, witness = finding.problem, finding.suspect, finding.witness
        rng, on_means = Random(f"{self._seed}/shrink"), "mean" in witness
        if "splits" in witness or not suspect.candidate.blocks:
            return
        evaluator.seeds = evaluator.seeds if on_means else [suspect.seed]
        # A sample can only tell a mean that is well past the bound.
        least = min(_CLEAR_SCORE, share_of_bound(witness)) if on_means else 1.0
        trail = shrink(evaluator, suspect, rng, least)
        trail = [candidate for candidate in trail if candidate.length <= len(witness["items"])]
        if on_means:
            start = suspect.candidate
            by_length = {each.length: each for each in reversed(trail) if each.length < start.length}
            finding.smallest = first_refuting(problem, [*reversed(by_length.values())][:CANDIDATES], rng)
            finding.keeps_scope = False
            return
        for candidate in dict.fromkeys([*trail[:CANDIDATES], *trail[-1:]]):
            smaller = witness_of(problem, candidate, suspect.seed)
            if smaller and smaller["violation"] == suspect.kind:
                self._shrunk(finding, suspect._replace(candidate=candidate), smaller)
                return

    def _shrunk(self, finding: Finding, suspect: Suspect, smaller: Record) -> None:
        if finding.problem.thorough and smaller != finding.witness:
            reach = reach_of(finding.problem, suspect, smaller, self.deadline)
            finding.keeps_scope = (reach.scope, reach.ties) == (finding.reach.scope, finding.reach.ties)
            if finding.problem.setting.small_items and reach.is_gone:
                return
        finding.smallest = smaller
        # Only a ratio can be worse, so another witness of the same length would add nothing.
        if (
            suspect.kind != "ratio"
            and finding.keeps_scope
            and len(smaller["items"]) == len(finding.witness["items"])
        ):
            finding.witness = smaller
