"""Terms at one point, in 80 digits, where a difference that rounding explains is 0. No proof rests on it."""

from collections.abc import Mapping
from decimal import ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeVar

from flint import arb, ctx

from ...kernel.nodes import Node, node, simplified
from ...kernel.terms import Formula, Term
from ...symbolic.evaluator import PLAIN, Arithmetic, Evaluator

_DIGITS, _NOISE = Context(prec=80, Emax=10**6, Emin=-(10**6)), 58
Expression = TypeVar("Expression", Term, Formula)
add, times, over = _DIGITS.add, _DIGITS.multiply, _DIGITS.divide


def decimal(number: Fraction | float | Decimal) -> Decimal:
    return over(number.numerator, number.denominator) if isinstance(number, Fraction) else Decimal(number)


def _sum(a: Decimal, b: Decimal) -> Decimal:
    total = add(a, b)
    return Decimal(0) if a and total.adjusted() < a.adjusted() - _NOISE else total


def minus(a: Decimal, b: Decimal) -> Decimal:
    return _sum(a, b.copy_negate())


@lru_cache(maxsize=20_000)
def _in_balls(name: str, x: Decimal) -> Decimal:
    saved, ctx.prec = ctx.prec, 280
    try:
        ball = getattr(arb(str(x)), name)()
        return _DIGITS.create_decimal(ball.mid().str(80, radius=False)) if ball.is_finite() else Decimal(0)
    finally:
        ctx.prec = saved


DECIMALS: Arithmetic = {
    **PLAIN,
    "+": _sum,
    "-": minus,
    "*": times,
    "/": lambda a, b: over(a, b) if b else b,
    "<": lambda a, b: minus(a, b) < 0,
    "=": lambda a, b: not minus(a, b),
    "const": decimal,
    "var": lambda _: Decimal(0),
    "ln": lambda x: _in_balls("log", x) if minus(x, Decimal(1)) else Decimal(0),
    "exp": lambda x: _in_balls("exp", max(Decimal(-5000), min(x, Decimal(5000)))),
    "W": lambda x: _in_balls("lambertw", x),
    "floor": lambda x: x.to_integral_value(ROUND_FLOOR),
}
"""What is undefined is 0, and so is a variable that is given no value."""


class Moment:
    """Values for some variables, or for any terms, and all that follows from them."""

    def __init__(self, given: Mapping[Node, Any], arithmetic: Arithmetic = DECIMALS) -> None:
        self.given, self.arithmetic = given, arithmetic
        self._evaluator = Evaluator(arithmetic, dict(given))
        self._resolved: dict[Node, tuple[Node, dict[Node, bool]]] = {}

    def __call__(self, expression: Term | Formula | Node) -> Any:
        return self._evaluator.value(expression if isinstance(expression, Node) else expression.node)

    def changed(self, more: Mapping[Node, Any]) -> "Moment":
        return Moment({**self.given, **more})

    def resolved(self, graph: Node) -> tuple[Node, dict[Node, bool]]:
        """Returns the term with each choice made as it is here, and the tests that made them."""
        if graph not in self._resolved:
            if graph.op == "ite":
                outcome = bool(self(graph.args[0]))
                made, tests = self.resolved(graph.args[1 if outcome else 2])
                tests = {graph.args[0]: outcome, **tests}
            else:
                parts = list(map(self.resolved, graph.args))
                tests = {test: outcome for _, own in parts for test, outcome in own.items()}
                made = rebuilt(graph, [part for part, _ in parts]) if tests else graph
            self._resolved[graph] = made, tests
        return self._resolved[graph]

    def reasons(self, *roots: Node) -> dict[Node, list[Node]]:
        """Returns the comparisons, free of choices, that settle these terms and formulas here.

        Each comes with the comparisons that it was made from.
        """
        found: dict[Node, list[Node]] = {}
        waiting, seen = list(roots), set(roots)
        for graph in waiting:
            if graph.op in ("and", "or"):
                deciding = [part for part in graph.args if self(part) == (graph.op == "or")]
                more = deciding[:1] or list(graph.args)
            elif graph.op == "not":
                more = list(graph.args)
            else:
                made, tests = self.resolved(graph)
                more = list(tests)
                if graph.op in ("<", "="):
                    found.setdefault(made, []).append(graph)
            waiting += [part for part in dict.fromkeys(more) if part not in seen]
            seen.update(more)
        return found


def rebuilt(graph: Node, parts: list[Node]) -> Node:
    return node("apply", *parts, label=graph.label) if graph.op == "apply" else simplified(graph.op, *parts)


def thinned(expression: Expression, moments: list[Moment]) -> Expression:
    """Makes the choices that go the same way at all these moments."""
    done: dict[tuple[Node, tuple[int, ...]], Node] = {}

    def made(graph: Node, among: tuple[int, ...]) -> Node:
        if graph.args and (graph, among) not in done:
            if graph.op == "ite":
                test, *sides = graph.args
                groups = [tuple(at for at in among if moments[at](test) == side) for side in (True, False)]
                parts = [made(side, group) for side, group in zip(sides, groups, strict=True) if group]
                done[graph, among] = simplified("ite", made(test, among), *parts) if parts[1:] else parts[0]
            else:
                done[graph, among] = rebuilt(graph, [made(part, among) for part in graph.args])
        return done.get((graph, among), graph)

    return type(expression)(made(expression.node, tuple(range(len(moments)))))
