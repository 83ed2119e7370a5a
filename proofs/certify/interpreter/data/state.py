"""Finding what the code changes, and making all of that arbitrary.

The code is run again and again. Each run makes arbitrary whatever an earlier run was seen to change, and
notes what changes now. When a round of runs on every path notes nothing new, nothing else can ever change.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum
from functools import partial
from typing import Any, NamedTuple

from .ambient import Ambient, by_type, is_ambient, one_of
from .columns import Column, Memory
from .forms import ZERO, Form, constant, variable
from .groups import Groups
from .holders import Holder, MaybeUnset, OptionalRecord, Undecided
from .numbers import Number, form_of, is_floating, is_number, is_whole
from .paths import NO_DEEP_NESTS, UnmodelledError, current
from .rows import Collection, Row, per_item
from .tables import Table
from .unknowns import UNSET, Unknown
from .values import Function, Instance, Partial, Scope

MAX_CASES = 16
Address = tuple[Any, ...]


@dataclass(frozen=True, repr=False)
class Shape:
    """The case of a slot that holds a record of this kind. Each part of it has a slot of its own."""

    kind: Any
    keys: tuple[Any, ...]

    @staticmethod
    def of(record: Any) -> "Shape":
        return Shape(_kind(record), tuple(parts_of(record)))

    def filled(self, parts: dict[Any, Any]) -> Any:
        is_tuple = issubclass(self.kind, tuple)
        return rebuilt(tuple.__new__(self.kind) if is_tuple else Instance(self.kind), parts)

    def __repr__(self) -> str:
        return f"a {self.kind.__name__}"


@dataclass
class Slot:
    """All that one field has been seen to hold."""

    name: str
    cases: list[Any] = field(default_factory=list)
    """The things other than numbers: flags, None, words."""
    numeric: bool = False
    whole: bool = True
    opaque: bool = False
    samples: dict[Any, Any] = field(default_factory=dict)
    """One thing of each type that it has held. Nothing else is known of a slot that is `opaque`."""
    is_ambient: bool = False
    """Whether it has held something that comes from a clock or the like."""
    unfloated: set[Form] = field(default_factory=set)
    """The numbers that it has held which are not sure to be floats."""
    blank: Form = ZERO
    """What its number is while it holds one of its cases."""

    @property
    def shape(self) -> Shape | None:
        return next((case for case in self.cases if isinstance(case, Shape) and not self.opaque), None)

    def admit(self, thing: Any) -> bool:
        """Returns whether it was new."""
        before = len(self.cases), self.numeric, self.whole, self.opaque
        outline = self.opaque and self._outline
        self.samples |= by_type([thing])
        self.is_ambient |= is_ambient(thing)
        if _is_case(thing):
            if not any(is_same(thing, case) for case in self.cases):
                self.cases += [False, True] if isinstance(thing, bool) else [thing]
            self.opaque |= len(self.cases) > MAX_CASES
        elif is_number(thing):
            self.numeric, self.whole = True, self.whole and is_whole(thing)
            if not is_floating(thing):
                self.unfloated.add(form_of(thing))
        else:
            self.opaque = True
        if before[3]:
            return outline != self._outline
        return before != (len(self.cases), self.numeric, self.whole, self.opaque)

    @property
    def like(self) -> Any:
        return one_of(self.samples.values(), "").like

    @property
    def _outline(self) -> Any:
        return len(self.samples) if self.is_ambient else repr(self.like)

    @property
    def tag(self) -> str:
        return f"{self.name}.case" if self.numeric else self.name

    @property
    def is_optional(self) -> bool:
        return self.numeric and self.cases == [UNSET]

    @property
    def always_set(self) -> str:
        """It names the claim that each item sets it."""
        return f"each item sets {self.name}"

    def _unfollowed(self, prefix: str) -> Any:
        why = f"reads {self.name}, which changes, and is not a number, a flag or a word"
        held = (
            one_of(self.samples.values(), Ambient(why)) if self.is_ambient else Unknown(why, like=self.like)
        )

        def read() -> Any:
            doing = f"reads {self.name}, which may not have been set"
            if prefix != "final.":
                raise UnmodelledError(doing)
            current.get().assume(self.always_set, doing)
            return held

        return MaybeUnset(read, unknown=held) if any(case is UNSET for case in self.cases) else held

    def arbitrary(self, prefix: str) -> Any:
        if self.opaque:
            return self._unfollowed(prefix)
        number = Number(variable(prefix + self.name), self.whole)
        tag, cases = (
            Number(variable(prefix + self.tag)),
            [*self.cases, number] if self.numeric else [*self.cases],
        )

        def read() -> Any:
            return next((case for at, case in enumerate(cases[:-1]) if tag < at + 0.5), cases[-1])

        if self.is_optional:
            return Undecided(read, number, self.blank)
        return Undecided(read) if self.cases else number

    def encoded(self, thing: Any) -> dict[str, Form]:
        """Returns the values of its variables when it holds this."""
        if self.opaque:
            return {}
        at = next((at for at, case in enumerate(self.cases) if is_same(thing, case)), len(self.cases))
        number = form_of(thing) if is_number(thing) and at == len(self.cases) else self.blank
        return ({self.tag: constant(at)} if self.cases else {}) | (
            {self.name: number} if self.numeric else {}
        )


class Changes:
    """What is known to change, from one item to the next or from one run to the next."""

    def __init__(self) -> None:
        self.at_the_end: set[Address] = set()
        """The slots that only change as the loop is left. Until then they hold what they started with."""
        self.slots: dict[Address, Slot] = {}
        self.growing: set[Address] = set()
        self.learnt = False

    def slot(self, address: Address) -> Slot:
        if address not in self.slots:
            name, taken = spelled(address), {slot.name for slot in self.slots.values()}
            while name in taken or name.partition(".")[0] in ("item", "run", "earlier", "final"):
                name = f"_{name}"
            self.slots[address] = Slot(name)
        return self.slots[address]


class Picture(NamedTuple):
    """All that the code holds at one moment, by address. What is not a slot is the same at every other."""

    holders: dict[Address, Holder]
    fields: dict[Address, dict[Any, Any]]
    growing: set[Address]
    slots: dict[Address, Slot]
    under: Address
    columns: dict[int, tuple[Address, Memory | None]]
    """The address and the memory of each sequence with an entry for each item, by its id."""
    stores: Mapping[Address, Any] = {}
    """It has a `Store` for each collection that is followed although its size changes."""


class Watch:
    """One run's holders at some moment, from which on their changes are noted."""

    def __init__(self, changes: Changes, *roots: Holder, under: Address = ()) -> None:
        """Each address begins with `under`, so that several passes can share one `Changes`."""
        self._changes, self.under = changes, under
        self.holders = {(*under, *address): holder for address, holder in reachable(*roots).items()}
        for address, holder in self.holders.items():
            if isinstance(holder, Collection):
                holder.name = spelled(address)
                if address in changes.growing:
                    holder.forget()
        self._growing = {at for at, holder in self.holders.items() if getattr(holder, "grows", False)}
        self._before: dict[Address, dict[Any, Any]] = {}
        self._arbitrary: dict[Address, Any] = {}
        self._edits: dict[Address, int] = {}
        self._plain = dict(self.holders)
        """The holders that are watched field by field."""

    def generalise(self, prefix: str = "") -> dict[str, Form]:
        """Returns the values that the variables had."""
        values: dict[str, Form] = {}
        changing: dict[Address, list[Any]] = {}
        for address in self._changes.slots:
            changing.setdefault(address[:-1], []).append(address[-1])

        def made_arbitrary(address: Address, thing: Any) -> Any:
            if slot := self._changes.slots.get(address):
                values.update(self._encoded(address, slot, thing))
                if address in self._changes.at_the_end:
                    return thing
                self._arbitrary[address] = self._any_in(address, slot, prefix)
                return self._arbitrary[address]
            if isinstance(thing, Iterator):
                return Unknown(f"keeps the iterator {spelled(address)} from one item to the next")
            if parts := parts_of(thing):
                new = {key: made_arbitrary((*address, key), part) for key, part in parts.items()}
                return thing if all(new[key] is parts[key] for key in parts) else rebuilt(thing, new)
            return thing

        for address, holder in self._plain.items():
            later = () if isinstance(holder, Collection) else changing.get(address, ())
            for key in dict.fromkeys([*holder.fields, *later]):
                holder.fields[key] = made_arbitrary((*address, key), holder.fields.get(key, UNSET))
            self._before[address], self._edits[address] = dict(holder.fields), getattr(holder, "edits", 0)
        return values

    def picture(self) -> Picture:
        """Returns the holders as `generalise` last left them."""
        parts = (part for fields in self._before.values() for part in fields.values())
        columns = {id(x): (one.address, one.memory) for x in parts if (one := per_item(x)) and one.address}
        slots = self._changes.slots
        return Picture(self.holders, dict(self._before), self._growing, slots, self.under, columns)

    def observe(self, is_leaving: bool = False) -> dict[str, Form]:
        """Returns the values that the variables have now. `is_leaving` says that no item will see them."""
        values: dict[str, Form] = {}

        def compare(address: Address, old: Any, new: Any) -> None:
            if address in self._changes.at_the_end and not (is_leaving or is_same(old, new)):
                self._changes.at_the_end.remove(address)
                self._changes.learnt = True
            elif address in self._arbitrary or address in self._changes.at_the_end:
                values.update(self._encoded(address, self._changes.slots[address], new))
            elif is_same_record(old, new):
                now = parts_of(new)
                for key, part in parts_of(old).items():
                    compare((*address, key), part, now[key])
            elif not is_same(old, new):
                slot, self._changes.learnt = self._changes.slot(address), True
                if is_leaving:
                    self._changes.at_the_end.add(address)
                if isinstance(old, MaybeUnset):
                    slot.admit(UNSET)
                for thing in (old, new):
                    if old is None:
                        self._encoded(address, slot, thing)
                    else:
                        slot.admit(_read(thing))

        for address, holder in self._plain.items():
            before = self._before[address]
            resized = isinstance(holder, Collection) and (
                holder.grows != (address in self._growing)
                or list(before) != list(holder.fields)
                or (holder.edits != self._edits[address] and not holder.grows)
            )
            if resized and address not in self._changes.growing:
                self._changes.growing.add(address)
                self._changes.learnt = True
                continue
            for key in dict.fromkeys([*before, *holder.fields]):
                compare((*address, key), before.get(key, UNSET), holder.fields.get(key, UNSET))
        return values

    def _parts(self, address: Address, slot: Slot) -> dict[Any, Slot]:
        return {key: self._changes.slot((*address, key)) for key in (slot.shape.keys if slot.shape else ())}

    def _any_in(self, address: Address, slot: Slot, prefix: str) -> Any:
        held = slot.arbitrary(prefix)
        if not (shape := slot.shape):
            return held
        parts = {key: part.arbitrary(prefix) for key, part in self._parts(address, slot).items()}
        record = partial(shape.filled, parts)
        return OptionalRecord(
            lambda: record() if (case := held.read()) is shape else case, keys=shape.keys, record=record
        )

    def _encoded(self, address: Address, slot: Slot, thing: Any) -> dict[str, Form]:
        if address in self._arbitrary and thing is self._arbitrary[address]:
            visit = current.get().visits.get(address[0])
            if slot.opaque and not (visit and visit.turn == "over"):
                current.get().denied.add(slot.always_set)
            slots = (slot, *self._parts(address, slot).values())
            return {name: variable(name) for one in slots for name in one.encoded(None)}
        if isinstance(thing, MaybeUnset):
            self._admitted(slot, UNSET)
        held = parts_of(thing := _read(thing))
        # Only a variable or an attribute that has held None alone takes on the shape of a record.
        is_open = slot.cases == [None] and not (slot.numeric or slot.opaque)
        is_open &= isinstance(self._plain.get(address[:-1]), Scope | Instance)
        if held and (is_open or Shape.of(thing) == slot.shape):
            values = self._admitted(slot, slot.shape or Shape.of(thing))
            for key, part in self._parts(address, slot).items():
                values |= self._admitted(part, _read(held[key]))
            return values
        parts = self._parts(address, slot).values()
        return {name: ZERO for part in parts for name in part.encoded(None)} | self._admitted(slot, thing)

    def _admitted(self, slot: Slot, thing: Any) -> dict[str, Form]:
        self._changes.learnt |= slot.admit(thing)
        if slot.opaque and _wraps(thing):
            current.get().denied.add(NO_DEEP_NESTS)
        return slot.encoded(thing)


def _read(thing: Any) -> Any:
    if isinstance(thing, MaybeUnset):
        return thing.unknown
    return thing.read() if isinstance(thing, Undecided) else thing


def spelled(address: Address) -> str:
    """Writes an address in the user's own field names, as far as SMT-LIB allows."""
    words = [re.sub(r"\W", "_", str(key), flags=re.ASCII) for key in address if not str(key).startswith("<")]
    name = ".".join(word for word in words if word and word != "self") or "state"
    return name if name[0].isalpha() else f"x{name}" if name[0] != "_" else name


def reachable(*roots: Any) -> dict[Address, Holder]:
    """Returns every holder under the roots, each by the shortest way to it."""
    found: dict[Address, Holder] = {}
    seen: set[int] = set()
    waiting: list[tuple[Address, Any]] = [((f"<{at}>",), root) for at, root in enumerate(roots)]
    for address, thing in waiting:
        if parts := parts_of(thing):
            waiting += [((*address, key), part) for key, part in parts.items()]
        elif isinstance(thing, Column) and thing.memory:
            waiting.append((address, thing.memory))
        elif isinstance(thing, Holder) and id(thing) not in seen:
            seen.add(id(thing))
            found[address] = thing
            hidden = "<{}>".format if isinstance(thing, Partial) else lambda key: key
            waiting += [((*address, hidden(key)), part) for key, part in thing.fields.items()]
            if isinstance(thing, Row) and thing.column:
                waiting.append(((*address, "<earlier>"), thing.column))
            links = {Scope: "parent", Function: "scope", Instance: "kind", Table: "factory", Groups: "rows"}
            if link := links.get(type(thing)):
                waiting.append(((*address, f"<{link}>"), getattr(thing, link)))
    return found


def parts_of(thing: Any) -> dict[Any, Any]:
    """Returns the parts of a record that cannot be changed, but only replaced."""
    if isinstance(thing, tuple):
        return dict(zip(getattr(thing, "_fields", range(len(thing))), thing, strict=True))
    return thing.fields if isinstance(thing, Instance) and thing.frozen else {}


def _wraps(thing: Any) -> bool:
    """Tells whether it is a container that may hold an earlier value of its own field."""
    holders = reachable(thing).values()
    insides = (*parts_of(thing).values(), *(part for holder in holders for part in holder.fields.values()))
    return any(getattr(holder, "grows", False) for holder in holders) or any(map(_is_untyped, insides))


def _is_untyped(thing: Any) -> bool:
    is_unknown = isinstance(thing, Unknown) and thing.like is UNSET
    return is_unknown or any(map(_is_untyped, parts_of(thing).values()))


def is_same_record(a: Any, b: Any) -> bool:
    """Tells whether both are records of one kind, whatever their parts hold."""
    return bool(parts := parts_of(a)) and _kind(a) == _kind(b) and parts.keys() == parts_of(b).keys()


def _kind(thing: Any) -> Any:
    return thing.kind if isinstance(thing, Instance) else type(thing)


def rebuilt(record: Any, parts: dict[Any, Any]) -> Any:
    if isinstance(record, Instance):
        return Instance(record.kind, parts, frozen=True)
    entries = (part.read() if isinstance(part, Undecided) else part for part in parts.values())
    return tuple.__new__(type(record), entries)


def _is_case(thing: Any) -> bool:
    infinite = isinstance(thing, float) and not is_number(thing)
    return thing is None or thing is UNSET or isinstance(thing, bool | str | Enum | Shape) or infinite


def is_same(a: Any, b: Any) -> bool:
    if a is b:
        return True
    if isinstance(a, Number) and isinstance(b, Number):
        return (a.form, a.whole) == (b.form, b.whole)
    return type(a) is type(b) and type(a) in (int, float, str) and a == b
