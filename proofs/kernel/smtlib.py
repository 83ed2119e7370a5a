"""Writing formulas as SMT-LIB text, which any solver for polynomial inequalities can check.

A quotient, logarithm or exponential becomes a fresh variable. That only loses information, so `unsat`
carries over to the real functions, while a model need not.
"""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from .nodes import Node, bottom_up

_INLINE_LIMIT = 48
_BOOLEAN = ("and", "or", "not", "<", "=")


def script(assertions: Sequence[tuple[str, Node]]) -> str:
    """Each assertion comes with its comment."""
    nodes = bottom_up(graph for _, graph in assertions)
    uses = Counter(argument for graph in nodes for argument in graph.args)
    lines = ["(set-logic QF_NRA)"]
    text: dict[Node, str] = {}
    for graph in nodes:
        parts = [text[argument] for argument in graph.args]
        spelled = f"({graph.op} {' '.join(parts)})" if parts else graph.op
        name = f"{'ln' if graph.op == 'ln' else 't'}!{len(lines)}"
        if graph.op == "const":
            name = _number(graph.label)
        elif graph.op == "var":
            name = graph.label
            lines.append(f"(declare-const {name} Real)")
        elif graph.op in ("ln", "exp") or (graph.op == "/" and not _is_plain_divisor(graph.args[1])):
            lines.append(f"(declare-const {name} Real) ; {spelled}")
            if graph.op == "/":
                lines.append(f"(assert (or (= {parts[1]} 0.0) (= (* {name} {parts[1]}) {parts[0]})))")
            if graph.op == "exp":
                lines.append(f"(assert (< 0.0 {name}))")
        elif uses[graph] > 1 and len(spelled) > _INLINE_LIMIT:
            lines.append(f"(define-fun {name} () {'Bool' if graph.op in _BOOLEAN else 'Real'} {spelled})")
        else:
            name = spelled
        text[graph] = name
    lines += [
        f"(assert {text[graph]})" + (f" ; {comment}" if comment else "") for comment, graph in assertions
    ]
    return "\n".join([*lines, "(check-sat)", ""])


def _is_plain_divisor(graph: Node) -> bool:
    return graph.op == "const" and graph.label != 0


def _number(number: Fraction) -> str:
    size = f"{abs(number.numerator)}.0"
    size = size if number.denominator == 1 else f"(/ {size} {number.denominator}.0)"
    return f"(- {size})" if number < 0 else size
