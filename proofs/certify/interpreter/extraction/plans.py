"""Which collections are followed as stores. A log costs nothing, since only what the code reads is tried."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Protocol, TypeVar

from okpverify.problems.setting import Setting

from ....kernel.knapsack import VALUE
from ....symbolic.evaluator import compiled
from ...arithmetic import FLOATS
from ...step import UnprovedError
from ..data.forms import variables_in
from ..data.paths import Path
from ..data.state import Address, Changes
from ..data.stores import Store, Way
from .terms import Lowering

_FORGOTTEN = re.compile(r"([\w.]+), (?:whose size changes|which changes, and|which grows)")
_SAMPLES, _TIE = 400, 1e-10


class Revised(BaseException):
    """The plan has changed, so the code must be explored afresh."""


class Abandoned(BaseException):
    """A collection cannot be followed."""


class _Explored(Protocol):
    @property
    def causes(self) -> set[str]: ...


_Outcome = TypeVar("_Outcome", bound=_Explored)


@dataclass
class Plan:
    setting: Setting = field(default_factory=Setting)
    ways: dict[Address, Way] = field(default_factory=dict)
    replaced: set[Address] = field(default_factory=set)
    explored: list[Changes] = field(default_factory=list)
    """What each exploration has found to change, since the plan was last revised."""
    names: dict[str, Address] = field(default_factory=dict)
    """The collections that the loop has been seen to hold."""
    stores: dict[Address, Store] = field(default_factory=dict)
    runs: int = 0

    def begun(self) -> "Plan":
        """Returns the plan for one exploration, with `stores` of its own."""
        return replace(self, stores={at: Store(way, at in self.replaced) for at, way in self.ways.items()})

    def is_settled(self) -> bool:
        unsettled = [store for store in self.stores.values() if not store.is_settled()]
        return not unsettled

    def change(self, address: Address, way: Way) -> Revised:
        self.ways[address] = way
        return Revised()

    def revise(self, causes: Iterable[str]) -> bool:
        """Takes up each collection that these faults name. It returns whether there is more to try."""
        names, before = set(_FORGOTTEN.findall(" ".join(causes))), (dict(self.ways), set(self.replaced))
        found = [self.names[name] for name in sorted(names & self.names.keys())]
        replaced = set[Address]()
        for changes in self.explored:
            for at in (at for at, slot in changes.slots.items() if slot.opaque and slot.name in names):
                found.append(at[:-1] if at[:-1] in changes.growing else at)
                replaced |= set() if at[:-1] in changes.growing else {at}
        for at in dict.fromkeys(found):
            self.ways[at] = (
                Way.SUMS if at in self.ways and at not in replaced else self.ways.get(at, Way.SIZES)
            )
        self.replaced |= replaced
        self.explored.clear()
        return before != (self.ways, self.replaced)

    def is_likely(self, path: Path) -> bool:
        """Tells whether a sampled value takes the path. Many that round a logarithm are taken by none."""
        pairs = zip(path.tests, path.choices, strict=True)
        tests = {test: outcome for test, outcome in pairs if variables_in(test.form) == {"item.value"}}
        low, high = map(float, self.setting.range or (1e-6, 1e6))
        values = [low * (high / low) ** (at / _SAMPLES) for at in range(_SAMPLES)]
        edges = (float(-test.form.offset / test.form.leading) for test in tests)
        values += [high, *(x for edge in edges for x in (edge, edge * (1 - 1e-7)) if low <= x <= high)]
        find = compiled(FLOATS, [VALUE.node], [Lowering().term(test.form) for test in tests])
        return any(
            all(
                (abs(x) < _TIE if test.is_equation else x < -_TIE) == outcome
                for x, (test, outcome) in zip(find(float(value)), tests.items(), strict=True)
            )
            for value in self.setting.values or values
        )


def with_stores(setting: Setting, explore: Callable[[Plan], _Outcome]) -> _Outcome:
    """Explores the code again for as long as it reads a forgotten collection that may be followed."""
    plan = Plan(setting)
    best: _Outcome | UnprovedError | None = None
    while True:
        try:
            causes = (best := explore(plan)).causes
        except Revised:
            continue
        except Abandoned:
            break
        except UnprovedError as error:
            best, causes = error if isinstance(best, UnprovedError | None) else best, {str(error)}
        if not plan.revise(causes):
            break
    if isinstance(best, UnprovedError):
        raise best
    assert best
    return best
