"""What the code takes from its module rather than from an argument: the capacity, the length, the range."""

import math
from fractions import Fraction

from okpverify.model.notation import exact
from okpverify.usercode.conventions import weights
from okpverify.usercode.conventions.calls.fillings import Filling, Slot
from okpverify.usercode.conventions.calls.slots import Slots
from okpverify.usercode.conventions.clues.dialects import meanings_in
from okpverify.usercode.conventions.clues.vocabulary import meanings
from okpverify.usercode.conventions.weights import WEAK
from okpverify.usercode.missing import Missing
from okpverify.usercode.reading.value import Fields

LEAST_UNNAMED = 5
"""A capacity that is closer to 1, and is not a named constant, is more likely a slip than another unit."""


def globals_to_set(slots: Slots) -> Fields:
    """The globals that only an experiment would have set, those that --arg names, and the deadline."""
    survey, found = slots.survey, Filling()
    for name, part in sorted(survey.globals.items()):
        is_pinned = slots.overrides.args.get(name, "default") not in ("capacity", "default")
        if part is None or isinstance(part, Missing) or (is_pinned and isinstance(part, int | float)):
            options = [o for o in slots.options(Slot(name), "run", (), depth=2) if o.cost < WEAK]
            found = found.joined(min(options, key=lambda option: option.cost, default=Filling()))
    counts = [name for name in lengths(slots) if name in survey.compared and "n" in meanings(name)]
    return found.fields + tuple((name, "n") for name in counts[:1] if slots.setting.problem.has_deadline)


def lengths(slots: Slots) -> list[str]:
    """The globals that may be the number of items."""
    survey = slots.survey
    counts = [name for name, part in sorted(survey.globals.items()) if type(part) is int and part > 1]
    return [n for n in counts if n not in slots.overrides.args and (n in survey.ranged or "n" in meanings(n))]


def named_capacities(slots: Slots, is_told_fill: bool) -> list[tuple[float, Fraction]]:
    """The capacities that the code's constants suggest, and 1, each with its cost."""
    survey, found = slots.survey, dict[Fraction, float]()
    if pinned := [name for name, role in slots.overrides.args.items() if role == "capacity"]:
        for name, number in survey.constants + survey.assigned + survey.module_numbers():
            if name in pinned and number > 0:
                return [(0.0, exact(number))]
    if units := slots.setting.units:
        return _units_or_shares(units, slots, is_told_fill)
    for name, number in survey.constants + survey.assigned:
        cost = meanings(name).get("capacity", math.inf)
        least = 2 if (name, number) in survey.constants else LEAST_UNNAMED
        if cost < weights.VERY_RARE and (least <= number < 1e15 or (0 < number <= 0.5 and not cost)):
            found[exact(number)] = min(cost, found.get(exact(number), cost))
    limits = [number for name, number in survey.constants if name in survey.limits] + list(survey.limits)
    for number in limits:
        if type(number) in (int, float) and LEAST_UNNAMED <= number < 1e15:
            found[exact(number)] = min(weights.SECONDARY, found.get(exact(number), math.inf))
    if is_told_fill:
        # Told how full it is, it keeps to whatever capacity is assumed, so no probe would overfill.
        others = [number for name, number in survey.constants if not meanings(name).keys() & {"L", "U", "n"}]
        found = {exact(number): WEAK for number in others if LEAST_UNNAMED <= number < 1e15} | found
    best = sorted((cost, size) for size, cost in found.items())[:3]
    is_named = best and best[0][0] < weights.UNCOMMON
    return [(weights.AGAINST_THE_TEXT if is_named else 0.0, Fraction(1)), *best]


def _units_or_shares(units: Fraction, slots: Slots, is_told_fill: bool) -> list[tuple[float, Fraction]]:
    """Code that is not told the number of units has it as a constant, or else works in shares of them."""
    survey, setting = slots.survey, slots.setting
    named = (name for name, number in survey.constants + survey.assigned if math.isclose(number, units))
    is_named = any(meanings_in(setting, name).keys() & {"capacity", "remaining"} for name in named)
    if units == 1 or is_named or (is_told_fill and setting.integral):
        return [(0.0, units)]
    numbers = {*survey.literals, *(number for _, number in survey.constants)}
    is_written = is_told_fill or units in numbers or not numbers  # Its text may be missing.
    return [(0.0 if is_written else weights.NO_CLUE, units), (weights.SECONDARY, Fraction(1))]


def unnamed_capacities(slots: Slots) -> list[Fraction]:
    """Every number in the code that might be a capacity, for when no name says so."""
    numbers = {
        *slots.survey.literals - slots.survey.counted,
        *(number for _, number in slots.survey.constants),
    }
    return [exact(number) for number in sorted(numbers) if 2 * LEAST_UNNAMED <= number < 1e9][:10]
