"""Where the items may go in: the function itself, or a method of what a class or a factory makes."""

import inspect
from collections.abc import Sequence
from functools import partial
from types import CodeType
from typing import Any, NamedTuple

from okpverify.usercode.conventions.calls.fillings import Slot, slots_of
from okpverify.usercode.conventions.clues.survey import insists_on
from okpverify.usercode.conventions.clues.vocabulary import meanings, method_rank
from okpverify.usercode.origin import is_own


class Method(NamedTuple):
    name: str
    slots: Sequence[Slot]
    function: Any = None
    takes_any: bool = False


class Entry(NamedTuple):
    """Where the items go in."""

    call: Method | None
    start: Method | None = None
    others: Sequence[Method] = ()
    """The player's other methods."""

    @property
    def slots(self) -> list[Slot]:
        return [slot for method in (self.start, self.call) if method for slot in method.slots]


def method_of(name: str, function: Any, unbound: bool = False) -> Method:
    try:
        slots, takes_any = slots_of(function, unbound)
    except (TypeError, ValueError):
        slots, takes_any = [], False  # compiled code need not have a signature
    if name == "offer" and not slots:
        code = getattr(function, "__code__", None)
        slots = [Slot("value"), Slot("weight")] if not code or code.co_flags & inspect.CO_VARARGS else []
    return Method(name, slots, function, takes_any)


def entries_of(start: Method, player: Any, only: str | None) -> list[Entry]:
    """The methods of a class, or of what a factory made, that may decide. Their helpers come last."""
    if inspect.isgenerator(player):
        return [Entry(Method("send", [Slot("item")]), start, [Method("__next__", [])])]
    if inspect.isroutine(player) or isinstance(player, partial):
        return [Entry(method_of("", player), start)]
    kind = player if isinstance(player, type) else type(player)
    own = [name for base in kind.__mro__[:-1] if is_own(base) for name in vars(base)]
    methods = []
    for name in dict.fromkeys([*own, *getattr(player, "__dict__", ()), "offer", only or "offer"]):
        static = inspect.getattr_static(player, name, None)
        if (callable(static) or isinstance(static, classmethod)) and not isinstance(static, type):
            unbound = isinstance(player, type) and not isinstance(static, staticmethod | classmethod)
            methods.append(method_of(name, getattr(player, name), unbound))
    ranks = {m.name: rank for m in methods if (rank := method_rank(m.name)) is not None or m.name == only}
    chosen = [m for m in methods if m.name == only or (only is None and m.name in ranks)]
    chosen = [m for m in chosen if m.name == "offer" or insists_on(m.function) not in ranks] or chosen
    callers = [m for m in chosen if _has_items(m, start)] or [m for m in chosen if m.slots]
    called = {name for m in callers for name in mentions(m.function) - {m.name}}
    chosen.sort(key=lambda m: (m.name != "offer", m.name in called, ranks[m.name] or 0))
    entries = [Entry(method, start, [m for m in methods if m is not method]) for method in chosen]
    return entries if only else [*entries, Entry(None, start)]


def _has_items(*methods: Method) -> bool:
    return any(meanings(s.name).keys() & {"item", "value", "total"} for m in methods for s in m.slots)


def mentions(function: Any) -> set[str]:
    codes, names = [getattr(inspect.unwrap(function), "__code__", None)], set[str]()
    while codes:
        if isinstance(code := codes.pop(), CodeType):
            names.update(code.co_names)
            codes += code.co_consts
    return names
