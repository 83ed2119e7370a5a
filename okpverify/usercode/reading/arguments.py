"""A reading's calls as Python functions. They are compiled from text, since they run once for every item."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from types import CodeType, SimpleNamespace
from typing import Any

from okpverify.usercode.origin import GENERATED
from okpverify.usercode.reading.value import (
    ITEM_ROLES,
    RUN_ROLES,
    STEP_ROLES,
    Built,
    Call,
    Each,
    Source,
    is_held,
    roles_of,
)

_EXPRESSIONS = ITEM_ROLES | STEP_ROLES | RUN_ROLES
_COLUMNS = {"value": "run.values", "weight": "run.weights", "total": "run.totals"}
_ROWS = "index, (value, weight, total) in enumerate(zip(run.values, run.weights, run.totals))"


class Predictor:
    """Gives the prediction however it is asked: by a call, or by a method of any name."""

    def __init__(self, prediction: Any) -> None:
        self._prediction = prediction

    def __call__(self, *_: Any, **__: Any) -> Any:
        return self._prediction

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return self


def place_of(value: Any, fares: Sequence[Any]) -> int:
    """The position of a value among the rising fares."""
    return next((at for at, fare in enumerate(fares[:-1]) if value <= fare), len(fares) - 1)


def _array(entries: list[Any]) -> Any:
    import numpy

    return numpy.array(entries)


def _frame(entries: list[Any]) -> Any:
    import pandas  # type: ignore

    if not entries or isinstance(entries[0], dict | SimpleNamespace):
        return pandas.DataFrame([getattr(entry, "__dict__", entry) for entry in entries])
    return pandas.Series(entries)


CONTAINERS: dict[str, Callable[[list[Any]], Any]] = {
    "list": list,
    "array": _array,
    "iterator": iter,
    "dict": lambda entries: dict(enumerate(entries)),
    "frame": _frame,
}
_HELPERS = {
    "Predictor": Predictor,
    "place_of": place_of,
    "array": _array,
    "SimpleNamespace": SimpleNamespace,
    "first_day": datetime.datetime(2001, 1, 1),
    "one_day": datetime.timedelta(days=1),
}


def expression(source: Source) -> str:
    if isinstance(source, Each):
        if isinstance(source.entry, str) and source.entry in _COLUMNS:
            return f"container({_COLUMNS[source.entry]})"
        return f"container(run.listing([{expression(source.entry)} for {_ROWS}]))"
    if isinstance(source, Built):
        parts = [(name, expression(part)) for name, part in source.fields]
        if source.form == "tuple":
            return "(" + "".join(f"{text}, " for _, text in parts) + ")"
        if source.form in ("list", "array"):
            return f"{source.form}([{parts[0][1]}])"
        if source.form == "class":
            return f"classes[{source.maker!r}]({', '.join(f'{name}={text}' for name, text in parts)})"
        mapping = "{" + ", ".join(f"{name!r}: {text}" for name, text in parts) + "}"
        return mapping if source.form == "dict" else f"SimpleNamespace(**{mapping})"
    kind, _, name = source.partition(":")
    named = {"param": f"told[{name!r}]", "complement": f"1 - told[{name!r}]", "held": f"run.held[{name!r}]"}
    return named.get(kind) or _EXPRESSIONS[source]


def call_text(callee: str, call: Call, stepwise: bool) -> str:
    arguments = []
    for position, (name, source) in enumerate(call.fields):
        text = f"run.held[{name!r}]" if is_held(source) else expression(source)
        arguments.append(text if position < call.positional else f"{name}={text}")
    if call.is_open:
        arguments.append(f"**told_but({[name for name, _ in call.fields]})")
    text = f"{callee}{call.suffix}({', '.join(arguments)})"
    if not stepwise:
        return f"def call(run): return {text}"
    roles = set().union(*(roles_of(source) for _, source in call.fields))
    setup = "total = value * weight; " if "total" in roles else ""
    if "index" in text:
        setup += "index = run.index; "
    return f"def call(run, value, weight, amount=None): {setup}return {text}"


def source_text(source: Source) -> str:
    return f"def call(run): return {expression(source)}"


def compiled(text: str, names: Mapping[str, Any]) -> Callable[..., Any]:
    namespace = {**_HELPERS, **names}
    exec(_code(text), namespace)
    return namespace["call"]


@lru_cache(maxsize=512)
def _code(text: str) -> CodeType:
    return compile(text, GENERATED, "exec")
