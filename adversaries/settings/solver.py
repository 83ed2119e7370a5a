"""Asking z3 for a point of a domain in which sampling found none."""

from fractions import Fraction
from functools import partial, reduce
from typing import Any

from okpverify.evidence.surveys import is_met
from okpverify.model.errors import InputError
from okpverify.problems.domain import Domain, Point

_MILLISECONDS = 5000


def solved(domain: Domain) -> Point:
    """Returns a point that meets the hypotheses, or raises InputError.

    It knows only a few true facts about `ln` and its like. So z3's "no" is right, and its point is checked.
    """
    import z3

    solver = z3.Solver()
    solver.set("timeout", _MILLISECONDS)

    def unknown(facts: Any, x: Any) -> Any:
        solver.add(*facts(x, y := z3.FreshReal()))
        return y

    functions = {
        "ln": partial(unknown, lambda x, y: (x > 0, y <= x - 1, x * y >= x - 1)),
        "exp": partial(unknown, lambda x, y: (y > 0, y >= 1 + x, y * (1 - x) <= 1)),
        "sqrt": partial(unknown, lambda x, y: (y >= 0, y * y == x)),
        "W": partial(unknown, lambda x, y: (y >= -1, y * (1 + y) <= x, (y > 0) == (x > 0))),
        "min": lambda *terms: reduce(lambda a, b: z3.If(a < b, a, b), terms),
        "max": lambda *terms: reduce(lambda a, b: z3.If(a < b, b, a), terms),
    }
    symbols, comparisons = (
        {name: z3.Real(name) for name in domain.symbols},
        [*domain.implied, *domain.comparisons],
    )
    solver.add(
        *(one(domain.variables(symbols), lambda x: z3.RealVal(str(x)), functions) for one in comparisons)
    )
    answer, hypotheses = solver.check(), " and ".join(domain.texts)
    if answer == z3.unsat:
        implied = (f"{one.left.text} {one.relation} {one.right.text}" for one in domain.implied)
        given = f" (every setting has {', '.join(implied)})" if domain.implied else ""
        raise InputError(f"--for-all: no setting meets {hypotheses}{given}")
    if answer == z3.sat:
        values = {
            name: solver.model().eval(symbol, model_completion=True) for name, symbol in symbols.items()
        }
        point: dict[str, Fraction] = {
            name: (value.approx(30) if z3.is_algebraic_value(value) else value).as_fraction()
            for name, value in values.items()
        }
        if all(is_met(one, domain.variables(point)) for one in comparisons):
            return point
    raise InputError(f"--for-all: no setting was found that meets {hypotheses}; there may be none")
