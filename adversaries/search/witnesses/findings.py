"""The distinct faults that have been confirmed, each with its scope."""

from collections.abc import Hashable
from dataclasses import dataclass, replace

from okpverify.evidence.records.search import SCOPES
from okpverify.evidence.records.witness import WitnessRecord
from okpverify.evidence.witness import fault_message
from okpverify.problems.rules import Fault

from ..candidates.archive import Suspect, place_of
from ..candidates.candidate import Candidate
from ..candidates.space import Untied
from ..deadline import Deadline
from ..hunt import Hunt
from .confirm import share_of_bound
from .scope import Reach, excess_of, reach_of

_BREADTH = ("general", "vanishing", "edge", "rounding")


@dataclass
class Finding:
    hunt: Hunt
    """The hunt as it stood when this was found."""
    suspect: Suspect
    """The fault, with the candidate from which shrinking starts."""
    witness: WitnessRecord
    reach: Reach
    smallest: WitnessRecord | None = None
    keeps_scope: bool = True
    """Whether the smallest witness has the scope of the worst."""

    @property
    def fault(self) -> Hashable:
        return self.suspect.kind, self.suspect.place

    def explains(self, other: "Finding") -> bool:
        """Tells whether the other may be this fault again, helped a little by a tie or a heavy item."""
        if self.fault != other.fault or _BREADTH.index(self.reach.scope) >= _BREADTH.index(other.reach.scope):
            return False
        return excess_of(other.witness) <= 2 * excess_of(self.witness)


class Findings:
    def __init__(self, deadline: Deadline) -> None:
        self.deadline = deadline
        """The time limit for the further runs that decide a scope, and for shrinking."""
        self.unbounded: Finding | None = None
        """An infinite ratio, where there is no bound for it to break."""
        self._found: dict[Hashable, Finding] = {}

    def distinct(self) -> list[Finding]:
        """Returns the findings that no other explains: general ones first, and in a scope the ratio last."""
        found = self._found.values()
        distinct = [one for one in found if not any(other.explains(one) for other in found)]
        return sorted(distinct, key=lambda one: (SCOPES.index(one.reach.scope), one.suspect.kind == "ratio"))

    def accusations(self) -> list[Finding]:
        return [finding for finding in self.distinct() if finding.reach.scope != "rounding"]

    def add(
        self, hunt: Hunt, suspect: Suspect, witness: WitnessRecord, start: Candidate | None = None
    ) -> None:
        """Adds a finding. Of two with the same fault and scope, the worse ratio stays, or else the first."""
        kind = witness["violation"] or "ratio"
        suspect = suspect._replace(kind=kind, place=place_of(Fault(kind, 0, fault_message(witness))))
        reach = reach_of(hunt, suspect, witness, self.deadline)
        finding = Finding(hunt, suspect._replace(candidate=start or suspect.candidate), witness, reach)
        if not witness["violation"]:
            self.unbounded = finding
        elif not (hunt.setting.small_items and reach.is_gone):
            known = self._found.setdefault(key := (finding.fault, reach.scope, reach.ties), finding)
            if suspect.kind == "ratio" and share_of_bound(witness) > share_of_bound(known.witness):
                self._found[key] = finding

    def replace_with_leak(self, hunt: Hunt, witness: WitnessRecord) -> None:
        """Keeps only this leak, since no other witness can be believed where runs depend on earlier ones."""
        suspect = Suspect("not-online", Candidate(None, ()), 0)
        self._found = {"leak": Finding(hunt, suspect, witness, Reach("general", ""), smallest=witness)}

    def left_out_of(self, hunt: Hunt) -> Hunt:
        """Returns the hunt without what would only show these findings again."""
        found = [*self._found.values(), *filter(None, [self.unbounded])]
        ties = {tie for finding in found for tie in finding.reach.ties}
        return replace(
            hunt,
            untied=Untied(bool(ties - {"near", "fit"}), "fit" in ties, "prediction" in ties),
            precision=max((finding.reach.precision for finding in found), default=0.0),
            looks_ahead=any(finding.suspect.kind == "not-online" for finding in found),
        )
