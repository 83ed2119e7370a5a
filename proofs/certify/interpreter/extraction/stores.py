"""Making stores arbitrary before an item, and finding what the item has made of them."""

import copy
from functools import partial
from typing import Any

from ..data.columns import INDEX
from ..data.forms import ZERO, Form, constant, variable, variables_in
from ..data.holders import Holder, Undecided
from ..data.numbers import Number, form_of, is_whole, rounded
from ..data.paths import NO_DEEP_NESTS, UnmodelledError, current
from ..data.rows import Collection, Row
from ..data.state import Address, Changes, Picture, Slot, Watch, is_same_record, parts_of, reachable, rebuilt
from ..data.stores import AT, SIZE, Source, Store, Way, entry_slots, is_alike, leaves, pattern_of
from ..data.tables import MAX_KEYS, Table, key_type
from ..data.unknowns import UNSET, Unknown
from .plans import Abandoned, Plan

MAX_LENGTH = 12
"""A list is followed up to this length, or up to the number of units, its first length or its `maxlen`."""
MAX_RUNS, RUNS_PER_ENTRY = 400, 8
"""A store that is still found to grow after this many paths, and this many for each entry, is given up."""
_TRAITS = ("dtype", "is_queue", "maxlen", "is_set", "frozen", "is_tally", "factory")


class StoreWatch(Watch):
    """The watch of a loop over the items. With no stores it is a plain one."""

    def __init__(self, changes: Changes, plan: Plan, *roots: Holder, under: Address) -> None:
        self._plan = plan
        self._stores = {at: store for at, store in plan.stores.items() if at[: len(under)] == under}
        replaced = [address for address, store in self._stores.items() if store.is_replaced]
        holders = {(*under, *at): x for at, x in reachable(*roots).items()} if replaced else {}
        holders = {address: holder for address, holder in holders.items() if address not in self._stores}
        self._owners = {address: _detached(holders, address) for address in replaced}
        changes.growing.update(address for address, store in self._stores.items() if store.way is Way.SUMS)
        super().__init__(changes, *roots, under=under)
        # Of the loops that can reach a collection, its name stands for the one that resizes it.
        named = {x.name: at for at, x in reversed(self.holders.items()) if isinstance(x, Collection)}
        plan.names |= {
            name: at for name, at in named.items() if at in changes.growing or name not in plan.names
        }
        self._held: dict[Address, Any] = {}
        for address, store in self._stores.items():
            self._held[address] = self._prepared(address, store)
        self._first = {address: _twin(held) for address, held in self._held.items()}
        self._starts: dict[Address, Any] = {}
        for address, holder in self.holders.items() if self._stores else ():
            self._starts |= {} if address in self._owners else {address: holder}
            for key, thing in holder.fields.items():
                self._starts |= {at: x for at, x in leaves((*address, key), thing) if isinstance(x, Number)}
        self._opened: dict[Address, int] = {}
        """The size that each store has before this item, once the path has forked on it."""
        plan.runs += 1
        for address in (address for address, store in self._stores.items() if store.fresh):
            if plan.runs > MAX_RUNS + RUNS_PER_ENTRY * self._most(address):
                raise Abandoned

    def _prepared(self, address: Address, store: Store) -> Collection:
        held = self.holders.get(address)
        if store.way is Way.SUMS:
            if not isinstance(held, Table) or held.added != [] or held.is_tally or store.is_replaced:
                raise Abandoned
            held.fields, held.is_counting = {"len": 0, "sum": 0}, True
            return held
        if not isinstance(held, Row | Table) or held.grows or getattr(held, "dtype", None):
            raise Abandoned
        if isinstance(held, Table):
            held.listed = tuple(map(rounded, self._plan.setting.values or ()))
            if store.way is Way.KEYS:
                held.fields = dict.fromkeys(store.keys, UNSET) | held.fields
                held.is_unordered, held.blanks, held.edits = True, store.blanks, held.edits + 1
            elif held.is_tally or held.is_unordered:
                raise self._plan.change(address, Way.KEYS)
        elif store.way is Way.KEYS:
            raise Abandoned
        if store.way is Way.SIZES:
            del self._plain[address]
            self._before[address] = dict(held.fields)
        held.is_followed = True
        return held

    def picture(self) -> Picture:
        return super().picture()._replace(stores=self._stores)

    def generalise(self, prefix: str = "") -> dict[str, Form]:
        """With a prefix it gives the state after the loop. A replaced store is then another object."""
        for address, owner in self._owners.items() if prefix else ():
            if isinstance(last := owner.fields[address[-1]], Collection):
                last.lose()
            owner.fields[address[-1]] = self._renew(address, _twin(self._first[address]))
        values: dict[str, Form] = {}
        for address, held in self._held.items():
            if self._stores[address].way is Way.SIZES:
                values |= {} if prefix else self._encoded_shape(address, is_start=True)
                # After the loop, a fork on the length alone would multiply the paths for nothing.
                is_open = prefix and len(self._stores[address].shapes) > 1
                size = self._size(address, prefix) if is_open else None
                held.postpone(partial(self._arbitrary_shape, address, prefix), size)
            elif prefix:
                held.is_counting = False
        return values | super().generalise(prefix)

    def observe(self, is_leaving: bool = False) -> dict[str, Form]:
        successors = {address: self._successor(address) for address in self._owners}
        if len(set(map(id, successors.values()))) < len(successors):
            raise Abandoned
        # While it is observed, a store that was replaced counts as changed in place.
        changed = {at: new for at, new in successors.items() if new is not self._held[at]}
        for address, new in changed.items():
            self._owners[address].fields[address[-1]] = held = self._held[address]
            if self._stores[address].way is Way.KEYS:
                held.take_over(new)
            else:
                held.fields = dict(new.fields)
        values: dict[str, Form] = {}
        for address, store in self._stores.items():
            if store.way is not Way.SUMS and self._held[address].grows:
                raise self._plan.change(address, Way.SUMS)
            if store.way is Way.SIZES:
                values |= self._encoded_shape(address)
            elif store.way is Way.KEYS:
                self._note_keys(address, store)
        values |= super().observe(is_leaving)
        for address in (at for at, store in self._stores.items() if store.way is Way.SUMS):
            self._check_new_key(address, values)
        for address, new in changed.items():
            self._owners[address].fields[address[-1]] = new
            self._held[address].lose()
            if any(slot.opaque for at, slot in self._changes.slots.items() if at[: len(address)] == address):
                current.get().denied.add(NO_DEEP_NESTS)
        return values

    def _renew(self, address: Address, held: Collection) -> Collection:
        self._held[address] = self.holders[address] = held
        if address in self._plain:
            self._plain[address] = held
        return held

    def _successor(self, address: Address) -> Any:
        """Returns what the store's field holds now, which nothing else that is followed may hold."""
        held, new = self._held[address], self._owners[address].fields[address[-1]]
        if new is not held:
            is_alike = all(getattr(new, name, None) == getattr(held, name, None) for name in _TRAITS)
            if type(new) is not type(held) or not is_alike or new.grows or new in self.holders.values():
                raise Abandoned
            if getattr(new, "is_unordered", False) and self._stores[address].way is Way.SIZES:
                raise self._plan.change(address, Way.KEYS)
        logged = (x for holder in self.holders.values() for x in getattr(holder, "added", None) or ())
        if new is not held and new in reachable(*logged).values():
            raise Abandoned
        return new

    def _arbitrary_shape(self, address: Address, prefix: str) -> dict[Any, Any]:
        store, slots = self._stores[address], self._changes.slots

        def made(at: Address, pattern: Any) -> Any:
            if at in slots:
                self._arbitrary[at] = slots[at].arbitrary(prefix)
                return self._arbitrary[at]
            if parts := parts_of(pattern):
                return rebuilt(pattern, {key: made((*at, key), part) for key, part in parts.items()})
            return self._resolved(pattern)

        size, sizes = self._size(address, prefix), store.offered
        while middle := len(sizes) // 2:
            sizes = sizes[:middle] if size < sizes[middle] - 0.5 else sizes[middle:]
        self._opened[address] = sizes[0]
        return {key: made((*address, AT, key), pattern) for key, pattern in store.shapes[sizes[0]].items()}

    def _size(self, address: Address, prefix: str) -> Number:
        return Number(variable(prefix + self._changes.slots[*address, SIZE].name), whole=True)

    def _resolved(self, pattern: Any) -> Any:
        if not isinstance(pattern, Source):
            return pattern
        return self._starts.get(pattern.address, Unknown("reads an entry that another path has put there"))

    def _encoded_shape(self, address: Address, is_start: bool = False) -> dict[str, Form]:
        """Returns the values of the store's variables. Those of an entry that is not there are 0."""
        held, store, changes = self._held[address], self._stores[address], self._changes
        (count := changes.slot((*address, SIZE))).admit(0)
        slots = entry_slots(address, changes.slots)
        if held.is_postponed:
            return {name: variable(name) for slot in (count, *slots.values()) for name in slot.encoded(None)}
        fields = dict(held.fields)
        if (size := len(fields)) not in store.shapes:
            self._learn_shape(address, store, is_start)
        if _keys_of(held, fields) != _keys_of(held, store.shapes[size]):
            raise self._plan.change(address, Way.KEYS)
        values = {name: ZERO for slot in slots.values() for name in slot.encoded(None)}
        # As a step from the old size, it has the form that a count of the code's own would have.
        old = self._opened.get(address)
        values[count.name] = constant(size) if old is None else variable(count.name) + constant(size - old)

        def compare(at: Address, pattern: Any, thing: Any) -> None:
            if at in slots:
                values.update(self._encoded(at, slots[at], thing))
            elif is_same_record(pattern, thing):
                for key, part in parts_of(pattern).items():
                    compare((*at, key), part, parts_of(thing)[key])
            elif not is_alike(self._resolved(pattern), thing):
                changes.slot(at).admit(thing.read() if isinstance(thing, Undecided) else thing)
                changes.learnt = True

        for key, pattern in store.shapes[size].items():
            compare((*address, AT, key), pattern, fields[key])
        return values

    def _learn_shape(self, address: Address, store: Store, is_start: bool) -> None:
        held = self._held[address]
        if not is_start:
            self._check_size(address, len(held.fields))
        sources = {id(thing): at for at, thing in reversed(self._starts.items())}
        store.shapes[len(held.fields)] = {key: pattern_of(x, sources) for key, x in held.fields.items()}
        (store.fresh if store.offered else store.offered).append(len(held.fields))

    def _note_keys(self, address: Address, store: Store) -> None:
        held, before, changes = self._held[address], self._before[address], self._changes
        if new := [key for key in held.fields if key not in before]:
            self._check_size(address, len(held.fields))
            store.keys |= dict.fromkeys(new)
            before |= dict.fromkeys(new, UNSET)
            changes.learnt = True
        for key, blank in store.blanks.items():
            if (slot := changes.slots.get((*address, key))) and slot.blank != form_of(blank):
                slot.blank, changes.learnt = form_of(blank), True

    def _check_size(self, address: Address, size: int) -> None:
        """Raises unless this path may teach a new size or key. The proof must then rule the path out."""
        held, path = self._held[address], current.get()
        if not self._plan.is_likely(path):
            raise UnmodelledError(f"puts something into {held.name} that no value was seen to put there")
        if size > (most := self._most(address)):
            if isinstance(held, Table):
                raise self._plan.change(address, Way.SUMS)
            tested = set[str]().union(*(variables_in(test.form) for test in path.tests))
            others = (slot for at, slot in self._changes.slots.items() if at[: len(address)] != address)
            if not any(_is_count(slot) and {slot.name, slot.tag} & tested for slot in others):
                raise Abandoned
            raise UnmodelledError(f"keeps more than {most} entries in {held.name}")

    def _most(self, address: Address) -> int:
        first: Any = self._first[address]
        usual = MAX_KEYS if isinstance(first, Table) else max(MAX_LENGTH, first.maxlen or 0)
        return max(
            usual,
            int(self._plan.setting.problem.capacity),
            sum(x is not UNSET for x in first.fields.values()),
        )

    def _check_new_key(self, address: Address, values: dict[str, Form]) -> None:
        """A key is new if it is a count, which never falls, and rises with each key."""
        held, store = self._held[address], self._stores[address]
        held.is_counting = False
        if self._changes.learnt:
            return
        keys = [key for key, _ in held.added or ()]
        if keys and store.counter is None and isinstance(keys[0], Number):
            store.counter, self._changes.learnt = keys[0].form, True
        rise = _rise(store.counter, values) if store.counter else 0
        is_new = all(is_whole(key) and form_of(key) == store.counter for key in keys)
        if held.added is None or not is_new or rise is None or rise < len(keys):
            raise Abandoned


def _detached(holders: dict[Address, Holder], address: Address) -> Holder:
    """Gives the field a collection of its own, and returns its owner. No other name may use the old one."""
    owner = holders.get(address[:-1])
    old = owner and owner.fields.get(address[-1])
    if not (owner and isinstance(old, Collection)) or old.grows or getattr(old, "frozen", False):
        raise Abandoned
    owner.fields[address[-1]] = _twin(old)
    old.lose()
    return owner


def _twin(held: Collection) -> Collection:
    made = copy.copy(held)
    made.fields = dict(held.fields)
    return made


def _keys_of(held: Collection, fields: dict[Any, Any]) -> Any:
    typed = [(key, key_type(key)) for key in fields]
    return set(typed) if getattr(held, "is_set", False) else typed


def _is_count(slot: Slot) -> bool:
    """Tells whether it is a counter or a flag of the code's own, which might bound a list."""
    return slot.whole and slot.name not in ("stopped", "returned")


def _rise(counter: Form, values: dict[str, Form]) -> Any:
    """Returns by how much this item raises a variable plus a constant, or None if that is no constant."""
    count = counter - constant(counter.offset)
    if count == INDEX.form:
        return 1
    return next(((form - count).constant for name, form in values.items() if variable(name) == count), None)
