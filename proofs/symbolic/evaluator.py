"""The value of an expression graph, in whatever arithmetic is given.

It uses none of the shipped number helpers, so that the cross-checks of those stay independent of them.
"""

import operator
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from types import CodeType
from typing import Any, TypeAlias

from ..kernel.nodes import Node, bottom_up

Arithmetic: TypeAlias = Mapping[str, Callable[..., Any]]
"""The meaning of each operation or named function. That of "const" or "var" is given the node's label."""

PLAIN: Arithmetic = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda a, b: a / b if b else b,
    "<": operator.lt,
    "=": operator.eq,
    "not": operator.not_,
    "true": lambda: True,
    "false": lambda: False,
    "ite": lambda holds, then, otherwise: then if holds else otherwise,
}
"""What all ordinary types of number share. A quotient by 0 is 0."""
_INLINE = {
    **{PLAIN[op]: f"{{}} {op} {{}}" for op in "+-*<"},
    PLAIN["/"]: "{0} / {1} if {1} else {1}",
    PLAIN["not"]: "not {}",
    PLAIN["ite"]: "{1} if {0} else {2}",
}


class Evaluator:
    """Evaluates anything that has an `op` and `args`, and remembers the value of each part."""

    def __init__(self, arithmetic: Arithmetic, known: dict[Any, Any]) -> None:
        self.arithmetic, self.known = arithmetic, known

    def value(self, graph: Any) -> Any:
        """A part that cannot affect the value is left alone."""
        if (found := self.known.get(graph)) is not None:
            return found
        op = _operation(graph)
        if op in ("ite", "if") and isinstance(holds := self.value(graph.args[0]), bool):
            found = self.value(graph.args[1 if holds else 2])
        elif op in ("and", "or"):
            found = (all if op == "and" else any)(self.value(part) for part in graph.args)
        elif op not in self.arithmetic:
            found = self.other(graph)
        elif op in ("const", "var"):
            found = self.arithmetic[op](graph.label)
        else:
            found = self.arithmetic[op](*[self.value(part) for part in graph.args])
        self.known[graph] = found
        return found

    def values(self, roots: Sequence[Node]) -> tuple[Any, ...]:
        """Evaluates every part, from the bottom up, so that no graph is too deep."""
        for graph in bottom_up(roots, self.known.__contains__):
            self.value(graph)
        return tuple(self.known[root] for root in roots)

    def other(self, graph: Any) -> Any:
        """Returns the value of something that the arithmetic has no meaning for."""
        raise KeyError(graph.op)


def compiled(arithmetic: Arithmetic, inputs: Sequence[Node], outputs: Sequence[Node]) -> Callable[..., Any]:
    """Returns a fast function from the values of the inputs to a tuple of those of the outputs."""
    names = {graph: f"x{at}" for at, graph in enumerate(inputs)}
    lines, known = [f"def function({', '.join(names.values())}):"], dict[str, Any]()
    for graph in bottom_up(outputs, names.__contains__):
        if graph in names:
            continue
        op, name, parts = _operation(graph), f"x{len(names)}", [names[part] for part in graph.args]
        names[graph] = name
        if op == "const":
            known[name] = arithmetic[op](graph.label)
        elif op in ("and", "or"):
            lines.append(f"{name} = {f' {op} '.join(parts)}")
        elif arithmetic[op] in _INLINE:
            lines.append(f"{name} = {_INLINE[arithmetic[op]].format(*parts)}")
        else:
            known[f"find_{name}"] = arithmetic[op]
            lines.append(f"{name} = find_{name}({', '.join(parts)})")
    lines.append(f"return ({''.join(f'{names[graph]}, ' for graph in outputs)})")
    exec(_bytecode("\n    ".join(lines)), known)
    return known["function"]


def _operation(graph: Any) -> Any:
    return graph.label if graph.op == "apply" else graph.op


@lru_cache(maxsize=256)
def _bytecode(source: str) -> CodeType:
    return compile(source, "<string>", "exec")
