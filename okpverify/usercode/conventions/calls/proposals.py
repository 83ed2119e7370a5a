"""The ways in which a class or a function might be called, likeliest first."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import product
from typing import Any, Literal, NamedTuple

from okpverify.usercode.conventions import weights
from okpverify.usercode.conventions.calls import constants
from okpverify.usercode.conventions.calls.entries import Entry, Method, mentions
from okpverify.usercode.conventions.calls.fillings import Filling, Mode, cheapest, mixes_orders
from okpverify.usercode.conventions.calls.slots import OWN_NAMES, Slots
from okpverify.usercode.conventions.clues.vocabulary import COMMITTING, PREPARING, may_mean
from okpverify.usercode.reading.value import (
    Call,
    Each,
    Fields,
    Reading,
    as_vectors,
    has_lists,
    named_roles,
    roles_of,
)

MAX_PROPOSALS = 250
_PREDICTED = {"prediction", "predictor", "lower", "upper", "interval"}
_OWN_LISTS = {("values", Each("value")), ("values", Each("total")), ("weights", Each("weight"))}


class Proposal(NamedTuple):
    filling: Filling
    reading: Reading
    is_native: bool
    """Whether the call is the one that okpverify's own convention makes."""

    def costing(self, cost: float, **changes: Any) -> "Proposal":
        filling = self.filling._replace(cost=self.filling.cost + cost)
        return self._replace(filling=filling, reading=replace(self.reading, **changes))

    def varied(self, cost: float, **changes: Any) -> "Proposal":
        """Changes the call in a way that okpverify's own convention does not know."""
        return self.costing(cost, **changes)._replace(is_native=False)

    def closed(self) -> "Proposal | None":
        """Passes nothing to a `**kwargs`. Returns None if that changes nothing."""
        calls = {name: getattr(self.reading, name) for name in ("start", "call")}
        changed = {
            name: call._replace(is_open=False) for name, call in calls.items() if call and call.is_open
        }
        return self.varied(0, **changed) if changed else None

    def in_vectors(self, roles: set[str], form: Literal["list", "array"]) -> "Proposal":
        """Passes the numbers with these roles as vectors of length 1."""
        calls = {name: getattr(self.reading, name) for name in ("start", "prepare", "call", "commit")}
        changed = {n: c._replace(fields=as_vectors(c.fields, roles, form)) for n, c in calls.items() if c}
        return self.varied(0, **changed)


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
        is_clear = slots.delivers(roles) and not (twice or mixes_orders(roles))
        if is_clear and ("total" in roles or not slots.overrides.expects_totals):
            if setting.predicted and not roles & _PREDICTED:
                filling = filling._replace(cost=filling.cost + weights.AGAINST_THE_SETTING)
            parts[id(filling)] = filling, first, second
    for filling in cheapest(filling for filling, *_ in parts.values()):
        _, first, second = parts[id(filling)]
        reading = Reading(
            call and call_of(call, second, slots), stepwise, start and call_of(start, first, slots)
        )
        is_native = _is_native(reading, slots)
        size = None if is_native else filling.capacity
        yield Proposal(
            filling, replace(reading, capacity=size or Fraction(setting.problem.capacity)), is_native
        )


def _by_place(offer: Method, slots: Slots) -> list[Filling]:
    """Whatever `offer` calls them, it may get the value and then the weight."""
    first, second, *rest = offer.slots
    if any(slot.required for slot in rest) or {first.name, second.name} & slots.overrides.args.keys():
        return []
    role = "total" if slots.overrides.expects_totals else "value"
    backward = may_mean(first.name, "weight") or may_mean(second.name, role)
    return [] if backward else [Filling(weights.UNCOMMON, ((first.name, role), (second.name, "weight")))]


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
        or (name, source) in {*_OWN_LISTS, ("lower", "L"), ("upper", "U")}
        for name, source in told
    )


def _variants(proposal: Proposal, entry: Entry, slots: Slots) -> Iterator[Proposal]:
    """Varies a call with the module's constants, and with calls before and after the one that decides."""
    unset = constants.globals_to_set(slots)
    proposal = proposal.varied(0, constants=unset) if unset else proposal
    told = proposal.reading.roles & {"capacity", "units"}
    for cost, capacity in (
        [(0.0, proposal.reading.capacity)]
        if told
        else constants.named_capacities(slots, proposal.reading.feeds_back)
    ):
        sized = (
            proposal.costing(cost)
            if capacity == proposal.reading.capacity
            else proposal.varied(cost, capacity=capacity)
        )
        for prepared in _prepared(sized, entry, slots):
            yield prepared
            yield from _committing(prepared, entry, slots) if prepared.reading.stepwise else ()


def _committing(proposal: Proposal, entry: Entry, slots: Slots) -> Iterator[Proposal]:
    called = mentions(entry.call.function) if entry.call else set()
    for method in entry.others:
        if COMMITTING.match(method.name) and method.name not in called:
            amounts = [slot.name for slot in method.slots if slot.name in ("amount", "x", "taken")][:1]
            for filling in slots.fillings(
                [slot for slot in method.slots if slot.name not in amounts], "step"
            )[:2]:
                fields = filling.fields + tuple((name, "amount") for name in amounts)
                yield proposal.varied(weights.VERY_RARE + filling.cost, commit=Call(method.name, fields))


def _prepared(proposal: Proposal, entry: Entry, slots: Slots) -> Iterator[Proposal]:
    primed = any(method.name == "__next__" for method in entry.others)
    yield proposal.costing(0, prepare=Call("__next__")) if primed else proposal
    for method in entry.others:
        if PREPARING.match(method.name) and (method.slots or not method.name.startswith("set_")):
            for filling in slots.fillings(method.slots, "run")[:1]:
                told = {role for _, source in filling.fields for role in roles_of(source)}
                cost = weights.UNCOMMON
                if slots.setting.predicted and told & _PREDICTED and not proposal.reading.roles & _PREDICTED:
                    cost -= weights.AGAINST_THE_SETTING  # The prediction is passed after all.
                if not filling.weak:
                    yield proposal.varied(cost, prepare=call_of(method, filling, slots))
