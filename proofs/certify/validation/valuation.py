"""The values of forms at one point, in floats, with an estimate of what rounding may do to them."""

import math
from collections.abc import Container, Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

from okpverify.model.bound import lambert_w

from ...symbolic.evaluator import Arithmetic, Evaluator
from ..interpreter.data.forms import Form, Monomial, Test

Point: TypeAlias = dict[str, float]
"""The variables by name. One that is left out is 0."""
Condition: TypeAlias = tuple[Test, bool]
_TIE, _CLOSE, _NOISE = 1e-14, 1e-10, 1e-13


class Value(NamedTuple):
    number: float
    size: float
    """The rounding error is at most a small multiple of this times the precision of a float."""


_UNDEFINED = Value(math.nan, math.inf)
_ESTIMATES: Arithmetic = {
    "sum": lambda x: x,
    "ln": lambda x: (
        Value(y := math.log(x.number), abs(y) + x.size / x.number) if x.number > 0 else _UNDEFINED
    ),
    "W": lambda x: (
        Value(y := lambert_w(x.number), abs(y) + x.size / (1 + abs(x.number)))
        if -0.3678 < x.number < math.inf
        else _UNDEFINED
    ),
    "exp": lambda x: Value(y := math.exp(x.number), y * (1 + x.size)) if x.number < 709 else _UNDEFINED,
}


class Valuation(Evaluator):
    def __init__(self, point: Point, whole: Container[str], intended: Iterable[Condition] = ()) -> None:
        """A test that floats cannot decide has its `intended` outcome, or else counts as a tie."""
        super().__init__(_ESTIMATES, {})
        self.point, self._whole, self._intended = point, whole, dict(intended)
        self.decided: dict[Test, bool] = {}
        self.close_calls = 0
        """How many tests rounding might have decided the other way in the real code."""
        self.guesses = 0
        """How many of those were taken for a tie, though they are none in floats."""
        # The code may add and then subtract any number of its state, which leaves no trace in a form.
        self._noise = _NOISE * max([1.0, *(abs(x) for name, x in point.items() if name not in whole)])

    def holds(self, test: Test) -> bool:
        if test not in self.decided:
            number, size = self.of(test.form)
            is_exact = self._counts(test.form)
            if not (is_exact or abs(number) > _CLOSE * size + self._noise):
                self.close_calls += 1
            if not is_exact and abs(number) <= _TIE * size:
                self.decided[test] = self._intended.get(test, test.is_equation)
                if number:
                    self.guesses += 1
            else:
                self.decided[test] = number == 0 if test.is_equation else number < 0
        return self.decided[test]

    def is_near(self, real: float, expected: Value) -> bool:
        if not math.isfinite(expected.size):
            self.close_calls += 1
            return False
        return abs(real - expected.number) <= _CLOSE * expected.size + self._noise

    def of(self, form: Form) -> Value:
        total = error = 0.0
        for monomial, number in _in_floats(form):
            size = abs(number)
            for factor, power in monomial:
                part, spread = self.known.get(factor) or self.value(factor)
                if power < 0:
                    part, spread = (1 / part, spread / part / part) if part else (math.nan, math.inf)
                for _ in range(abs(power)):
                    number, size = number * part, max(size * abs(part), abs(number) * spread)
            total, error = total + number, error + size
        return Value(total, error)

    def _counts(self, form: Form) -> bool:
        """Tells whether it only adds and subtracts whole numbers, which the real code does exactly."""
        return all(size.is_integer() and is_count(parts, self._whole) for parts, size in _in_floats(form))

    def other(self, graph: Any) -> Any:
        if graph.op == "var":
            return Value(x := self.point.get(graph.args[0], 0.0), abs(x))
        if graph.op == "within":
            return Value(0.0, abs(self._reach(graph.args[0])) / _CLOSE)
        if graph.op == "floor":
            return self._floor(*self.of(graph.args[0]))
        return bool(self.holds(graph)) if graph.op == "test" else self.of(graph)

    def _reach(self, form: Form) -> float:
        """A solver's answer may be this far off. The tests in that figure are none of the code's."""
        return Valuation(self.point, self._whole).of(form).number

    def _floor(self, x: float, size: float) -> Value:
        if not math.isfinite(x):
            return _UNDEFINED
        if abs(x - round(x)) <= _CLOSE * size:
            self.close_calls += 1
        return Value(whole := math.floor(x + _TIE * size), abs(whole))

    def meets_any(self, faults: Mapping[str, Form]) -> bool:
        return any(self.of(fault).number for fault in faults.values())


def is_count(monomial: Monomial, whole: Container[str]) -> bool:
    """Tells whether it is a product of variables that are whole numbers."""
    return all(factor.op == "var" and factor.args[0] in whole and power > 0 for factor, power in monomial)


@lru_cache(maxsize=4096)
def _in_floats(form: Form) -> list[tuple[Monomial, float]]:
    limit = Fraction(10**308)
    return [(monomial, float(max(-limit, min(limit, size)))) for monomial, size in form.terms.items()]
