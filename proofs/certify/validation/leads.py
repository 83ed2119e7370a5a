"""Passes whose real state cannot be read or set, as inside a library. Earlier items lead up to it instead."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from ..interpreter.data.forms import ZERO, Form, constant, variable
from ..interpreter.data.paths import Visit, merged
from ..interpreter.data.substitutions import Substitution
from ..interpreter.extraction.passes import is_progress
from ..interpreter.extraction.steps import Execution
from .domain import INDEX, VALUE, WEIGHT, Domain, below, equal, indicator
from .goals import Wanted, names_in


class Lead(NamedTuple):
    """What is wanted of an item, in terms of all the items before it."""

    wanted: Wanted
    items: list[tuple[str, str]]
    """The variables for the value and the weight of each."""
    excluded: list[Form]
    """The indicators of what those may not be."""


class Leads:
    def __init__(self, execution: Execution, domain: Domain) -> None:
        self._execution, self._domain, self._paths = execution, domain, execution.paths
        self._owners: dict[str, str] = {}
        self._progress: set[str] = set()
        for address, slot in execution.knowledge.per_item.slots.items():
            if is_progress(address):
                self._progress.add(slot.tag)
            else:
                self._owners |= {slot.name: address[0], slot.tag: address[0]}
        self._forms: dict[str, Form | None] = {}
        self.hidden: set[str] = set()
        """The passes that are not watched in the real code. The step carries their state from the start."""
        for path in self._paths:
            self._note_hidden(path.visits)

    def _note_hidden(self, visits: dict[str, Visit]) -> None:
        assert self._execution.subject
        loops = {label: visit.loop for label, visit in visits.items() if visit.loop}
        self.hidden |= visits.keys() - loops.keys()
        for at, (label, loop) in enumerate(loops.items()):
            twins = [x for x in loops.values() if (x.file, x.position) == (loop.file, loop.position)]
            if self._execution.subject.reading.stepwise:
                is_hidden = at < len(loops) - 1
            else:
                # The real loop's runs, or its turns, could not be told apart by counting them.
                is_hidden = bool(
                    (loop.site and loop.site[0] in self._execution.knowledge.plain_loops)
                    or (len(twins) > 1 and any(twin.is_lazy for twin in twins))
                    or (visits[label].turn == "left out" and any(x in self._read for x in list(loops)[:at]))
                )
            if is_hidden:
                self.hidden.add(label)

    @cached_property
    def _read(self) -> set[str]:
        """The passes whose state anything else depends on."""
        read = set[str | None]()
        for path in self._paths:
            forms = [(None, form) for form in (*(test.form for test in path.tests), *path.faults.values())]
            owned = ((self._owners.get(key.partition(" ")[2]), form) for key, form in path.results.items())
            for owner, form in (*forms, *owned):
                read |= {self._owners.get(name.removeprefix("final.")) for name in names_in(form)} - {owner}
        return set(filter(None, read))

    @cached_property
    def carried(self) -> set[str]:
        """The variables of the hidden passes whose state matters."""
        return {name for name, label in self._owners.items() if label in self.hidden and label in self._read}

    @cached_property
    def starts(self) -> dict[str, Form]:
        keys = {key for path in self._paths for key in path.results if key.startswith("start ")}
        return {key.removeprefix("start "): form for key in sorted(keys) if (form := self._form(key))}

    def _form(self, key: str) -> Form | None:
        if key not in self._forms:
            self._forms[key] = merged(self._paths, lambda path: path.results.get(key))
        return self._forms[key]

    def towards(self, wanted: Wanted, is_over: bool = False) -> Iterator[Lead]:
        """Yields nothing if no hidden state is in question, unless a loop `is_over` by that item."""
        conditions, faults = wanted
        tested = set[str]().union(*map(names_in, [*(test.form for test, _ in conditions), *faults]))
        if not (is_over or tested & self.carried):
            return
        led = sorted(tested & (self.carried | self._progress))
        # One heavy item stands in for the many light ones that it would take.
        heavy = [(1, True)] if self._domain.spans[WEIGHT][0] < self._domain.spans[WEIGHT][1] < 1 else []
        for count, is_heavy in (1, False), (0, False), *heavy, (2, False):
            items = [(f"{VALUE}.{at}", f"{WEIGHT}.{at}") for at in range(count)]
            state = Substitution(self._state_after(items, led) | {INDEX: constant(count)})
            tests = [(state.test(test), outcome) for test, outcome in conditions]
            if all(test == outcome for test, outcome in tests if isinstance(test, bool)):
                kept = [(test, outcome) for test, outcome in tests if not isinstance(test, bool)]
                rules = self._domain.excluded({VALUE} if is_heavy else {VALUE, WEIGHT})
                rules.append(indicator([below(ZERO, variable(WEIGHT), False)]))
                excluded = [_renamed(rule, item) for item in items for rule in rules]
                place = equal(variable(INDEX), constant(count))
                yield Lead(([*kept, place], list(map(state, faults))), items, excluded)

    def _state_after(self, items: list[tuple[str, str]], names: list[str]) -> dict[str, Form]:
        if not items:
            return {name: self.starts[name] for name in names if name in self.starts}
        nexts = {name: form for name in names if (form := self._form(f"next {name}"))}
        before = self._state_after(items[:-1], sorted(set[str]().union(*map(names_in, nexts.values()))))
        (value, weight), index = items[-1], constant(len(items) - 1)
        step = Substitution(before | {VALUE: variable(value), WEIGHT: variable(weight), INDEX: index})
        return {name: step(form) for name, form in nexts.items()}


def _renamed(form: Form, item: tuple[str, str]) -> Form:
    return Substitution({VALUE: variable(item[0]), WEIGHT: variable(item[1])})(form)
