"""The ways in which a class or a function might be called, likeliest first."""

import inspect
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import product
from types import CodeType
from typing import Any, NamedTuple

from okpverify.model.notation import exact
from okpverify.usercode.loading.missing import Missing
from okpverify.usercode.origin import is_own
from okpverify.usercode.reading.value import Call, Each, Fields, Reading, has_lists, named_roles, roles_of
from okpverify.usercode.recognising.slots import OWN_NAMES, Filling, Mode, Slot, Slots, cheapest, slots_of
from okpverify.usercode.recognising.vocabulary import COMMITTING, PREPARING, WEAK, meanings, method_rank

MAX_PROPOSALS = 250
_PREDICTED = {"prediction", "predictor", "lower", "upper", "interval"}
_OWN_LISTS = {("values", Each("value")), ("values", Each("total")), ("weights", Each("weight"))}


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


class Proposal(NamedTuple):
    filling: Filling
    reading: Reading
    is_native: bool
    """Whether the call is the one that okpverify's own convention makes."""

    def costing(self, cost: float, **changes: Any) -> "Proposal":
        filling = self.filling._replace(cost=self.filling.cost + cost)
        return self._replace(filling=filling, reading=replace(self.reading, **changes))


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
    for name in dict.fromkeys([*own, *getattr(player, "__dict__", ()), "offer", *[only] * bool(only)]):
        static = inspect.getattr_static(player, str(name), None)
        if callable(static) or isinstance(static, classmethod):
            unbound = isinstance(player, type) and not isinstance(static, staticmethod | classmethod)
            methods += [method_of(str(name), getattr(player, str(name)), unbound)] * (
                not isinstance(static, type)
            )
    ranks = {m.name: rank for m in methods if (rank := method_rank(m.name)) is not None or m.name == only}
    chosen = [m for m in methods if m.name == only or (only is None and m.name in ranks)]
    called = {name for m in chosen if _has_items(m, start) for name in _mentions(m.function) - {m.name}}
    chosen.sort(key=lambda m: (m.name != "offer", m.name in called, ranks[m.name] or 0))
    entries = [Entry(method, start, [m for m in methods if m is not method]) for method in chosen]
    return entries if only else [*entries, Entry(None, start)]


def _has_items(*methods: Method) -> bool:
    return any(meanings(s.name).keys() & {"item", "value", "total"} for m in methods for s in m.slots)


def _mentions(function: Any) -> set[str]:
    codes, names = [getattr(inspect.unwrap(function), "__code__", None)], set[str]()
    while codes:
        if isinstance(code := codes.pop(), CodeType):
            names.update(code.co_names)
            codes += code.co_consts
    return names


def proposals(entry: Entry, slots: Slots) -> list[Proposal]:
    found = [
        variant
        for stepwise in ((False, True) if entry.call and entry.call.slots else (False,))
        for proposal in _calls(entry, slots, stepwise)
        for variant in _variants(proposal, entry, slots)
    ]
    found.sort(key=lambda proposal: proposal.filling.cost)
    first = {proposal.reading: proposal for proposal in reversed(found)}
    found = [proposal for proposal in found if first[proposal.reading] is proposal]
    return found[:MAX_PROPOSALS] + [proposal for proposal in found[MAX_PROPOSALS:] if proposal.is_native][:1]


def _calls(entry: Entry, slots: Slots, stepwise: bool) -> Iterator[Proposal]:
    setting, (call, start, _) = slots.setting, entry
    modes: tuple[Mode, Mode] = ("run", "step") if stepwise else ("whole", "whole")
    starts = slots.fillings(start.slots, modes[0]) if start else [Filling()]
    calls = slots.fillings(call.slots, modes[1]) if call else [Filling()]
    if call and call.name == "offer" and stepwise and len(call.slots) >= 2:
        calls += _by_place(call, slots)
    parts = {}
    for first, second in product(starts[:40], calls):
        filling = first.joined(second)
        roles = {role for _, role in named_roles(filling.fields)}
        twice = all(any(has_lists(source) for _, source in part.fields) for part in (first, second))
        if slots.delivers(roles) and not twice and ("total" in roles or not slots.overrides.expects_totals):
            ignored = bool(setting.predicted and not roles & _PREDICTED)
            filling = filling._replace(cost=filling.cost + 2 * ignored)
            parts[id(filling)] = filling, first, second
    for filling in cheapest(filling for filling, *_ in parts.values()):
        _, first, second = parts[id(filling)]
        reading = Reading(
            call and call_of(call, second, slots), stepwise, start and call_of(start, first, slots)
        )
        is_native = _is_native(reading, slots)
        size = None if is_native else filling.capacity
        yield Proposal(filling, replace(reading, capacity=size or Fraction(1)), is_native)


def _by_place(offer: Method, slots: Slots) -> list[Filling]:
    """Whatever `offer` calls them, it may get the value and then the weight."""
    first, second, *rest = offer.slots
    if any(slot.required for slot in rest) or {first.name, second.name} & slots.overrides.args.keys():
        return []
    role = "total" if slots.overrides.expects_totals else "value"
    backward = meanings(first.name).get("weight", 1) < WEAK or meanings(second.name).get(role, 1) < WEAK
    return [] if backward else [Filling(0.5, ((first.name, role), (second.name, "weight")))]


def call_of(method: Method, filling: Filling, slots: Slots) -> Call:
    fields, named = filling.fields, dict(filling.fields)
    leading = [slot.by_position and slot.name in named for slot in method.slots]
    # Keywords that the code passes on blindly would only make it fail.
    is_open = (
        method.takes_any
        and not method.name
        and all(n in (*OWN_NAMES, "values", "weights", *slots.setting.params) for n in named)
    )
    return Call(method.name, fields, [*leading, False].index(False), is_open)


def _is_native(reading: Reading, slots: Slots) -> bool:
    if reading.call is None or ("total" in reading.roles) != slots.overrides.expects_totals:
        return False
    told: Fields = reading.call.fields
    if reading.stepwise:
        if reading.call.method != "offer" or {s for _, s in told} - {"value", "total"} != {"weight"}:
            return False
        told = reading.start.fields if reading.start else ()
    elif reading.start or len(set(told) & _OWN_LISTS) != 2:
        return False
    return all(
        source == f"param:{name}"
        or (name in OWN_NAMES and source in (name, "units"))
        or (name, source) in _OWN_LISTS
        for name, source in told
    )


def _variants(proposal: Proposal, entry: Entry, slots: Slots) -> Iterator[Proposal]:
    """With the module's constants, and with calls before and after the one that decides."""
    unset = _unset_globals(slots)
    proposal = proposal.costing(0, constants=unset.fields)
    told = proposal.reading.roles & {"capacity", "units"}
    for (cost, capacity), (more, length) in product(
        [(0.0, proposal.reading.capacity)] if told else _capacities(slots), _lengths(slots)
    ):
        sized = proposal.costing(cost + more, capacity=capacity, constants=unset.fields + length)
        sized = sized._replace(is_native=sized.is_native and capacity == 1 and not sized.reading.constants)
        for prepared in _prepared(sized, entry, slots):
            yield prepared
            for method in entry.others if prepared.reading.stepwise else ():
                if (
                    COMMITTING.match(method.name)
                    and entry.call
                    and method.name not in _mentions(entry.call.function)
                ):
                    amounts = [s.name for s in method.slots if s.name in ("amount", "x", "taken", "quantity")]
                    rest = [slot for slot in method.slots if slot.name not in amounts[:1]]
                    for filling in slots.fillings(rest, "step")[:2]:
                        fields = filling.fields + tuple((name, "amount") for name in amounts[:1])
                        yield prepared.costing(1.5 + filling.cost, commit=Call(method.name, fields))._replace(
                            is_native=False
                        )


def _prepared(proposal: Proposal, entry: Entry, slots: Slots) -> Iterator[Proposal]:
    primed = any(method.name == "__next__" for method in entry.others)
    yield proposal.costing(0, prepare=Call("__next__")) if primed else proposal
    for method in entry.others:
        if PREPARING.match(method.name) and (method.slots or not method.name.startswith("set_")):
            for filling in slots.fillings(method.slots, "run")[:1]:
                told = {role for _, source in filling.fields for role in roles_of(source)}
                news = bool(
                    slots.setting.predicted and told & _PREDICTED and not proposal.reading.roles & _PREDICTED
                )
                if not filling.weak:
                    prepared = proposal.costing(0.6 - 2 * news, prepare=call_of(method, filling, slots))
                    yield prepared._replace(is_native=False)


def _unset_globals(slots: Slots) -> Filling:
    """Those that only an experiment would have set, and those that --arg names."""
    pinned = {name for name, role in slots.overrides.args.items() if role not in ("capacity", "default")}
    names = [
        name
        for name, part in sorted(slots.survey.globals.items())
        if (name in pinned and isinstance(part, int | float)) or part is None or isinstance(part, Missing)
    ]
    found = Filling()
    for name in names:
        options = [o for o in slots.options(Slot(name), "run", (), depth=2) if o.cost < WEAK]
        found = found.joined(min(options, key=lambda option: option.cost, default=Filling()))
    return found


def _capacities(slots: Slots) -> list[tuple[float, Fraction]]:
    """A literal that is close to 1 is more likely a slip than another unit."""
    survey, found = slots.survey, dict[Fraction, float]()
    for least, named in ((2, survey.constants), (5, survey.assigned)):
        for name, number in named:
            cost = meanings(name).get("capacity", 9) if slots.overrides.args.get(name) != "capacity" else -9
            if (
                cost <= 1
                and 0 < number < 1e15
                and (number >= least or cost < 0 or (not cost and number <= 0.5))
            ):
                found[exact(number)] = min(cost, found.get(exact(number), cost))
    best = sorted((cost, size) for size, cost in found.items())[:3]
    if best and best[0][0] < 0:
        return [(0.0, best[0][1])]
    return [(0.5 * bool(best and best[0][0] < 0.5), Fraction(1)), *best]


def _lengths(slots: Slots) -> list[tuple[float, Fields]]:
    survey = slots.survey
    counts = [name for name, part in sorted(survey.globals.items()) if type(part) is int and part > 1]
    counts = [
        n for n in counts if n not in slots.overrides.args and (n in survey.ranged or "n" in meanings(n))
    ]
    # A trader that knows the last day has to be told it. Other code is first tried as it stands.
    kept, set_ = (
        (0.5, 0.0) if slots.setting.trading and any("n" in meanings(n) for n in counts) else (0.0, 0.5)
    )
    return [(kept, ()), *((set_ + 0.6 * ("n" not in meanings(name)), ((name, "n"),)) for name in counts[:3])]


def unnamed_capacities(slots: Slots) -> list[Fraction]:
    """Every number in the code that might be a capacity, for when no name says so."""
    survey = slots.survey
    numbers = {*survey.literals, *(number for _, number in survey.constants)}
    return [exact(number) for number in sorted(numbers) if 10 <= number < 1e9][:10]
