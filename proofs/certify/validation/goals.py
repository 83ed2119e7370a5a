"""What is to be tried: each way through one item, each way to end, and each side of a `min` or `max`."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TypeAlias

from ..interpreter.data.forms import Form, variables_in
from ..interpreter.data.paths import Path
from ..interpreter.data.substitutions import Substitution
from .valuation import Condition, Valuation

AGREEMENTS = 3
Conditions: TypeAlias = tuple[Condition, ...]
Wanted: TypeAlias = tuple[list[Condition], list[Form]]
"""The conditions to meet, and the faults to avoid."""


@dataclass
class Goal:
    conditions: Conditions
    paths: list[Path] = field(default_factory=list)
    """The paths that meet the conditions, with more of their own."""
    clear: int = 0
    """How often the real code agreed where rounding could not have sent it another way."""
    tied: int = 0
    guessed: int = 0
    """How often it agreed at a tie, and at what would be a tie but for rounding."""
    differences: list[str] = field(default_factory=list)
    """The differences that rounding may explain."""
    differences_at_ties: int = 0

    @property
    def is_done(self) -> bool:
        return self.clear >= AGREEMENTS or (self.tied > AGREEMENTS and not self.differences)

    @property
    def is_met(self) -> bool:
        """A path that holds only at ties must agree at nearly all of them."""
        if self.clear or self.tied:
            return bool(self.clear) or self.tied >= AGREEMENTS * self.differences_at_ties
        return bool(self.guessed) and not self.differences

    def note(self, valuation: Valuation, difference: str | None) -> None:
        if difference:
            self.differences.append(difference)
            if not valuation.guesses:
                self.differences_at_ties += 1
        elif valuation.guesses:
            self.guessed += 1
        elif valuation.close_calls:
            self.tied += 1
        else:
            self.clear += 1

    @property
    def place(self) -> str | None:
        path = self.paths[0]
        return path.forks[path.tests.index(self.conditions[-1][0])] if self.conditions else None


@lru_cache(maxsize=4096)
def names_in(form: Form) -> frozenset[str]:
    return frozenset(variables_in(form))


def is_final(form: Form) -> bool:
    """Tells whether it is about the state after the last item."""
    return any(name.startswith("final.") for name in names_in(form))


def halves(path: Path) -> tuple[Conditions, Conditions]:
    """Returns the path's conditions on the present item and state, and those on the final state."""
    pairs = list(zip(path.tests, path.choices, strict=True))
    return tuple(x for x in pairs if not is_final(x[0].form)), tuple(x for x in pairs if is_final(x[0].form))


def goals_of(paths: Iterable[Path]) -> dict[Conditions, Goal]:
    """A path that always ends in a fault needs no trial, and neither does one on which a loop is over."""
    goals: dict[Conditions, Goal] = {}
    for path in paths:
        if path.results and all(visit.turn != "over" for visit in path.visits.values()):
            present, final = halves(path)
            for conditions in (present, final) if final else (present,):
                goals.setdefault(conditions, Goal(conditions)).paths.append(path)
    return goals


def late_paths(paths: Iterable[Path]) -> list[Path]:
    """Returns the paths on which one loop is over, while another pass still looks at the item."""
    return [
        path
        for path in paths
        if path.results and any(visit.turn == "over" for visit in path.visits.values())
        if any(names_in(test.form) & {"item.value", "item.weight"} for test in path.tests)
    ]


def as_the_last(path: Path, more: Conditions = ()) -> Wanted | None:
    """Returns the conditions and faults of a path whose item is the last that the loop sees, if it can be."""
    nexts = {f"final.{key[5:]}": form for key, form in path.results.items() if key.startswith("next ")}
    at_end, conditions = Substitution(nexts), []
    for test, outcome in (*zip(path.tests, path.choices, strict=True), *more):
        if not isinstance(changed := at_end.test(test) if is_final(test.form) else test, bool):
            conditions.append((changed, outcome))
        elif changed != outcome:
            return None
    return conditions, [at_end(fault) if is_final(fault) else fault for fault in path.faults.values()]


def sides_in(forms: Iterable[Form]) -> Iterator[Conditions]:
    """Yields each side of each choice that does not fork the path, after the sides that lead to it."""
    waiting: list[tuple[Form, Conditions]] = [(form, ()) for form in forms]
    seen = set()
    for form, outer in waiting:
        for factor in (factor for monomial in form.terms for factor, _ in monomial if factor not in seen):
            seen.add(factor)
            if factor.op == "if":
                test, then, otherwise = factor.args
                sides = [(then, (*outer, (test, True))), (otherwise, (*outer, (test, False)))]
                waiting += [(test.form, outer), *sides]
                yield from (conditions for _, conditions in sides)
            elif factor.op != "var":
                waiting.append((factor.args[0], outer))
