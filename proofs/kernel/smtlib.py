"""Writing formulas as SMT-LIB text, which any solver for polynomial inequalities can check.

Whatever is not polynomial becomes a variable of its own. That only loses information, so `unsat` carries
over, while a model need not.
"""

import re
from collections import Counter
from collections.abc import Container, Sequence
from fractions import Fraction

from .nodes import Node, bottom_up

_INLINE_LIMIT = 48
_OPERATORS = {"true", "false", "and", "or", "not", "<", "=", "ite", "+", "-", "*", "/"}


def script(assertions: Sequence[tuple[str, Node]], hidden: Container[Node] = ()) -> str:
    """Writes the SMT-LIB script for these assertions, each of which comes with its comment."""

    def is_unknown(graph: Node) -> bool:
        compares_lists = graph.op == "=" and isinstance(graph.args[0].sort, int)
        return graph.op != "const" and (graph.op not in _OPERATORS or graph in hidden or compares_lists)

    nodes = bottom_up((graph for _, graph in assertions), is_unknown)
    unknown = set(filter(is_unknown, nodes))
    uses = Counter(argument for graph in nodes if graph not in unknown for argument in graph.args)
    lines = ["(set-logic QF_NRA)"]
    text: dict[Node, str] = {}
    for graph in nodes:
        parts = [] if graph in unknown else [text[argument] for argument in graph.args]
        spelled = f"({graph.op} {' '.join(parts)})" if parts else graph.op
        name = _name(graph, len(lines), graph in hidden) if graph in unknown else f"t!{len(lines)}"
        if graph.op == "const":
            name = _number(graph.label)
        elif graph in unknown:
            lines.append(f"(declare-const {name} {graph.sort})")
            if graph.op == "exp":
                lines.append(f"(assert (< 0.0 {name}))")
        elif graph.op == "/" and not (graph.args[1].op == "const" and graph.args[1].label):
            lines.append(f"(declare-const {name} Real)")
            lines.append(f"(assert (or (= {parts[1]} 0.0) (= (* {name} {parts[1]}) {parts[0]})))")
        elif uses[graph] > 1 and len(spelled) > _INLINE_LIMIT:
            lines.append(f"(define-fun {name} () {graph.sort} {spelled})")
        else:
            name = spelled
        text[graph] = name
    for comment, graph in assertions:
        lines.append(f"(assert {text[graph]})" + (re.sub(r"[^ -~]", "?", f" ; {comment}") if comment else ""))
    return "\n".join([*lines, "(check-sat)", ""])


def _name(graph: Node, number: int, is_hidden: bool) -> str:
    """Names an unknown. Real variables keep their names, for readable models, and all others get a number."""
    hint = graph.label[0].names[graph.label[1]] if graph.op == "call" else graph.label
    if is_hidden or not isinstance(hint, str) or not re.fullmatch(r"[A-Za-z_][\w.]*", hint, re.ASCII):
        return f"{graph.op if graph.op in ('ln', 'exp', 'ceil', 'choice', 'forall') else 't'}!{number}"
    return (
        hint if graph.op == "var" and graph.sort == "Real" and hint not in _OPERATORS else f"{hint}!{number}"
    )


def _number(number: Fraction) -> str:
    size = f"{abs(number.numerator)}.0"
    size = size if number.denominator == 1 else f"(/ {size} {number.denominator}.0)"
    return f"(- {size})" if number < 0 else size
