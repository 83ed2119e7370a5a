"""Signs in the code that a theorem under a reading would be about another program."""

import math
from dataclasses import replace
from typing import Any

from okpverify.model.notation import spelled
from okpverify.usercode.conventions.answers.results import is_list, name_of
from okpverify.usercode.conventions.answers.trials import Candidate
from okpverify.usercode.conventions.calls.constants import LEAST_UNNAMED
from okpverify.usercode.conventions.calls.entries import Entry
from okpverify.usercode.conventions.calls.slots import Slots
from okpverify.usercode.conventions.clues.overrides import returns_of
from okpverify.usercode.conventions.clues.vocabulary import meanings, suggested_shapes
from okpverify.usercode.conventions.weights import UNKNOWN_WORD
from okpverify.usercode.reading.value import TOTALS, Reading, named_roles
from okpverify.usercode.reading.wording import path_words

_SAME_UNITS = 3


def other_capacity(reading: Reading, entry: Entry, slots: Slots) -> tuple[str | None, bool]:
    """A clause if another number is named as the capacity at least as plainly as the one that was read.

    With it comes whether the two are so close that they must be in the same units.
    """
    survey, passed = slots.survey, dict(named_roles(reading.fields))
    if "capacity" in slots.overrides.args.values() or slots.setting.units:
        return None, False
    own_slots = [slot for method in (entry.start, entry.call) if method for slot in method.slots]
    numbers = [(s.name, s.default) for s in own_slots if s.name not in passed]
    numbers += [*survey.constants, *survey.assigned]
    if reading.capacity != 1:
        # The rest of its file may be about other things, or name the capacity of an experiment.
        numbers += [(name, x) for name, x in survey.module_numbers() if _is_close(x, reading)]
    numbers = [(name, x) for name, x in numbers if type(x) in (int, float) and 0 < x < math.inf]
    told = [name for name, role in passed.items() if role in ("capacity", "units")]
    own = [name for name, number in numbers if math.isclose(number, reading.capacity)]
    # A name with one unknown word, such as `truck_capacity`, still says that it is a capacity.
    if any(_as_capacity(name) <= UNKNOWN_WORD for name in told):
        return None, False
    plainest = min([UNKNOWN_WORD if reading.capacity != 1 else 0, *map(_as_capacity, own)])
    others = [
        (name, number)
        for name, number in numbers
        if name not in own
        and name not in told
        and _as_capacity(name) <= plainest
        # Beside a capacity that is named as plainly, a budget is likely to be a part of it.
        and (_as_capacity(name) < plainest or "capacit" in name.lower())
        # A lone letter is as often a ratio or a constant of the analysis.
        and (len(name) > 1 or (number == int(number) and number >= LEAST_UNNAMED and not own))
    ]
    if not others:
        return None, False
    name, number = min(others, key=lambda other: abs(math.log(other[1] / reading.capacity)))
    confirm = f", or --arg {own[0]}=capacity to confirm it" if own else ""
    return (
        f"the code has {name} = {number:g}, but it was read with a capacity of {spelled(reading.capacity)}; "
        f"give --arg {name}=capacity to hold it to {number:g}{confirm}"
    ), _is_close(number, reading)


def _is_close(number: float, reading: Reading) -> bool:
    return reading.capacity / _SAME_UNITS <= number <= reading.capacity * _SAME_UNITS


def _as_capacity(name: str) -> float:
    """The cost of that meaning, unless the name has a plainer one."""
    costs = meanings(name)
    return costs["capacity"] if costs and costs.get("capacity") == min(costs.values()) else math.inf


def other_decisions(candidate: Candidate) -> str | None:
    """A clause if a returned part is named as the decisions, and no way to read it gives those judged."""
    trial, result = candidate.trial, candidate.reading.result
    if trial.bench.overrides.returns or (result.path[0] == "return" and result.shape not in TOTALS):
        return None
    readings = list(trial.returned_lists(candidate))
    agreeing = {reading.result.path for reading, is_same in readings if is_same}
    for other in (reading.result for reading, _ in readings if reading.result.path not in agreeing):
        shapes = suggested_shapes(name_of(other.path, trial.bench.returned_names)) or []
        listed: Any = trial.first.rows[0].get(other.path)
        is_whole = other.key or (is_list(listed) and len(listed) == len(trial.probe.values))
        is_read = len(trial.amounts("mixed", replace(candidate.reading, result=other))) == len(
            trial.probe.values
        )
        if shapes[:1] in (["flags"], ["amounts"]) and is_list(listed) and is_whole and is_read:
            return (
                f"the decisions in {path_words(other.path)} do not add up to the total that is judged; "
                f"give --returns {returns_of(other)} to judge them instead"
            )
    return None
