"""The parts of what the code returns or keeps, and what each of them might mean."""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from enum import Enum
from fractions import Fraction
from numbers import Number
from types import SimpleNamespace
from typing import Any

from okpverify.problems.setting import Setting
from okpverify.usercode.conventions import weights
from okpverify.usercode.conventions.clues.vocabulary import suggested_shapes
from okpverify.usercode.conventions.weights import INDIRECT, LESS_USUAL, RARE, UNCOMMON, VERY_RARE, WEAK
from okpverify.usercode.origin import is_own
from okpverify.usercode.reading.shapes import CURRENT, LENGTH, SHAPES, is_flag
from okpverify.usercode.reading.value import Path, Result

_MAX_PARTS, _FEW = 24, 6
_NUMBERS = {"amounts": 0.0, "fractions": LESS_USUAL, "gains": WEAK, "shares": RARE, "rest": VERY_RARE}
_RUNNING = {"used": UNCOMMON, "remaining": UNCOMMON, "fill": UNCOMMON, "earned": RARE, "count": RARE}
_TOTALS = {"profit": INDIRECT, "weight": INDIRECT + VERY_RARE}
_CLOSED_TOTALS = {"profit": INDIRECT, "revenue": INDIRECT, "price": INDIRECT + LESS_USUAL}
"""Where a deadline forces the last trade, a total may include it, and the weight says nothing."""


def is_scalar(part: Any) -> bool:
    return part is None or isinstance(part, Number | str | Enum) or getattr(part, "shape", None) == ()


def is_number(part: Any) -> bool:
    return is_scalar(part) and hasattr(part, "__float__") and not is_flag(part) and not isinstance(part, str)


def is_list(part: Any) -> bool:
    listed = isinstance(part, list | tuple | set | frozenset | deque | Mapping | range)
    return listed or (hasattr(type(part), "tolist") and hasattr(part, "__len__") and not is_scalar(part))


def parts(whole: Any, path: Path, depth: int = 3) -> Iterator[tuple[Path, Any]]:
    """The whole, and all that a short path leads to. A long list is not looked into."""
    yield path, whole
    if depth and not is_scalar(whole):
        for step, part in list(_steps(whole))[:_MAX_PARTS]:
            yield from parts(part, (*path, step), depth - 1)


def _steps(whole: Any) -> Iterator[tuple[str | int, Any]]:
    if isinstance(whole, Mapping) or type(whole).__name__ == "DataFrame":
        yield from ((key, whole[key]) for key in whole if isinstance(key, str) and not key.isdecimal())
    elif isinstance(whole, tuple) and hasattr(whole, "_fields"):
        yield from zip(whole._fields, whole, strict=True)
    elif isinstance(whole, tuple | list) and len(whole) <= _FEW:
        # A short list of records, such as the items taken, is not a handful of results.
        is_records = isinstance(whole, list) and not any(
            is_number(part) or isinstance(part, list) for part in whole
        )
        yield from enumerate(whole) if not is_records else ()
    elif isinstance(whole, SimpleNamespace) or is_own(type(whole)):
        kinds = [kind for kind in type(whole).__mro__ if is_own(kind)]
        computed = [name for kind in kinds for name, part in vars(kind).items() if hasattr(part, "__set__")]
        for name in dict.fromkeys([*getattr(whole, "__dict__", ()), *computed]):
            with suppress(Exception):
                yield from [] if name.startswith("__") else [(name, getattr(whole, name))]


def step_row(roots: Mapping[str, Any], index: int) -> dict[Path, Any]:
    """All that could tell what was taken of this item."""
    row: dict[Path, Any] = {}
    for root, whole in roots.items():
        for path, part in parts(whole, (root,), depth=2):
            if root != "return" and any(isinstance(step, int) for step in path):
                continue
            if is_scalar(part) or path == ("return",):
                row[path] = part
            elif (root != "return" and isinstance(part, list | set | dict | deque)) or hasattr(
                type(part), "tolist"
            ):
                row[*path, LENGTH] = len(part)
                if isinstance(part, Sequence) or hasattr(part, "shape"):
                    entry = part[index] if index < len(part) else None
                    row |= {inner: x for inner, x in parts(entry, (*path, CURRENT), 1) if is_scalar(x)}
    return row


def _counts_units(setting: Setting, capacity: Fraction) -> bool:
    """Whether a yes may be for one of the code's units, where a step could trade more."""
    problem = setting.problem
    return problem.weight is not None and capacity * problem.weight > problem.capacity


def _shapes(answers: Sequence[Any], setting: Setting, capacity: Fraction) -> dict[str, float]:
    """What one answer for each item may mean."""
    given = [answer for answer in answers if answer is not None]
    yes, bare_prices = 0.0 if setting.integral else weights.ALL_OR_NOTHING, setting.problem.weight is not None
    # Code that counts several units does not mean all of them by one yes.
    stop = {"stop": yes + weights.SECONDARY} if bare_prices and not (setting.units and capacity > 1) else {}
    stop |= {"ones": yes + LESS_USUAL} if _counts_units(setting, capacity) else {}
    if not given:
        return {}
    if all(is_flag(answer) or isinstance(answer, str | Enum) for answer in given):
        return {"flags": yes, **stop}
    if not all(is_number(answer) or is_flag(answer) for answer in given):
        return {"present": RARE} if len(given) < len(answers) else {}
    shapes = _NUMBERS | _RUNNING
    if all(hasattr(answer, "__index__") for answer in given):
        shapes = _NUMBERS | {"count": _RUNNING["count"]}
    if all(hasattr(answer, "__index__") and answer in (0, 1) for answer in given):
        shapes |= {"flags": yes + weights.NEARLY_PLAIN, **stop}
    if len(given) < len(answers):
        shapes["present"] = VERY_RARE
    applies = {"shares": capacity != 1, "fill": capacity != 1, "rest": bare_prices}
    return {shape: cost for shape, cost in shapes.items() if applies.get(shape, True)}


def step_results(
    rows: Sequence[Mapping[Path, Any]], setting: Setting, capacity: Fraction
) -> Iterator[tuple[float, Result]]:
    answers_too = any(isinstance(row[("return",)], float) and row[("return",)] for row in rows)
    bare_prices = setting.problem.weight is not None
    for path in dict.fromkeys(path for row in rows for path in row):
        column = [row.get(path) for row in rows]
        kept = path[0] != "return"
        if kept and all(answer == column[0] for answer in column) and not (bare_prices and column[0]):
            continue
        for shape, cost in _shapes(column, setting, capacity).items():
            running = SHAPES[shape].running
            if (shape == "count") != (path[-1] == LENGTH) or (
                kept and shape in ("present", "stop") and not bare_prices
            ):
                continue
            if kept:
                cost += 2 * INDIRECT if answers_too else INDIRECT
            if kept and not running and CURRENT not in path:
                cost += RARE
            if running and path == ("return",):
                cost += VERY_RARE
            yield cost, Result(shape, path)


def whole_results(
    roots: Mapping[str, Any], count: int, setting: Setting, capacity: Fraction
) -> Iterator[tuple[float, Result]]:
    for root, whole in roots.items():
        for path, part in parts(whole, (root,)):
            kept = 0.0 if root == "return" else INDIRECT
            if is_number(part):
                totals = _CLOSED_TOTALS if setting.problem.has_deadline else _TOTALS
                is_whole, bare_prices = hasattr(part, "__index__"), setting.problem.weight is not None
                if bare_prices or not is_whole:
                    yield from ((cost + kept, Result(shape, path)) for shape, cost in totals.items())
                if root == "return" and not is_whole:
                    yield INDIRECT + RARE, Result("ratio", path)
                if bare_prices and is_whole:
                    yield WEAK + kept, Result("flags", path, None, "index", (LENGTH,))
                    yield WEAK + UNCOMMON + kept, Result("flags", path, None, "number", (LENGTH,))
            elif isinstance(part, str) and len(part) == count and set(part) <= {"0", "1"}:
                yield kept, Result("flags", path)
            elif is_list(part) and len(part) and type(part).__name__ != "DataFrame":
                yield from ((c + kept, r) for c, r in _list_results(path, part, count, setting, capacity))


def _list_results(
    path: Path, listed: Any, count: int, setting: Setting, capacity: Fraction
) -> Iterator[tuple[float, Result]]:
    is_mapping = isinstance(listed, Mapping)
    entries = (
        list(listed.items()) if is_mapping else listed.tolist() if hasattr(listed, "tolist") else list(listed)
    )
    rows = [dict(parts(entry, (), depth=2)) for entry in entries[: 2 * count]]
    columns = {
        field: [row.get(field) for row in rows] for field in {field: 0 for row in rows for field in row}
    }
    answers = {field: _shapes(column, setting, capacity) for field, column in columns.items()}
    # A pair of figures is not a list that ended early.
    if not (
        is_mapping
        or isinstance(listed, set | frozenset)
        or (isinstance(listed, tuple) and len(listed) < count)
    ):
        for field, shapes in answers.items():
            early = weights.SHORT_LIST if len(entries) < count else 0.0
            yield from (
                (cost + early, Result(shape, path, field))
                for shape, cost in shapes.items()
                if shape != "count"
            )
    needless = UNCOMMON if setting.integral else 0.0  # A whole item needs no amount beside its key.
    for key_field, column in columns.items():
        numbered = all(
            (hasattr(key, "__index__") and is_number(key)) or str(key).isdecimal() for key in column
        )
        index = weights.NEARLY_PLAIN if key_field in ((), (0,)) else weights.SECONDARY
        keys: dict[Any, float] = {"index": index, "number": WEAK} if numbered else {"item": weights.SECONDARY}
        for key, cost in keys.items():
            others = {field: shapes for field, shapes in answers.items() if field != key_field and shapes}
            yes = weights.ALL_OR_NOTHING if others and not setting.integral else 0.0
            yield cost + yes, Result("flags", path, None, key, key_field)
            if _counts_units(setting, capacity):
                yield cost + yes + LESS_USUAL, Result("ones", path, None, key, key_field)
            for field, shapes in others.items():
                for shape, more in shapes.items():
                    if not SHAPES[shape].running and shape not in ("rest", "stop"):
                        yield cost + more + needless, Result(shape, path, field, key, key_field)


def name_of(path: Path, returned_names: Mapping[Any, str]) -> str:
    """The name that the code has for that part, if it has one."""
    steps = [step for step in path if step not in (LENGTH, CURRENT)]
    if len(steps) > 1 and isinstance(steps[-1], str):
        return steps[-1]
    return returned_names.get(tuple(steps[1:]), "")


def name_cost(result: Result, returned_names: Mapping[Any, str]) -> float:
    """What the code's own name for that part of its result says for or against this shape."""
    name = name_of((*result.path, *(result.field or ())), returned_names)
    if not name or (shapes := suggested_shapes(name)) is None:
        return 0.0
    if not shapes or (shapes == ["ratio"] and result.shape != "ratio"):
        return weights.CONTRARY_NAME
    if result.field is None:
        return 0.0
    return -weights.NAMED_RESULT if result.shape in shapes else weights.NAMED_RESULT
