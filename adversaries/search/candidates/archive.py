"""What a search keeps: its best candidates, and the best of every kind, from which searchers go on."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from okpverify.problems.rules import Fault, Violation

from .candidate import Candidate

Goal: TypeAlias = Literal["score", "fill"]
"""What a searcher tries to raise: the ratio against the bound, or the capacity used."""
_TIE = 1 + 1e-10


class Entry(NamedTuple):
    merit: float
    length: int
    candidate: Candidate

    def beats(self, other: "Entry | None") -> bool:
        """Tells whether this entry is better. Of two that differ only by rounding, the shorter wins."""
        if other is None or self.merit > other.merit * _TIE:
            return True
        return self.length < other.length and self.merit * _TIE >= other.merit


class Suspect(NamedTuple):
    """A candidate on which a run went wrong in some other way than by its ratio."""

    kind: Violation
    candidate: Candidate
    seed: int
    place: str = ""
    """What tells this fault from others of its kind: the line and the exception of a crash."""
    items_over: float = 0.0
    """The excess of an infeasible run, in its heaviest items."""

    @property
    def key(self) -> Hashable:
        """What tells suspects apart. An excess of a few items may vanish, so it is kept from larger ones."""
        return self.kind, self.place, self.items_over > 3

    def beats(self, other: "Suspect | None") -> bool:
        def rank(suspect: Suspect) -> tuple[float, int]:
            return round(min(suspect.items_over, 1) * 2), -suspect.candidate.length

        return other is None or rank(self) > rank(other)


def place_of(fault: Fault) -> str:
    return ": ".join(fault.message.split(": ")[:2]) if fault.kind == "crash" else ""


@dataclass
class Archive:
    niches: dict[tuple[Goal, Hashable], Entry] = field(default_factory=dict)
    best: Entry | None = None
    shortest: Entry | None = None
    """The shortest candidate that seems to break the bound."""
    suspects: dict[Hashable, Suspect] = field(default_factory=dict)
    evaluations: float = 0
    longest: int = 0

    def is_final(self, randomized: bool) -> bool:
        """Tells whether nothing worse can be found. A few random runs may earn nothing by chance."""
        unbounded = self.shortest and self.best and self.best.merit == math.inf
        return bool(self.suspects or (unbounded and not randomized))

    def file(self, goal: Goal, niche: Hashable, entry: Entry) -> None:
        if entry.beats(self.niches.get((goal, niche))):
            self.niches[goal, niche] = entry
        if goal == "score" and entry.beats(self.best):
            self.best = entry

    def file_violation(self, entry: Entry) -> None:
        if self.shortest is None or (entry.length, -entry.merit) < (
            self.shortest.length,
            -self.shortest.merit,
        ):
            self.shortest = entry

    def file_suspect(self, suspect: Suspect) -> None:
        if suspect.beats(self.suspects.get(suspect.key)):
            self.suspects[suspect.key] = suspect

    def ranked(self, goal: Goal) -> list[Entry]:
        entries = {entry.candidate: entry for (kind, _), entry in self.niches.items() if kind == goal}
        return sorted(entries.values(), key=lambda entry: (-float(f"{entry.merit:.10g}"), entry.length))

    def leaders(self, count: int) -> list[Candidate]:
        entries = [self.best, *self.ranked("score")]
        return list(dict.fromkeys(entry.candidate for entry in entries if entry))[:count]

    def absorb(self, other: "Archive") -> None:
        for (goal, niche), entry in other.niches.items():
            self.file(goal, niche, entry)
        if other.shortest:
            self.file_violation(other.shortest)
        for suspect in other.suspects.values():
            self.file_suspect(suspect)
        self.evaluations += other.evaluations
        self.longest = max(self.longest, other.longest)

    def up_to(self, length: float) -> "Archive":
        """Returns a copy without the candidates that are longer than this."""
        short = Archive(evaluations=self.evaluations, longest=self.longest)
        for (goal, where), entry in self.niches.items():
            if entry.length <= length:
                short.file(goal, where, entry)
        if self.shortest and self.shortest.length <= length:
            short.shortest = self.shortest
            short.file("score", "shortest", self.shortest)
        short.suspects = {key: one for key, one in self.suspects.items() if one.candidate.length <= length}
        return short

    def handout(self) -> "Archive":
        """Returns a copy that holds only the candidates, for a task to start from."""
        return Archive(dict(self.niches), self.best, self.shortest)
