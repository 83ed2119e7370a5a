"""Recognising a `while` loop that counts through the items. The interpreter then holds each turn to it."""

import ast
from functools import lru_cache
from typing import Any, NamedTuple

from ..data.columns import INDEX, LENGTH
from ..data.forms import ONE, ZERO, Form
from ..data.numbers import form_of, is_whole
from ..data.rows import per_item
from ..data.unknowns import UNSET
from ..data.values import Instance, Scope
from .expressions import Expressions, bound_by


class Count(NamedTuple):
    """The variable `counter` is `first` at the first item, and one more at each that follows."""

    counter: str
    first: int
    limit: ast.expr | None
    """The part of the loop's test that holds until the items run out, if it has one."""
    spared: int = 0
    """It is 1 if the limit leaves out the last item."""


def conjuncts(test: ast.expr) -> list[ast.expr]:
    return test.values if isinstance(test, ast.BoolOp) and isinstance(test.op, ast.And) else [test]


def count_of(run: Expressions, loop: ast.While, scope: Scope) -> Count | None:
    for name in _assigned_in(loop):
        if type(first := scope.fields.get(name)) is not int:
            continue
        scope.fields[name] = INDEX + first
        gaps = [(test, turns_left(run, test, scope)) for test in conjuncts(loop.test)]
        is_an_index = any(
            isinstance(part, ast.Subscript) and _is_at_the_item(run, part, scope) for part in ast.walk(loop)
        )
        scope.fields[name] = first
        for test, gap in gaps:
            if gap is not None and (spared := ((LENGTH - INDEX).form - gap).constant) in (0, 1):
                return Count(name, first, test, int(spared or 0))
        if is_an_index and run.phase == "before":
            return Count(name, first, None)
    return None


def turns_left(run: Expressions, test: ast.expr, scope: Scope) -> Form | None:
    """Returns a whole number that is positive while the comparison holds, and 0 when it first fails."""
    if not (isinstance(test, ast.Compare) and len(test.ops) == 1):
        return None
    left, right, op = _seen(run, test.left, scope), _seen(run, test.comparators[0], scope), test.ops[0]
    if not (is_whole(left) and is_whole(right)):
        return None
    gap = form_of(right) - form_of(left)
    if isinstance(op, ast.Gt | ast.GtE) or (isinstance(op, ast.NotEq) and _rises(gap)):
        gap = ZERO - gap
    if isinstance(op, ast.LtE | ast.GtE):
        return gap + ONE
    return gap if isinstance(op, ast.Lt | ast.Gt | ast.NotEq) else None


def _rises(gap: Form) -> bool:
    return (gap + (LENGTH - INDEX).form).constant is not None


@lru_cache(maxsize=256)
def _assigned_in(loop: ast.While) -> list[str]:
    return sorted(bound_by(*loop.body))


def _is_at_the_item(run: Expressions, entry: ast.Subscript, scope: Scope) -> bool:
    if not per_item(_seen(run, entry.value, scope)):
        return False
    key = _seen(run, entry.slice, scope)
    return is_whole(key) and form_of(key) == INDEX.form


def _seen(run: Expressions, tree: ast.expr, scope: Scope) -> Any:
    """Returns the value if it can be had without running any code or forking the path, or else UNSET."""
    match tree:
        case ast.Constant(value=constant):
            return constant
        case ast.Name(id=name):
            return run.glimpse(name, scope)
        case ast.BinOp(left=left, op=ast.Add() | ast.Sub() as op, right=right):
            a, b = _seen(run, left, scope), _seen(run, right, scope)
            if is_whole(a) and is_whole(b) and bool not in (type(a), type(b)):
                return a + b if isinstance(op, ast.Add) else a - b
        case ast.Call(func=ast.Name(id="len"), args=[listed], keywords=[]):
            if run.glimpse("len", scope) is len:
                return _length(_seen(run, listed, scope), needs_array=False)
        case (
            ast.Attribute(value=listed, attr="size")
            | ast.Subscript(value=ast.Attribute(value=listed, attr="shape"), slice=ast.Constant(value=0))
        ) if per_item(array := _seen(run, listed, scope)):
            return _length(array, needs_array=True)
        case ast.Attribute(value=part, attr=name) if isinstance(owner := _seen(run, part, scope), Instance):
            if not isinstance(run.of_class(owner.kind, name), property):
                return owner.fields.get(name, UNSET)
    return UNSET


def _length(listed: Any, needs_array: bool) -> Any:
    column = per_item(listed)
    if not column or column.checks or column.size is not None or (needs_array and not column.dtype):
        return UNSET
    if column.origin:
        column.aligned()
    return LENGTH - 1 if column.short else LENGTH
