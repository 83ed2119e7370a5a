"""Arguments with parts: what an item may look like, and bundles of settings or of state."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from inspect import Parameter
from typing import Any, NamedTuple, Protocol

from okpverify.usercode.conventions.calls.fillings import Filling, Mode, Slot, slots_of
from okpverify.usercode.conventions.clues.survey import Survey, is_only_stored
from okpverify.usercode.conventions.clues.vocabulary import meanings
from okpverify.usercode.conventions.weights import (
    AGAINST_THE_TEXT,
    LESS_USUAL,
    NEARLY_PLAIN,
    RARE,
    SECONDARY,
    UNCOMMON,
)
from okpverify.usercode.reading.value import ITEM_ROLES, NEEDS, VALUE_ROLES, Built, has_lists, roles_of
from okpverify.usercode.signatures import annotations_of

_METHODS = frozenset(name for kind in (list, dict, set, str, float) for name in dir(kind)) - {"index"}
_PAIRS = {"value weight": RARE, "weight value": RARE + LESS_USUAL}
_ITEM_TUPLES = _PAIRS | {f"id {pair}": cost + RARE for pair, cost in _PAIRS.items()}
_PRICE_TUPLES = {"id value": RARE, "value id": RARE + LESS_USUAL}
"""These layouts are tried in case the code does not show its own."""
_MAX_FIELDS, _MAX_LAYOUTS = 8, 48


class Filler(Protocol):
    survey: Survey
    bare_prices: bool
    classes: Mapping[str, type]

    def fillings(self, slots: list[Slot], mode: Mode, depth: int = 0) -> list[Filling]: ...

    def delivers(self, roles: set[str]) -> bool: ...


class _Form(NamedTuple):
    cost: float
    kind: Any
    slots: list[Slot]
    maker: str = ""

    @staticmethod
    def of(cost: float, kind: str, names: Iterable[str]) -> "_Form":
        return _Form(cost, kind, list(map(Slot, names)))


def item_layouts(filler: Filler) -> list[tuple[float, Built]]:
    survey = filler.survey
    read = {name for group in survey.attributes.values() for name in group}
    # A class whose fields nothing reads is more likely some other record.
    forms = [
        _Form(0.0 if read & _attributes(kind) else AGAINST_THE_TEXT, "class", _constructor(kind), maker)
        for maker, kind in filler.classes.items()
    ]
    forms += [_Form.of(LESS_USUAL, "tuple", names) for names in dict.fromkeys(survey.unpacked)]
    forms += [_Form.of(SECONDARY, "object", names) for names in _merged(survey.attributes.values())]
    forms += [_Form.of(SECONDARY, "dict", names) for names in _merged(survey.keys.values())]
    usual = _PRICE_TUPLES if filler.bare_prices else _ITEM_TUPLES
    forms += [_Form.of(cost, "tuple", names.split()) for names, cost in usual.items()]
    layouts = []
    for form in forms:
        fillings = filler.fillings(form.slots, "field") if len(form.slots) <= _MAX_FIELDS else []
        built = [
            (form.cost + filling.cost, Built(form.kind, filling.fields, form.maker)) for filling in fillings
        ]
        layouts += [layout for layout in built if filler.delivers(roles_of(layout[1]))][:4]
    distinct: dict[Any, tuple[float, Built]] = {}
    for cost, item in sorted(layouts, key=lambda layout: layout[0]):
        distinct.setdefault(
            tuple(role for _, role in item.fields) if item.form == "tuple" else item, (cost, item)
        )
    return list(distinct.values())[:_MAX_LAYOUTS]


def bundles(
    filler: Filler, slot: Slot, mode: Mode, siblings: Sequence[Slot], depth: int, chosen: str = ""
) -> list[Filling]:
    """The ways to fill a slot with an object or a dictionary of settings, of state, or of the input.

    `chosen` is the class that a --param names for it.
    """
    if not (slot.required or (slot.default is None and not depth)):
        return []
    survey, unused = filler.survey, _METHODS - {"items", "values"}
    attributes = [name for name in survey.attributes_of(slot.name) if name not in unused]
    keys = list(survey.keys.get(slot.name, ()))
    hints = (
        re.findall(r"\w+", slot.annotation) if not re.search(r"(?<!Optional)\[", slot.annotation) else None
    )
    forms = []
    for maker, kind in filler.classes.items() if hints is not None else ():
        is_named = maker in (hints or ()) or maker.lower() == slot.name.lower()
        if maker == chosen if chosen else is_named or (attributes and _attributes(kind) >= set(attributes)):
            slots = list(_made_from(kind, slot, siblings, survey))
            forms.append(_Form(NEARLY_PLAIN if is_named else SECONDARY, "class", slots, maker))
    if slot.required:
        forms += [
            _Form.of(UNCOMMON, kind, names)
            for kind, names in (("object", attributes), ("dict", keys))
            if names
        ]
        forms += [
            _Form.of(UNCOMMON, "tuple", names) for names in [survey.unpacked_from.get(slot.name)] if names
        ]
    found = []
    for form in forms:
        # Only a dictionary is made anew for each step, so only it can tell the code how full it is.
        inner = mode if form.kind == "dict" or mode == "whole" else "run"
        for filling in filler.fillings(form.slots, inner, depth + 1 if form.maker else 2)[
            : 3 if depth else 12
        ]:
            built = Built(form.kind, filling.fields, form.maker, slot.name if chosen else "")
            if has_lists(built) or not roles_of(built) & {*VALUE_ROLES, "weight"}:
                found.append(filling._replace(cost=form.cost + filling.cost, fields=((slot.name, built),)))
    if mode == "step" and slot.required and not depth and (keys or "state" in slot.name):
        found.append(Filling(RARE, ((slot.name, Built("dict", ())),)))
    return found


def _made_from(kind: type, made: Slot, siblings: Sequence[Slot], survey: Survey) -> Iterator[Slot]:
    """Adapts a constructor's slots. One that is named like another argument gets that very object."""
    others = {slot.name for slot in siblings if slot.name != made.name and survey.attributes_of(slot.name)}
    for slot in _constructor(kind):
        is_negative = type(slot.default) in (int, float) and slot.default < 0
        roles, is_read = meanings(slot.name).keys(), slot.name in survey.names
        if slot.name in others:
            yield slot._replace(shared=slot.name)
        elif is_read and ("n" in roles or (is_negative and roles & NEEDS.keys())):
            yield slot._replace(default=Parameter.empty)  # Its default is only a stand-in.
        elif is_read or not (is_negative or slot.default is None) or not is_only_stored(kind, slot.name):
            yield slot


def _attributes(kind: type) -> set[str]:
    """The attributes that a class's methods or its declared fields may give an object."""
    codes = [getattr(part, "__code__", None) for base in kind.__mro__ for part in vars(base).values()]
    named = (name for code in codes if code for name in code.co_names)
    return {*dir(kind), *annotations_of(kind), *named}


def _constructor(kind: type) -> list[Slot]:
    try:
        return slots_of(kind)[0]
    except (TypeError, ValueError):
        return []


def _merged(groups: Iterable[Iterable[str]]) -> list[tuple[str, ...]]:
    """Each variable's fields, and their union with those of the variables that share one."""
    own = [fields for group in groups if (fields := tuple(name for name in group if name not in _METHODS))]
    unions = [
        tuple(dict.fromkeys(name for other in own if set(other) & set(group) for name in other))
        for group in own
    ]
    known = tuple(
        dict.fromkeys(name for group in own for name in group if meanings(name).keys() & ITEM_ROLES)
    )
    labels = tuple(name for name in known if meanings(name).keys() & {"index", "name", "date"})
    unions = [tuple(dict.fromkeys(group + labels)) for group in unions] + unions
    return list({frozenset(group): group for group in (*unions, *own, known) if group}.values())
