"""Formulas as a person would write them, in the user's own field names."""

from collections.abc import Mapping

from ..kernel.nodes import Node, bottom_up
from ..kernel.terms import Formula, Term

_BINDING = {"or": 1, "and": 2, "not": 3, "<": 4, "=": 4, "+": 5, "-": 5, "*": 6, "/": 6}
_LONGEST = 200


def figure_of(number: Term) -> str:
    return f"{float(number.node.label):.7g}" if number.node.op == "const" else spelled(number)


def spelled(expression: Formula | Term, names: Mapping[str, str] | None = None) -> str:
    """A field has its own name. A ghost has its name in brackets, since a field may have the same."""
    text: dict[Node, str] = {}

    def inside(part: Node, strength: int) -> str:
        return f"({text[part]})" if _BINDING.get(part.op, 9) < strength else text[part]

    for graph in bottom_up([expression.node]):
        op, args = graph.op, graph.args
        if op == "const":
            made = f"{float(graph.label):.12g}"
        elif op == "var":
            kind, _, name = graph.label.partition(".")
            made = (
                (names or {}).get(graph.label)
                or (name.removeprefix("own.") if kind == "run" else name)
                or (kind if kind in ("value", "weight") else f"[{kind}]")
            )
        elif op == "not" and args[0].op in ("<", "="):
            left, right = (text[side] for side in args[0].args)
            is_turned = args[0].args[0].op == "const"
            made = (
                f"{left} != {right}"
                if args[0].op == "="
                else f"{right} <= {left}"
                if is_turned
                else f"{left} >= {right}"
            )
        elif op == "ite":
            test, then, otherwise = args
            sides = {then, otherwise} == set(test.args) and test.op == "<"
            which = "min" if sides and then is test.args[0] else "max"
            made = (
                f"{which}({text[then]}, {text[otherwise]})"
                if sides
                else f"({text[then]} if {text[test]} else {text[otherwise]})"
            )
        elif op in _BINDING and op != "not":
            strength = _BINDING[op]
            made = f" {op} ".join(
                inside(part, strength + 1 if at and op in "-/" else strength) for at, part in enumerate(args)
            )
        else:
            made = f"{graph.label or op}({text[args[0]]})" if args else op
        text[graph] = made if len(made) <= _LONGEST else made[:_LONGEST] + "..."
    return text[expression.node]
