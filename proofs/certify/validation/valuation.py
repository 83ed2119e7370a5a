"""The values of forms at one point, in floats, with an estimate of what rounding may do to them."""

import math
from collections.abc import Container, Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from ..interpreter.data.forms import Factor, Form, Monomial, Test

Point: TypeAlias = dict[str, float]
"""The variables by name. One that is left out is 0."""
Condition: TypeAlias = tuple[Test, bool]
_TIE, _CLOSE, _NOISE = 1e-14, 1e-10, 1e-13


class Value(NamedTuple):
    number: float
    size: float
    """The rounding error is at most a small multiple of this times the precision of a float."""


class Valuation:
    def __init__(self, point: Point, whole: Container[str], intended: Iterable[Condition] = ()) -> None:
        """A test that floats cannot decide has its `intended` outcome, or else counts as a tie."""
        self.point, self._whole, self._intended = point, whole, dict(intended)
        self._known: dict[Factor, Value] = {}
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
                self.guesses += number != 0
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
                part, spread = self._known.get(factor) or self._factor(factor)
                if power < 0:
                    part, spread = (1 / part, spread / part / part) if part else (math.nan, math.inf)
                for _ in range(abs(power)):
                    number, size = number * part, max(size * abs(part), abs(number) * spread)
            total, error = total + number, error + size
        return Value(total, error)

    def _counts(self, form: Form) -> bool:
        """Whether it only adds and subtracts whole numbers, which the real code does without rounding."""
        return all(size.is_integer() and is_count(parts, self._whole) for parts, size in _in_floats(form))

    def _factor(self, factor: Factor) -> Value:
        first = factor.args[0]
        if factor.op == "var":
            x = self.point.get(first, 0.0)
            made = Value(x, abs(x))
        elif factor.op == "if":
            made = self.of(factor.args[1 if self.holds(first) else 2])
        else:
            made = self._applied(factor.op, *self.of(first))
        self._known[factor] = made
        return made

    def _applied(self, op: str, x: float, size: float) -> Value:
        if op == "sum":
            return Value(x, size)
        if op == "ln" and x > 0:
            return Value(math.log(x), abs(math.log(x)) + size / x)
        if op == "exp" and x < 709:
            return Value(math.exp(x), math.exp(x) * (1 + size))
        if op == "floor" and math.isfinite(x):
            if abs(x - round(x)) <= _CLOSE * size:
                self.close_calls += 1
            whole = math.floor(x + _TIE * size)
            return Value(whole, abs(whole))
        return Value(math.nan, math.inf)

    def meets_any(self, faults: Mapping[str, Form]) -> bool:
        return any(self.of(fault).number for fault in faults.values())


def is_count(monomial: Monomial, whole: Container[str]) -> bool:
    """Whether it is a product of variables that are whole numbers."""
    return all(factor.op == "var" and factor.args[0] in whole and power > 0 for factor, power in monomial)


@lru_cache(maxsize=4096)
def _in_floats(form: Form) -> list[tuple[Monomial, float]]:
    limit = Fraction(10**308)
    return [(monomial, float(max(-limit, min(limit, size)))) for monomial, size in form.terms.items()]
