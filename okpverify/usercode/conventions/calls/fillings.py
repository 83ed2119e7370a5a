"""The parameters of a call, and ways to fill them."""

import inspect
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from functools import partial
from inspect import Parameter
from typing import Any, Literal, NamedTuple, TypeAlias

from okpverify.usercode.reading.value import (
    CLASS_ROLES,
    HELD,
    PARAMETER,
    RUN_ROLES,
    VALUE_ROLES,
    Built,
    Fields,
    Source,
    built_from,
    is_held,
    roles_of,
)
from okpverify.usercode.signatures import signature_of

Mode: TypeAlias = Literal["run", "whole", "step", "field"]
"""What a call is about: no items, all of them, or one; or the making of an item."""
_PER_LAYOUT, _IN_ALL = 24, 160
_SAME = {"units": "capacity", "used_units": "used", "remaining_units": "remaining", "falling_fares": "fares"}
_SAME |= dict.fromkeys(CLASS_ROLES, "fare_index")


class Slot(NamedTuple):
    name: str
    default: Any = Parameter.empty
    annotation: str = ""
    by_position: bool = True
    shared: str = ""
    """In the constructor of one argument's class, this names the other argument that the slot gets."""

    @property
    def required(self) -> bool:
        return self.default is Parameter.empty


class Filling(NamedTuple):
    """One way to fill one or more slots. A slot that keeps its default has no field."""

    cost: float = 0.0
    fields: Fields = ()
    capacity: Fraction | None = None
    """The capacity that the code is told, or has as a default."""
    weak: tuple[tuple[str, str, float], ...] = ()
    """The name, the role and the cost of each role that probes have to confirm."""
    defaults: tuple[tuple[str, str, Any], ...] = ()
    """The name, the role and the default of each role that replaces a default."""

    def joined(self, other: "Filling") -> "Filling":
        return Filling(
            self.cost + other.cost,
            self.fields + other.fields,
            self.capacity or other.capacity,
            self.weak + other.weak,
            self.defaults + other.defaults,
        )


def cheapest(fillings: Iterable[Filling]) -> list[Filling]:
    """Keeps a few for each way to pass the items, so that a wrong way cannot crowd out the right one."""
    found, counts = [], Counter[tuple[Source, ...]]()
    for filling in sorted(fillings, key=lambda filling: filling.cost):
        layout = tuple(s for _, s in filling.fields if not isinstance(s, str) and roles_of(s) & VALUE_ROLES)
        counts[layout] += 1
        if counts[layout] <= (_PER_LAYOUT if len(counts) < 4 else 6) or not layout:
            found.append(filling)
            if len(found) == _IN_ALL:
                break
    return found


def slots_of(function: Any, unbound: bool = False) -> tuple[list[Slot], bool]:
    """The named parameters, and whether it takes any others. `**kwargs` leads on to a base class's."""
    signatures = [signature_of(partial(function, None) if unbound else function)]
    inits = [vars(base).get("__init__") for base in getattr(function, "__mro__", ())]
    signatures += [signature_of(partial(init, None)) for init in inits if inspect.isfunction(init)][1:]
    if [parameter.kind.name for parameter in signatures[0].parameters.values()] == [
        "VAR_POSITIONAL",
        "VAR_KEYWORD",
    ]:
        # A decorator that does not say what it wraps.
        closed = inspect.getclosurevars(function).nonlocals.values() if inspect.isfunction(function) else ()
        if wrapped := next(filter(inspect.isfunction, closed), None):
            return slots_of(wrapped, unbound)
    fixed = function.keywords if isinstance(function, partial) else {}
    named: dict[str, Slot] = {}
    for depth, signature in enumerate(signatures):
        for name, p in signature.parameters.items():
            if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL) and name not in fixed:
                # The subclass may supply a base's argument itself, so none of those is demanded.
                hint = "" if p.annotation is p.empty else str(p.annotation)
                positional = not depth and p.kind is not p.KEYWORD_ONLY
                named.setdefault(name, Slot(name, None if depth else p.default, hint, positional))
        if all(p.kind is not p.VAR_KEYWORD for p in signature.parameters.values()):
            return list(named.values()), False
    return list(named.values()), True


def repeats(fields: Fields, more: Fields) -> bool:
    def given(fields: Fields) -> set[str]:
        roles = {role for _, source in fields for role in roles_of(source) if not _may_recur(role, source)}
        return {_SAME.get(role, role) for role in roles} - {"index", "name"}

    return bool(given(fields) & given(more))


def _may_recur(role: str, source: Source) -> bool:
    """An object that keeps the state may be built from settings that the code gets as well."""
    is_made = isinstance(source, Built) and source.form == "class" and is_held(source)
    return is_made and (role in RUN_ROLES or role.startswith((HELD, *PARAMETER)))


def lacks_a_part(filling: Filling) -> bool:
    """Whether an argument is built from another that is no bundle, or is itself built from one."""
    bundles = {name for name, source in filling.fields if is_held(source) and not built_from(source)}
    return any(built_from(source) - bundles for _, source in filling.fields)


def mixes_orders(roles: set[str]) -> bool:
    """Whether it lists the fares in one order, and numbers them in the other."""
    ordered = roles & {"fares", "falling_fares", *CLASS_ROLES}
    return len({role.startswith("falling") for role in ordered}) > 1


def mixes_ends(filling: Filling) -> bool:
    """Whether it pairs one end of the range with an end of the interval, or with a default."""
    fields, doubtful = filling.fields, {name for name, role, _ in filling.weak if role in ("L", "U")}
    if len(doubtful & {name for name, *_ in filling.defaults}) == 1:
        return True
    ends = {source for _, source in fields if source in ("L", "U", "lower", "upper", "prediction")}
    if ends <= dict(fields).keys():
        return False
    return ends - {"prediction"} in ({"L", "upper"}, {"lower", "U"}) or ends - {"L", "U"} == {
        "lower",
        "prediction",
    }
