"""Tests of a figure that is not followed, as in `profit / load if load else 0`. Both ways are taken."""

import ast
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from ..data.paths import UnmodelledError, current
from ..data.rows import per_item
from ..data.unknowns import UNSET, Count, Unknown, is_numeric
from ..data.values import Scope
from .operations import Operations


def tested_figure(run: Operations, test: ast.expr, read: Callable[[str], Any]) -> Unknown | None:
    """Returns the figure that is not 0 wherever the test holds, if the test is about such a one."""
    match test:
        case ast.Compare(left=part, ops=[ast.Gt() | ast.NotEq()], comparators=[ast.Constant(value=0)]):
            test, is_compared = part, True
        case _:
            is_compared = False
    match test:
        case ast.Call(func=ast.Name(id="len"), args=[ast.Name(id=name)], keywords=[]) if read("len") is len:
            figure = run.length(thing) if per_item(thing := read(name)) else None
        case ast.Name(id=name):
            is_list = per_item(figure := read(name)) and not (is_compared or figure.dtype)
            figure = run.length(figure) if is_list and not getattr(figure, "checks", ()) else figure
        case _:
            return None
    is_followed = isinstance(figure, Count) and figure.is_of_indices
    return figure if isinstance(figure, Unknown) and is_numeric(figure) and not is_followed else None


def both_ways(
    run: Operations,
    figure: Unknown,
    trees: Iterable[ast.AST],
    scope: Scope,
    ways: Sequence[Callable[[], Any]],
) -> Unknown:
    """Returns what stands for either result. Nothing may change but the scope's own variables."""
    for part in (part for tree in trees for part in ast.walk(tree)):
        if not _is_harmless(part, scope):
            raise UnmodelledError(figure.why)
    effects, before, nonzero = run.effects, scope.fields, current.get().nonzero
    nonzero.append(figure)
    scope.fields = then = dict(before)
    first = ways[0]()
    nonzero.pop()
    scope.fields = dict(before)
    second = ways[1]()
    if run.effects != effects:
        raise UnmodelledError(figure.why)
    for name in dict.fromkeys([*then, *scope.fields]):
        if (a := then.get(name, UNSET)) is not (b := scope.fields.get(name, UNSET)):
            scope.fields[name] = UNSET if a is UNSET or b is UNSET else _either(a, b, figure.why)
    return _either(first, second, figure.why)


def _either(a: Any, b: Any, why: str) -> Unknown:
    return Unknown(why, like=1.0 if is_numeric(a) and is_numeric(b) else UNSET)


def _is_harmless(part: ast.AST, scope: Scope) -> bool:
    match part:
        case ast.Assign(targets=targets):
            return all(isinstance(target, ast.Name) and target.id in scope.names for target in targets)
        case ast.stmt():
            return isinstance(part, ast.Expr | ast.Pass)
    return not isinstance(part, ast.NamedExpr | ast.Yield | ast.YieldFrom)
