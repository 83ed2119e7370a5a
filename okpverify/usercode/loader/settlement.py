"""What the first load of some code has found. It travels with the code, so that later loads are the same."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from okpverify.usercode.holdings import reachable
from okpverify.usercode.loader.plan import Selection
from okpverify.usercode.loader.rehearsal import Lessons, Rehearsal


@dataclass(frozen=True)
class Settlement:
    selections: Mapping[str, Selection] = field(hash=False)
    doubts: tuple[str, ...]
    chance: str | None = None
    """What makes each import differ, as a clause that names a line."""
    draws: Literal["seeded", "unseeded"] | None = None
    """Whether the seed of a load fixes what it draws, if it draws at all."""
    uses_numpy: bool = False

    @staticmethod
    def of(lessons: Lessons, first: Rehearsal, second: Rehearsal, differ: bool) -> "Settlement":
        """Compares two loads that began with different seeds. `differ` says whether their `constants` do."""
        selections, doubts = lessons.selections, tuple(dict.fromkeys([*lessons.doubts, *first.doubts]))
        draws, when = first.draws, "while the file is imported"
        if drawn := draws.first_unlike(second.draws):
            chance = f"{drawn.where} draws random numbers {when}"
            if not (draws.own or draws.unseeded):
                return Settlement(selections, doubts, chance, "seeded", "numpy.random" in sys.modules)
        elif clock := draws.unseeded.get("clock"):
            chance = f"{clock.where} reads the clock {when}"
            if not differ:
                return Settlement(selections, (*doubts, chance))
        elif differ:
            script, at = first.ran[-1]
            chance = f"two imports give different values by {script.statements[at].where}"
        else:
            return Settlement(selections, doubts)
        return Settlement(selections, doubts, chance, "unseeded")

    @property
    def doubt(self) -> str | None:
        return self.chance or next(iter(self.doubts), None)

    @property
    def notes(self) -> list[str]:
        notes = [f"The program that `import` gives may be another: {doubt}." for doubt in self.doubts]
        return [f"It is a random program: {self.chance}.", *notes] if self.chance else notes


def constants(target: Any) -> list[str]:
    """The numbers and texts that the code holds, by which two loads can be told apart."""
    found = []
    for part in reachable(target, own_only=True):
        if isinstance(part, int | float | str):
            found.append(hex(part) if isinstance(part, int) else repr(part))
        elif type(part).__name__ == "ndarray" and part.dtype != object:
            found.append(part.tobytes().hex())
    return sorted(found)
