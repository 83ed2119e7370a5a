"""Dicts and sets, whose keys are constants for as long as their contents are followed."""

from __future__ import annotations

import math
from typing import Any

from .forms import variables_in
from .holders import Undecided
from .numbers import (
    Number,
    form_of,
    is_constant,
    is_floating,
    is_number,
    is_whole,
    of_type,
)
from .paths import UnmodelledError, current
from .rows import Collection, Row
from .unknowns import UNSET, Unknown, check_key, is_numeric, known

MAX_KEYS = 32
"""A dict or a set whose size changes is followed only while it has no more keys than this."""
_TALLIES = "every Counter and defaultdict that grows holds numbers alone"
_SHAPES = ("numbers", "lists that are only added to", *(f"tuples of {size} numbers" for size in (2, 3, 4)))
"""A plain dict that grows may be read if all such dicts hold only entries of one of these shapes."""
_ONE_TYPE = "each key of an unordered dict has one type"


class Table(Collection):
    """A dict, or a set if `is_set`. One that `grows` has no fields, or else its "len" and its "sum"."""

    frozen = False
    is_tally = False
    """It is set for a Counter, and for a defaultdict, which has a `factory`."""
    factory: Any = None
    is_unordered = False
    """It is set if the order of the keys is not known. A key is then absent while its field is UNSET."""
    listed: tuple[float, ...] = ()
    """The values that an item may have, if they are few."""
    blanks: dict[Any, Any] | None = None
    """It collects the constant that the code uses for each key while that is absent."""
    is_counting = False
    """Whether the next key is checked to be new, so that it adds to the "len" and the "sum"."""

    def __init__(self, fields: dict[Any, Any] | None = None, is_set: bool = False) -> None:
        super().__init__(fields)
        self.is_set = is_set

    def forget(self) -> None:
        self.added = None if self.grows or self.fields else []
        self._note_types(*self.fields.values())
        super().forget()

    def contents(self) -> dict[Any, Any]:
        if self.is_unordered and not (self.is_set or self.grows):
            raise UnmodelledError(f"goes over {self.name}, whose keys come in no fixed order")
        return self.members()

    def members(self) -> dict[Any, Any]:
        """Returns the contents, for a use to which their order does not matter."""
        if not self.is_unordered:
            return super().contents()
        self.show_keys()
        return {key: entry for key, entry in super().contents().items() if known(entry) is not UNSET}

    def show_keys(self) -> None:
        current.get().assume(_ONE_TYPE, f"goes over {self.name}, whose keys may be ints or floats")

    def find(self, key: Any) -> Any:
        """Returns the key of the field for this one, or UNSET."""
        check_key(key)
        if self.grows:
            raise UnmodelledError(self.why)
        for part in _leaves(key) if self.fields else ():
            if isinstance(known(part), float) and math.isnan(part):
                raise UnmodelledError("looks for a NaN, which is found only by its identity")
        if is_fixed(key):
            return key if key in self.fields else UNSET
        return next((own for own in self.fields if own == key), UNSET)

    def entry(self, key: Any, default: Any = UNSET) -> Any:
        """Returns the default if the key is absent. Where that makes no difference, it does not fork."""
        if self.grows and default is not UNSET:
            return self._forgotten(key, default)
        own = self.find(key)
        if (merged := self._merged(own, default)) is not None:
            return merged
        found = known(self.get(own)) if self.is_unordered else self.get(own)
        return default if found is UNSET else found

    def put(self, key: Any, entry: Any) -> None:
        check_key(key)
        if self.is_finished or self.factory is list:
            raise UnmodelledError(f"stores an entry in {self.name}, which is not followed")
        own = key if self.grows or is_fixed(key) else self._constant_for(key)
        if own is UNSET:
            self.forget()
        if self.grows:
            self._log(key, entry)
        elif self.is_unordered:
            self._put_unordered(own, key_type(key), entry)
        else:
            self.edits += 0 if own in self.fields else 1
            self.fields[own] = entry
        self.column = None

    def discard(self, key: Any) -> None:
        if (own := self.find(key)) is UNSET:
            return
        if self.is_unordered:
            self.fields[own] = UNSET
        else:
            del self.fields[own]
            self.edits += 1

    def copied(self) -> Table:
        """Returns a plain dict or set with the same entries."""
        made = Table(is_set=self.is_set)
        made.name, made.is_unordered = self.name, self.is_unordered
        if not self.grows:
            made.fields = dict(self.fields) if self.is_unordered else self.contents()
        elif self.is_finished:
            raise UnmodelledError(self.why)
        else:
            made.grows = True
            made._note_types(*([None] if self.factory is list else [0] if self.is_tally else []))
        return made

    def take_over(self, other: Table) -> None:
        """Gives an unordered table the other's entries. Its own keys stay, as absent ones."""
        for key in other.fields:
            self._note_key_type(key, key_type(key))
        self.fields = dict.fromkeys(self.fields, UNSET) | other.fields

    def _merged(self, own: Any, default: Any) -> Number | None:
        """Returns one number for the entry and the default, if the field's variable is that while absent."""
        if not is_constant(default) or isinstance(default, bool):
            return None
        if self.blanks is not None and own is not UNSET:
            self.blanks.setdefault(own, default)
        held = self.fields.get(own)
        if isinstance(held, Undecided) and held.number is not None and held.blank == form_of(default):
            return Number(held.number.form, held.number.whole and is_whole(default))
        return None

    def _put_unordered(self, own: Any, kind: Any, entry: Any) -> None:
        held = self.fields.get(own, UNSET)
        if held is UNSET or isinstance(held, Undecided | Unknown):
            self._note_key_type(own, kind)
            # After `if key not in d: d[key] = 0`, both branches then hold the same number.
            if (merged := self._merged(own, entry)) is not None and self.get(own) is UNSET:
                entry = merged
        self.fields[own] = entry

    def _note_key_type(self, own: Any, kind: Any) -> None:
        if any(key == own and key_type(key) != kind for key in self.fields):
            current.get().denied.add(_ONE_TYPE)

    def _constant_for(self, key: Any) -> Any:
        """Forks on a key that the item's value picks from a few. It returns UNSET for any other."""
        if not (self.is_followed and isinstance(key, Number)):
            return UNSET
        if (own := self.find(key)) is not UNSET:
            return own
        is_rounded = key.whole or any(x.op == "floor" for monomial in key.form.terms for x, _ in monomial)
        options = [*self.listed, *(range(MAX_KEYS) if is_rounded else ())]
        if not (options and "item.value" in variables_in(key.form) and (key.whole or key.floating)):
            return UNSET
        for option in options:
            typed = int(option) if key.whole else of_type(option, floating=True)
            if key == typed:
                return typed
        raise UnmodelledError(f"gives {self.name} a key that is no listed value and no small whole number")

    def _forgotten(self, key: Any, default: Any) -> Any:
        """Returns an entry that is not followed. Counting in a table of numbers alone is harmless."""
        check_key(key)
        shape = _shape_of(default)
        if not shape or self.is_finished or self.factory is list or (self.is_tally and shape != "numbers"):
            return Unknown(self.why)
        self._assume_shape(shape)
        if shape == "numbers":
            return Unknown(self.why, like=1.0)
        return tuple(Unknown(self.why, like=1.0) for _ in default)

    def log_at(self, key: Any) -> Row:
        """Returns what `setdefault(key, [])` gives for a plain dict that grows. It may only be added to."""
        check_key(key)
        self._assume_shape(_SHAPES[1])
        current.get().denied.update(set(_SHAPES) - {_SHAPES[1]})
        made = Row()
        made.name, made.is_stand_in, self.added, self.column = self.name, True, None, None
        made.blur()
        return made

    def _assume_shape(self, shape: str) -> None:
        # A plain dict may be a copy of a tally.
        for claim in (_TALLIES,) if self.is_tally else (shape, _TALLIES) if shape == "numbers" else (shape,):
            current.get().assume(claim, f"{self.why}, and may hold something other than {shape}")

    def _log(self, key: Any, entry: Any) -> None:
        self._note_types(entry)
        if self.added is not None:
            self.added.append((key, entry))
        summary = dict.fromkeys(self.fields, Unknown(self.why))
        for name, more in (("len", 1), ("sum", entry)) if self.is_counting else ():
            if is_number(self.fields[name]) and is_number(more):
                summary[name] = self.fields[name] + more
        self.fields, self.is_counting = summary, False

    def _note_types(self, *entries: Any) -> None:
        for shape in () if self.is_set else set(map(_shape_of, entries)):
            if not self.is_tally:
                current.get().denied.update(set(_SHAPES) - {shape})
            elif shape != "numbers":
                current.get().denied.add(_TALLIES)


def _shape_of(entry: Any) -> str | None:
    if type(entry) is tuple and all(map(is_numeric, entry)):
        return shape if (shape := f"tuples of {len(entry)} numbers") in _SHAPES else None
    return "numbers" if is_numeric(entry) else None


def _leaves(key: Any) -> list[Any]:
    return [leaf for part in key for leaf in _leaves(part)] if isinstance(key, tuple) else [key]


def is_fixed(key: Any) -> bool:
    return not any(isinstance(part, Number | Unknown) for part in _leaves(key))


def key_type(key: Any) -> Any:
    """Returns what tells equal keys apart, such as 1 and 1.0."""
    if isinstance(key, tuple):
        return type(key), *map(key_type, key)
    return float if is_floating(key) else int if isinstance(key, Number) and key.whole else type(key)
