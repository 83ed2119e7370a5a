"""The value of a kernel term in long decimals, worked out with none of the shipped number helpers."""

import math
import operator
from collections.abc import Callable, Mapping
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from okpverify.proofs import kernel

_DIGITS, _NOISE = Context(prec=90), Decimal("1e-80")


@lru_cache(maxsize=1000)
def _ln(x: Decimal) -> Decimal:
    return x.ln(_DIGITS) if x > 0 else Decimal(0)


_STRICT: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda a, b: a / b if b else Decimal(0),
    "<": operator.lt,
    "=": operator.eq,
    "not": operator.not_,
    "true": lambda: True,
    "false": lambda: False,
    "ln": _ln,
    "ceil": lambda x: Decimal(math.ceil(x - _NOISE)),
    "nil": tuple,
    "snoc": lambda items, *entry: (*items, entry),
}


class _Scope(NamedTuple):
    known: dict[Any, Any]
    """The values of the nodes so far."""
    named: dict[str, Any]
    definition: Any = None
    """Within a step of a definition: that, and its list and parameters one entry earlier."""
    shorter: tuple[Any, ...] = ()


def _rounded(given: Any) -> Any:
    if isinstance(given, tuple):
        return tuple(map(_rounded, given))
    return _DIGITS.divide(*given.as_integer_ratio())


class Evaluator:
    """Lists are tuples of tuples. `functions` interprets the arbitrary functions; any other is False."""

    def __init__(self, functions: Mapping[str, Callable[..., Any]] = {}) -> None:
        self._functions = functions
        self._steps: dict[Any, _Scope] = {}

    def __call__(self, symbolic: kernel.terms.Symbolic, **values: Any) -> Any:
        """A number comes back as a float."""
        found = self.precisely(symbolic, **values)
        return float(found) if isinstance(found, Fraction) else found

    def precisely(self, symbolic: kernel.terms.Symbolic, /, **values: Any) -> Any:
        """A number comes back as a Fraction, with 90 digits less what the rounding of each step has cost."""
        with localcontext(_DIGITS):
            found = self._value(symbolic.node, _Scope({}, values))
        return Fraction(found) if isinstance(found, Decimal) else found

    def _value(self, graph: Any, scope: _Scope) -> Any:
        if graph not in scope.known:
            scope.known[graph] = self._computed(graph, scope)
        return scope.known[graph]

    def _computed(self, graph: Any, scope: _Scope) -> Any:
        if graph.op == "const":
            return _rounded(graph.label)
        if graph.op == "ite":
            return self._value(graph.args[1 if self._value(graph.args[0], scope) else 2], scope)
        if graph.op in ("and", "or"):
            return (all if graph.op == "and" else any)(self._value(part, scope) for part in graph.args)
        args = [self._value(part, scope) for part in graph.args]
        if graph.op in _STRICT:
            return _STRICT[graph.op](*args)
        if graph.op == "call":
            return self._call(*graph.label, *args)
        if graph.op == "apply" and isinstance(graph.label, str):
            return self._functions.get(graph.label, lambda *_: False)(*args)
        if scope.definition is None:
            return _rounded(scope.named[graph.label])
        keys = [case[0] for case in scope.definition.cases]
        other = graph.label if graph.op == "apply" else keys.index(graph)
        return self._call(scope.definition, other, *scope.shorter, *args)

    def _call(self, definition: Any, index: int, items: tuple[Any, ...], *arguments: Any) -> Any:
        _, further, start, step = definition.cases[index]
        key = id(definition), further, items, arguments
        if (scope := self._steps.get(key)) is None:
            given = (items[:-1], *items[-1], *arguments) if items else arguments
            known = dict(zip(reversed((*definition.formals, *further)), reversed(given), strict=False))
            shorter = items[:-1], *arguments[: len(arguments) - len(further)]
            scope = self._steps[key] = _Scope(known, {}, definition, shorter)
        return self._value(step if items else start, scope)
