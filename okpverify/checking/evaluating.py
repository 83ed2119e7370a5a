"""The value of a kernel term in floats, worked out with none of the shipped number helpers."""

import math
import operator
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from okpverify.proofs import kernel

_STRICT: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda a, b: a / b if b else 0.0,
    "<": operator.lt,
    "=": operator.eq,
    "not": operator.not_,
    "true": lambda: True,
    "false": lambda: False,
    "ln": lambda x: math.log(x) if x > 0 else 0.0,
    "ceil": math.ceil,
    "nil": tuple,
    "snoc": lambda items, *entry: (*items, entry),
}


def _rounded(given: Any) -> Any:
    return tuple(map(_rounded, given)) if isinstance(given, tuple) else float(given)


class Evaluator:
    """Lists are tuples of tuples. `functions` interprets the arbitrary functions; any other is False."""

    def __init__(self, functions: Mapping[str, Callable[..., Any]] = {}) -> None:
        self._functions = functions
        self._steps: dict[Any, Callable[[Any], Any]] = {}

    def __call__(self, symbolic: kernel.terms.Symbolic, **values: Any) -> Any:
        values = {name: _rounded(given) for name, given in values.items()}
        return self._scope(lambda graph, args: values[graph.label])(symbolic.node)

    def _scope(self, lookup: Callable[[Any, tuple[Any, ...]], Any]) -> Callable[[Any], Any]:
        @cache
        def value(graph: Any) -> Any:
            if graph.op == "ite":
                return value(graph.args[1 if value(graph.args[0]) else 2])
            if graph.op in ("and", "or"):
                return (all if graph.op == "and" else any)(map(value, graph.args))
            args = tuple(map(value, graph.args))
            if graph.op == "call":
                return self._call(*graph.label, *args)
            if graph.op == "apply" and isinstance(graph.label, str):
                return self._functions.get(graph.label, lambda *_: False)(*args)
            if graph.op in ("var", "apply"):
                return lookup(graph, args)
            return float(graph.label) if graph.op == "const" else _STRICT[graph.op](*args)

        return value

    def _call(self, definition: Any, index: int, items: tuple[Any, ...], *arguments: Any) -> Any:
        _, further, start, step = definition.cases[index]
        key = id(definition), further, items, arguments
        if key not in self._steps:
            given = (items[:-1], *items[-1], *arguments) if items else arguments
            names = dict(zip(reversed((*definition.formals, *further)), reversed(given), strict=False))
            parameters, keys = (
                arguments[: len(arguments) - len(further)],
                [case[0] for case in definition.cases],
            )

            def lookup(graph: Any, args: tuple[Any, ...]) -> Any:
                if graph in names:
                    return names[graph]
                other = graph.label if graph.op == "apply" else keys.index(graph)
                return self._call(definition, other, items[:-1], *parameters, *args)

            self._steps[key] = self._scope(lookup)
        return self._steps[key](step if items else start)
