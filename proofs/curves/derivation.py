"""A derivation: labelled sympy steps that end in a formula, which is then compared with a published one."""

from typing import Any, NamedTuple

import sympy

from .formulas import from_bound


class Derivation(NamedTuple):
    steps: list[tuple[str, Any]]
    result: Any

    def then(self, label: str, result: Any, shown: Any = None) -> "Derivation":
        return Derivation([*self.steps, (label, result if shown is None else shown)], result)

    def matches(self, published: str) -> bool:
        difference = sympy.expand_log(self.result - from_bound(published))
        return bool(sympy.expand(difference) == 0 or sympy.simplify(difference) == 0)


def only_solution(equation: Any, unknown: Any) -> Any:
    (solution,) = sympy.solve(equation, unknown)
    return solution


def as_quotient(expression: Any) -> Any:
    """Writes an expression as one fraction, without the two minus signs that sympy may leave."""
    above, below = sympy.fraction(sympy.simplify(expression))
    return -above / -below if (-above).is_positive else above / below


def limit_of(derivation: Derivation, label: str, variable: Any, point: Any) -> Derivation:
    limit = sympy.Limit(derivation.result, variable, point)
    value = sympy.expand_log(limit.doit())
    return derivation.then(label, value, sympy.Eq(limit, value, evaluate=False))
