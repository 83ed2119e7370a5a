"""Pointing out where the code's own numbers disagree with the setting."""

import math
from collections.abc import Iterator
from numbers import Real
from typing import Any

from okpverify.model.notation import spelled
from okpverify.usercode.conventions.calls.fillings import Filling
from okpverify.usercode.conventions.calls.slots import Slots
from okpverify.usercode.conventions.clues.dialects import meanings_in
from okpverify.usercode.conventions.clues.vocabulary import may_mean
from okpverify.usercode.conventions.complaints import SUPPLIED_BY
from okpverify.usercode.conventions.weights import SECONDARY
from okpverify.usercode.reading.value import Reading, named_roles, needs_of


def depends_on_capacity(reading: Reading) -> str:
    name = next(name for name, role in named_roles(reading.fields) if role in ("capacity", "units"))
    return (
        f"Warning: it acts differently at capacity 1 and at {reading.capacity}, which is the one "
        f"checked. Give --param {name}=C for another."
    )


def disagreements(reading: Reading, filling: Filling, slots: Slots) -> Iterator[str]:
    """Warns of replaced defaults, of constants that differ from the setting, and of totals for `offer`."""
    survey, setting = slots.survey, slots.setting
    is_offer = reading.call and reading.call.method == "offer"
    if is_offer and survey.divides and "total" in reading.roles and not slots.overrides.expects_totals:
        yield "It divides the value by the weight, so it gets total profits, as with --expects-totals."
    told = {role: given for role, given in setting.variables().items() if role in ("L", "U", "prediction")}
    replaced = [
        f"{name}={default:g}"
        for name, role, default in filling.defaults
        if role in ("L", "U") and role in told and _differs(default, told[role])
    ]
    if replaced:
        noun = "defaults" if len(replaced) > 1 else "default"
        yield f"Warning: --range replaces its {noun} {', '.join(replaced)}."
    yield from _about_the_trade(reading, slots)
    passed = needs_of(reading.roles)
    for role, given in told.items():
        fixed = [
            f"{name} = {number:g}"
            for name, number in dict.fromkeys([*survey.constants, *survey.assigned, *survey.defaults])
            if may_mean(name, role, SECONDARY) and number > 0 and _differs(number, given)
        ]
        if fixed and role not in passed:
            flag = SUPPLIED_BY[role].split()[0]
            yield (
                f"Warning: the code has {', '.join(fixed)}, but {flag} gives {role} = {spelled(given)}, "
                "which it is not told."
            )


def _about_the_trade(reading: Reading, slots: Slots) -> Iterator[str]:
    survey, setting, passed = slots.survey, slots.setting, dict(named_roles(reading.fields))
    for option, roles in (("units", ("units", "capacity")), *((x, (x,)) for x in ("rate", "switching_cost"))):
        flag, given = "--" + option.replace("_", "-"), getattr(setting, option)
        if not given:
            continue
        for name, number in dict.fromkeys(survey.defaults):
            if passed.get(name) in roles and number and _differs(number, given):
                yield f"Warning: {flag} replaces its default {name}={number:g}."
        for name, number in dict.fromkeys(survey.constants if option not in reading.roles else ()):
            is_named = meanings_in(setting, name).get(option) == 0 and len(name) > 1
            if is_named and _differs(number, given) and reading.capacity == setting.problem.capacity:
                yield f"Warning: the code has {name} = {number:g}, but {flag} gives {spelled(given)}."


def _differs(number: Any, given: Any) -> bool:
    return isinstance(number, Real) and not math.isclose(number, given)
