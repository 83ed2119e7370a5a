"""From what the searchers filed to exact witnesses."""

from collections.abc import Hashable, Sequence
from random import Random

from okpverify.evidence.limits import limit_witness
from okpverify.evidence.records.witness import WitnessRecord

from ..candidates.archive import Archive, Entry, Suspect
from ..candidates.candidate import Candidate, completed
from ..deadline import Deadline
from ..hunt import Hunt, Table
from .confirm import CANDIDATES, case_of, share_of_bound, suspect_witness, witness_of
from .findings import Findings
from .limit import filling_the_knapsack, mean_in_the_limit, worst_limit
from .samples import InfeasibleRunError, worst_mean

_LIMIT_BUDGET = (2_500, 20_000)


class Conclusion:
    """Judges candidates, and keeps the witnesses as attributes so that what was confirmed survives Ctrl-C."""

    def __init__(self, seed: int, budget: int, deadline: Deadline) -> None:
        self._seed, self._done = seed, set[Hashable]()
        self._limit_budget = min(max(_LIMIT_BUDGET[0], budget / 4), _LIMIT_BUDGET[1])
        self.findings = Findings(deadline)
        self.worst: WitnessRecord | None = None
        """The worst of the witnesses that show no violation."""
        self.doubts: set[str] = set()
        """The violations that were seen in floats, but that no exact witness could show or rule out."""

    def confirm_suspects(self, hunt: Hunt, archive: Archive) -> None:
        for key, suspect in list(archive.suspects.items()):
            done = key, hunt.untied, hunt.precision
            wanted = done not in self._done and (hunt.thorough or not self.findings.distinct())
            if wanted and (witness := suspect_witness(hunt, suspect)):
                self.findings.add(hunt, suspect, witness)
                self._done.add(done)
            elif wanted and (suspect.kind == "crash" or not case_of(hunt, suspect.candidate)):
                self.doubts.add(suspect.kind)
            del archive.suspects[key]

    def judge(self, hunt: Hunt, archive: Archive, early: Sequence[Candidate], quick: bool) -> None:
        """Judges everything in the archive. `early` are the best candidates of the first round."""
        self.confirm_suspects(hunt, archive)
        if not archive.best or (self.findings.accusations() and not hunt.thorough):
            return
        if hunt.randomized:
            self._judge_means(hunt, archive, early, quick)
            return
        if hunt.setting.small_items and not quick:
            self._judge_limit(hunt, archive)
        if not (hunt.setting.small_items and (self.worst or self.findings.accusations())):
            self.judge_best(hunt, archive)
        scopes = {one.reach.scope for one in self.findings.distinct() if one.suspect.kind == "ratio"}
        if "vanishing" in scopes and "general" not in scopes and not quick:
            self._judge_limit(hunt, archive)

    def judge_best(self, hunt: Hunt, archive: Archive) -> None:
        """Judges the best candidates in turn, for as long as exact arithmetic gives less than floats did."""
        entries = [archive.best, *archive.ranked("score")[:CANDIDATES], archive.shortest]
        if (done := (archive.best, hunt.untied, hunt.precision)) in self._done:
            return
        if hunt.untied.prediction and self.findings.accusations():
            # Exact arithmetic counts the tie again, which the scores left out.
            entries = [_off_the_prediction(hunt, entry) for entry in entries if entry and archive.shortest]
        reached = 0.0
        for entry in dict.fromkeys(filter(None, entries)):
            wanted = reached * (1 + 1e-9) < entry.merit or entry == archive.shortest
            if not (wanted and (witness := witness_of(hunt, entry.candidate))):
                if entry == archive.shortest and hunt.bound and not hunt.setting.small_items:
                    self.doubts.add("ratio")
                continue
            if kind := witness["violation"]:
                start = entries[-1] if entries[-1] and kind == "ratio" else entry
                self.findings.add(hunt, Suspect(kind, entry.candidate, 0), witness, start.candidate)
                if kind == "ratio" or not hunt.thorough:
                    break
            elif share_of_bound(witness) > reached:
                reached = share_of_bound(witness)
                self._keep(hunt, entry.candidate, witness)
        self._done.add(done)

    def _keep(self, hunt: Hunt, candidate: Candidate, witness: WitnessRecord) -> None:
        self.worst = witness
        if witness["ratio"] == "inf" and hunt.thorough and not (witness["bound"] or self.findings.unbounded):
            self.findings.add(hunt, Suspect("ratio", candidate, 0), witness)

    def _judge_limit(self, hunt: Hunt, archive: Archive) -> None:
        """Judges the limit of small items, for --small-items or to look past a finding that vanishes."""
        limit = worst_limit(hunt, archive, self._limit_budget, self.findings.deadline)
        self.confirm_suspects(hunt, archive)
        if not (limit and ((small := hunt.setting.small_items) or limit.stays)):
            return
        played = limit.hunt if small else hunt
        if (witness := witness_of(played, limit.candidate)) is None:
            return
        if small and limit.splits and not witness["violation"]:
            witness = limit_witness(witness, limit.splits)
        if witness["violation"]:
            self.findings.add(played, Suspect("ratio", limit.candidate, 0), witness)
        elif small:
            self._keep(played, limit.candidate, witness)

    def _judge_means(self, hunt: Hunt, archive: Archive, early: Sequence[Candidate], quick: bool) -> None:
        short = [entry.candidate for entry in archive.ranked("score") if entry.length <= 2][:CANDIDATES]
        candidates = list(dict.fromkeys([*archive.leaders(2 * CANDIDATES), *early, *short]))
        if hunt.setting.small_items:
            candidates = list(dict.fromkeys(filling_the_knapsack(hunt, one) for one in candidates))
        try:
            worst = worst_mean(hunt, candidates, Random(f"{self._seed}/means"), quick)
        except InfeasibleRunError as error:
            archive.file_suspect(error.suspect)
            self.confirm_suspects(hunt, archive)
            return
        if worst:
            candidate, witness = worst
            if hunt.setting.small_items and witness["violation"]:
                witness = mean_in_the_limit(hunt, candidate, witness, self.findings.deadline)
            if witness["violation"]:
                self.findings.add(hunt, Suspect("ratio", candidate, 0), witness)
            else:
                self.worst = witness


def _off_the_prediction(hunt: Hunt, entry: Entry) -> Entry:
    """Leaves no more weight at a promised point prediction than the promise needs."""
    space = Table(hunt, entry.candidate.prediction).space
    if not space.promised or space.lower < space.upper:
        return entry
    above = tuple(block for block in entry.candidate.blocks if min(block.first, block.last) > space.upper)
    return entry._replace(candidate=completed(space, entry.candidate._replace(blocks=above)))
