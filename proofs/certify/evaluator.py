"""The values of formulas on numbers, in floats or in fractions. No proof rests on them."""

import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from types import CodeType
from typing import Any

from okpverify.model import numbers

from ..kernel.nodes import Node, bottom_up

_GRID = 10**24
_SPELLING = {
    **{op: f"{{}} {op} {{}}" for op in "+-*<"},
    "=": "{} == {}",
    "/": "{0} / {1} if {1} else {1}",
    "ite": "{1} if {0} else {2}",
    "not": "not {}",
    "true": "True",
    "false": "False",
    "ln": "ln({0}) if {0} > 0 else 0",
    "exp": "exp(min(700, max(-700, {})))",
    "apply": "{} // 1",
}


@lru_cache(maxsize=4096)
def fine_log(x: Fraction) -> Fraction:
    return Fraction(round(numbers.ends(numbers.log(Fraction(x)))[0] * _GRID), _GRID)


def fine_exp(x: Fraction) -> Fraction:
    return significant(numbers.ends(numbers.exp(Fraction(x)))[0], 25)


def significant(number: Any, digits: int, rounding: Callable[[Fraction], int] = round) -> Fraction:
    exact = Fraction(number)
    if not exact:
        return exact
    size = math.floor(math.log10(abs(exact.numerator)) - math.log10(exact.denominator))
    grid = Fraction(10) ** (digits - 1 - size)
    return rounding(exact * grid) / grid


def compiled(inputs: Sequence[Node], outputs: Sequence[Node], exact: bool = False) -> Callable[..., Any]:
    """A function from the values of the inputs to a tuple of those of the outputs. What is undefined is 0."""
    names = {graph: f"x{at}" for at, graph in enumerate(inputs)}
    lines = [f"def function({', '.join(names.values())}):"]
    known: dict[str, Any] = {"ln": fine_log, "exp": fine_exp} if exact else {"ln": math.log, "exp": math.exp}
    for graph in bottom_up(outputs, names.__contains__):
        if graph not in names:
            name, parts = f"x{len(names)}", [names[argument] for argument in graph.args]
            names[graph] = name
            if graph.op == "const":
                known[name] = graph.label if exact else float(graph.label)
            else:
                text = (
                    f" {graph.op} ".join(parts)
                    if graph.op in ("and", "or")
                    else _SPELLING[graph.op].format(*parts)
                )
                lines.append(f"    {name} = {text}")
    lines.append(f"    return ({''.join(f'{names[graph]}, ' for graph in outputs)})")
    exec(_bytecode("\n".join(lines)), known)
    return known["function"]


@lru_cache(maxsize=256)
def _bytecode(source: str) -> CodeType:
    return compile(source, "<string>", "exec")


def values_at(point: Mapping[Node, Any], roots: Sequence[Node]) -> tuple[Any, ...]:
    """In fractions. A variable that the point leaves out is 0."""
    inputs = [graph for graph in bottom_up(roots, point.__contains__) if graph in point or graph.op == "var"]
    return compiled(inputs, roots, exact=True)(*(Fraction(point.get(graph, 0)) for graph in inputs))
