"""What a search keeps: its best candidates, and the best of every kind, from which searchers go on."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from okpverify.model.outcome import Violation

from .candidate import Candidate

Goal: TypeAlias = Literal["score", "fill"]
"""To raise the ratio against the bound, or the capacity used."""
_TIE = 1 + 1e-10


class Entry(NamedTuple):
    merit: float
    length: int
    candidate: Candidate

    def beats(self, other: "Entry | None") -> bool:
        """Of two that differ only by rounding, the shorter wins."""
        if other is None or self.merit > other.merit * _TIE:
            return True
        return self.length < other.length and self.merit * _TIE >= other.merit


class Suspect(NamedTuple):
    """A candidate on which a run went wrong in some other way than by its ratio."""

    kind: Violation
    candidate: Candidate
    seed: int


@dataclass
class Archive:
    niches: dict[tuple[Goal, Hashable], Entry] = field(default_factory=dict)
    best: Entry | None = None
    shortest: Entry | None = None
    """The shortest candidate that seems to break the bound."""
    suspects: list[Suspect] = field(default_factory=list)
    evaluations: float = 0
    longest: int = 0

    def is_final(self, randomized: bool) -> bool:
        """Whether further search could find nothing worse. A few random runs may earn nothing by chance."""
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

    def ranked(self, goal: Goal) -> list[Entry]:
        entries = {entry.candidate: entry for (kind, _), entry in self.niches.items() if kind == goal}
        return sorted(entries.values(), key=lambda entry: (-float(f"{entry.merit:.10g}"), entry.length))

    def absorb(self, other: "Archive") -> None:
        for (goal, niche), entry in other.niches.items():
            self.file(goal, niche, entry)
        if other.shortest:
            self.file_violation(other.shortest)
        self.suspects += other.suspects
        self.evaluations += other.evaluations
        self.longest = max(self.longest, other.longest)

    def handout(self) -> "Archive":
        """The candidates alone, for a task to start from."""
        return Archive(dict(self.niches), self.best, self.shortest)
