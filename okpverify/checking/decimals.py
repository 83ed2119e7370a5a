"""The value of a kernel term in long decimals, worked out with none of the shipped number helpers."""

import math
from collections.abc import Callable, Mapping
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from functools import lru_cache
from typing import Any

from okpverify.proofs import kernel, symbolic

_DIGITS, _NOISE = Context(prec=90), Decimal("1e-80")


@lru_cache(maxsize=1000)
def _ln(x: Decimal) -> Decimal:
    return x.ln(_DIGITS) if x > 0 else Decimal(0)


def _rounded(given: Any) -> Any:
    if isinstance(given, tuple):
        return tuple(map(_rounded, given))
    return _DIGITS.divide(*given.as_integer_ratio())


_DECIMALS: symbolic.evaluator.Arithmetic = {
    **symbolic.evaluator.PLAIN,
    "const": _rounded,
    "ln": _ln,
    "ceil": lambda x: Decimal(math.ceil(x - _NOISE)),
    "nil": tuple,
    "snoc": lambda items, *entry: (*items, entry),
}


class Decimals:
    """Lists are tuples of tuples. `functions` interprets the arbitrary functions; any other is False."""

    def __init__(self, functions: Mapping[str, Callable[..., Any]] = {}) -> None:
        self.arithmetic = {**functions, **_DECIMALS}
        self._steps: dict[Any, _Scope] = {}

    def __call__(self, expression: kernel.terms.Symbolic, **values: Any) -> Any:
        """A number comes back as a float."""
        found = self.precisely(expression, **values)
        return float(found) if isinstance(found, Fraction) else found

    def precisely(self, expression: kernel.terms.Symbolic, /, **values: Any) -> Any:
        """A number comes back as a Fraction, with 90 digits less what the rounding of each step has cost."""
        with localcontext(_DIGITS):
            found = _Scope(self, {}, values).value(expression.node)
        return Fraction(found) if isinstance(found, Decimal) else found

    def call(self, definition: Any, index: int, items: tuple[Any, ...], *arguments: Any) -> Any:
        _, further, start, step = definition.cases[index]
        key = id(definition), further, items, arguments
        if (scope := self._steps.get(key)) is None:
            given = (items[:-1], *items[-1], *arguments) if items else arguments
            known = dict(zip(reversed((*definition.formals, *further)), reversed(given), strict=False))
            shorter = items[:-1], *arguments[: len(arguments) - len(further)]
            scope = self._steps[key] = _Scope(self, known, {}, definition, shorter)
        return scope.value(step if items else start)


class _Scope(symbolic.evaluator.Evaluator):
    def __init__(
        self, owner: Decimals, known: dict[Any, Any], named: Any, definition: Any = None, shorter: Any = ()
    ) -> None:
        """Within a step of a definition, `shorter` holds its list and parameters one entry earlier."""
        super().__init__(owner.arithmetic, known)
        self._owner, self._named, self._definition, self._shorter = owner, named, definition, shorter

    def other(self, graph: Any) -> Any:
        args = [self.value(part) for part in graph.args]
        if graph.op == "call":
            return self._owner.call(*graph.label, *args)
        if graph.op == "apply" and isinstance(graph.label, str):
            return False
        if self._definition is None:
            return _rounded(self._named[graph.label])
        keys = [case[0] for case in self._definition.cases]
        index = graph.label if graph.op == "apply" else keys.index(graph)
        return self._owner.call(self._definition, index, *self._shorter, *args)
