"""Quick questions to z3 during the search for a derivation. The kernel's own obligations decide it later."""

import time
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from okpverify.execution import interrupts

from ....kernel.nodes import Node
from ...step import OutOfTimeError
from ..moments import decimal

_ENGINES: list[tuple[str, dict[str, Any]]] = [
    ("qfnra-nlsat", {}),
    *(("qfnra-nlsat", {"variable_ordering_strategy": strategy}) for strategy in (4, 3)),
    ("smt", {}),
    ("qfnra-nlsat", {"reorder": False}),
    ("qfnra-nlsat", {"variable_ordering_strategy": 5}),
]
_TURNS = (0.1, 0.5, 2.0)


class Texts:
    """Writes formulas as SMT-LIB, with a name of its own for each term that `is_unknown`."""

    def __init__(self, is_unknown: Callable[[Node], bool], deadline: float) -> None:
        import z3

        self._is_unknown, self._deadline, self._context = is_unknown, deadline, z3.Context()
        self._texts: dict[Node, tuple[str, frozenset[Node]]] = {}
        self._constants: dict[str, Any] = {}

    def unknowns(self, graph: Node) -> frozenset[Node]:
        return self._written(graph)[1]

    def _written(self, graph: Node) -> tuple[str, frozenset[Node]]:
        if graph not in self._texts:
            if graph.op == "var" or self._is_unknown(graph):
                made = f"x{len(self._texts)}", frozenset([graph])
            elif graph.op == "const":
                size = f"(/ {abs(graph.label.numerator)}.0 {graph.label.denominator}.0)"
                made = f"(- {size})" if graph.label < 0 else size, frozenset()
            else:
                texts, inner = zip(*map(self._written, graph.args), strict=True) if graph.args else ((), ())
                made = f"({graph.op} {' '.join(texts)})" if texts else graph.op, frozenset().union(*inner)
            self._texts[graph] = made
        return self._texts[graph]

    def _constant(self, name: str) -> Any:
        import z3

        if name not in self._constants:
            self._constants[name] = (z3.Real if name[0] == "x" else z3.Bool)(name, self._context)
        return self._constants[name]

    def ask(self, formulas: Sequence[Node], is_linear: bool = False) -> dict[Node, Any] | list[int] | None:
        """Returns a model, or the places of some formulas that contradict each other, or None."""
        import z3

        named = {self._written(one)[0]: one for graph in formulas for one in self.unknowns(graph)}
        named = dict(sorted(named.items(), key=lambda pair: int(pair[0][1:])))
        lines = [f"(declare-const {name} Real)" for name in named]
        lines += [f"(assert (< 0.0 {name}))" for name, graph in named.items() if graph.op == "exp"]
        marks = [] if is_linear else [f"k{at}" for at in range(len(formulas))]
        for at, graph in enumerate(formulas):
            text = self._written(graph)[0]
            lines.append(
                f"(declare-const k{at} Bool)(assert (=> k{at} {text}))" if marks else f"(assert {text})"
            )
        for engine, options, seconds in self._turns(is_linear):
            solver = z3.With(z3.Tactic(engine, self._context), **options).solver()
            solver.set(timeout=max(1, int(1000 * seconds)), ctrl_c=False, unsat_core=not is_linear)
            solver.from_string("\n".join(lines))
            answer = solver.check(*map(self._constant, marks))
            if answer == z3.unsat:
                return sorted(int(one.decl().name()[1:]) for one in solver.unsat_core()) if marks else []
            if answer == z3.sat:
                model, read = solver.model(), _fraction if is_linear else _decimal
                return {graph: read(model.eval(self._constant(name), True)) for name, graph in named.items()}
        return None

    def _turns(self, is_linear: bool) -> Iterable[tuple[str, dict[str, Any], float]]:
        turns = [(*engine, seconds) for seconds in _TURNS for engine in _ENGINES]
        for engine, options, seconds in [("smt", {}, 60.0)] if is_linear else turns:
            if interrupts.requested():
                raise KeyboardInterrupt
            if (left := self._deadline - time.monotonic()) <= 0:
                raise OutOfTimeError
            yield engine, options, min(left, seconds)


def _fraction(value: Any) -> Fraction:
    return Fraction(value.as_string())


def _decimal(value: Any) -> Decimal:
    return decimal(_fraction(value.approx(75) if hasattr(value, "approx") else value))
