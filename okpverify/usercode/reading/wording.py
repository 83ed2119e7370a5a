"""A reading in words."""

import re

from okpverify.model.notation import spelled
from okpverify.problems.problem import Problem, Sense
from okpverify.usercode.reading.shapes import CURRENT, LENGTH, SHAPES, TOTALS
from okpverify.usercode.reading.value import CLASS_ROLES, Built, Call, Each, Path, Reading, Source

_WORDS = {"value": "unit value", "total": "total profit", "units": "capacity", "spread": "U/L"}
_WORDS |= {role: role.replace("_", " ") for role in ("switching_cost", "falling_fares", *CLASS_ROLES)}
_COSTS = {"profit": "cost", "revenue": "cost", "sale": "purchase"}
_KEYS = {"index": "indices", "number": "numbers, from 1,"}


def _source_words(source: Source) -> str:
    if isinstance(source, Each):
        return (
            f"{_source_words(source.entry)}s"
            if isinstance(source.entry, str) and source.entry not in CLASS_ROLES
            else f"[{_source_words(source.entry)}]"
        )
    if isinstance(source, Built):
        if source.form == "tuple":
            return f"({', '.join(_source_words(part) for _, part in source.fields)})"
        if source.form in ("list", "array"):
            return f"[{_source_words(source.fields[0][1])}]"
        fields = ", ".join(_field_words(*field) for field in source.fields)
        return f"{{{fields}}}" if source.form == "dict" else f"{source.maker or 'object'}({fields})"
    kind, _, name = source.partition(":")
    return f"1 - {name}" if kind == "complement" else name or _WORDS.get(kind, kind)


def _field_words(name: str, source: Source) -> str:
    words = _source_words(source)
    return name if name == words else f"{name}={words}"


def _call_words(call: Call) -> str:
    return f"{call.suffix}({', '.join(_field_words(*field) for field in call.fields)})"


def call_words(reading: Reading, name: str) -> str:
    calls = [_call_words(call) for call in (reading.start, reading.call) if call]
    words = name + "".join(calls)
    words += f" after {_call_words(reading.prepare)}" if reading.prepare else ""
    words += f" and then {_call_words(reading.commit)}" if reading.commit else ""
    words = words if "weight" in reading.roles else words.replace("unit value", "price")
    return words + "".join(f", with the global {_field_words(*field)}" for field in reading.constants)


def path_words(path: Path) -> str:
    steps = [step for step in path[1:] if step not in (LENGTH, CURRENT)]
    inner = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in steps)
    if path[0] == "local":
        return f"its variable {inner[1:]}"
    return ("result" if path[0] == "return" else str(path[0])) + inner


def reading_words(reading: Reading, name: str, problem: Problem) -> str:
    result = reading.result
    if result.shape in TOTALS:
        meaning = TOTALS[result.shape]
    elif result.field is None:
        meaning = f"the {_KEYS[result.key]} of the items taken" if result.key in _KEYS else "the items taken"
        meaning += ", one unit of each" if result.shape == "ones" else ""
    else:
        meaning = SHAPES[result.shape].words + ("" if reading.stepwise else ", for each item")
        meaning += f" (in {path_words(('entry', *result.field))})" if result.field else ""
    if problem.sense is Sense.MINIMISE:
        meaning = re.sub("|".join(_COSTS), lambda word: _COSTS[word[0]], meaning)
    where = "it returns" if result.path == ("return",) else f"{path_words(result.path)} is"
    return f"{call_words(reading, name)}; capacity {spelled(reading.capacity)}; {where} {meaning}."
