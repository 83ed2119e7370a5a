"""A loop that adds up the earlier answers again for each item. It is taken as a call of `sum`."""

import ast
from functools import lru_cache
from typing import Any, NamedTuple

from ..data.forms import comparison
from ..data.numbers import Boxed, form_of, is_whole
from ..data.paths import UnmodelledError, current
from ..data.projections import accesses_in
from ..data.rows import Row, per_item
from ..data.unknowns import UNSET, is_numeric
from ..data.values import Scope
from .expressions import OPERATORS, Expressions, bound_by

_LIST, _SUM = "<list>", "<sum>"


class _Addition(NamedTuple):
    """The statement `total += part`, or `total -= part`."""

    total: str
    op: ast.operator
    part: ast.expr


def recounted(run: Expressions, loop: ast.For, source: Any, scope: Scope) -> bool:
    """Runs a loop such as `for x in taken: used += x`. Returns False, having done nothing, for any other."""
    if not (run.is_deciding and _is_growing(source) and (additions := _additions(loop))):
        return False
    inner = Scope(frozenset((_LIST, _SUM)), scope, scope.home)
    inner.fields = {_LIST: source, _SUM: sum}
    for addition in additions:
        is_entry = accesses_in(addition.part, loop.target) == ()
        total = run.call(sum, source) if is_entry else run.evaluate(_as_a_sum(loop, addition.part), inner)
        _add(run, addition, total, scope)
    _unset(run, loop, scope)
    return True


def recounted_by_index(run: Expressions, loop: ast.For, scope: Scope) -> bool:
    """Does the same for `for j in range(t): used += taken[j]`."""
    match loop.target, loop.iter, _additions(loop) if run.is_deciding else ():
        case (
            ast.Name(id=index),
            ast.Call(func=ast.Name(id=maker), args=[end], keywords=[]),
            [_Addition(part=ast.Subscript(value=ast.Name(id=name), slice=ast.Name(id=key))) as addition],
        ) if key == index != name and run.glimpse(maker, scope) is range:
            listed, is_changing = run.glimpse(name, scope), bound_by(end)
        case _:
            return False
    if is_changing or not (_is_growing(listed) or per_item(listed)):
        return False
    effects, count = run.effects, run.evaluate(end, scope)
    if not is_whole(count) or run.effects != effects:
        raise UnmodelledError("counts through a range that depends on the items or the state")
    if per_item(listed):
        listed = run.item(listed, slice(None, count))
    gap = comparison(form_of(count) - form_of(run.length(listed)), is_equation=True)
    current.get().forbid(gap, f"adds up other entries than all those of {name}", outcome=False)
    _add(run, addition, run.call(sum, listed), scope)
    _unset(run, loop, scope)
    return True


def _is_growing(thing: Any) -> bool:
    return isinstance(thing, Row) and thing.grows and not thing.column


def _add(run: Expressions, addition: _Addition, amount: Any, scope: Scope) -> None:
    start = run.name(addition.total, scope)
    if not (is_numeric(start) and is_numeric(amount)) or isinstance(start, bool | Boxed):
        raise UnmodelledError("adds up something other than numbers")
    run.events += 1
    run.set_name(addition.total, run.operate(OPERATORS[type(addition.op)], start, amount), scope)


def _unset(run: Expressions, loop: ast.For, scope: Scope) -> None:
    """What the loop leaves in its own variables is not followed, so that to read them is a fault."""
    for name in sorted(bound_by(loop.target)):
        run.set_name(name, UNSET, scope)


@lru_cache(maxsize=256)
def _as_a_sum(loop: ast.For, part: ast.expr) -> ast.expr:
    parts = ast.GeneratorExp(part, [ast.comprehension(loop.target, ast.Name(_LIST, ast.Load()), [], 0)])
    return ast.Call(ast.Name(_SUM, ast.Load()), [ast.copy_location(parts, loop)], [])


@lru_cache(maxsize=256)
def _additions(loop: ast.For) -> list[_Addition]:
    """Returns none unless each statement adds a part of the entry, or what that indexes, to a total."""
    found = []
    for statement in loop.body:
        match statement:
            case ast.AugAssign(target=ast.Name(id=total), op=ast.Add() | ast.Sub() as op, value=part):
                found.append(_Addition(total, op, part))
            case ast.Assign(
                targets=[ast.Name(id=total)],
                value=ast.BinOp(left=ast.Name(id=old), op=ast.Add() | ast.Sub() as op, right=part),
            ) if old == total:
                found.append(_Addition(total, op, part))
            case _:
                return []
    totals, own = {addition.total for addition in found}, bound_by(loop.target)
    for _, _, part in found:
        if isinstance(part, ast.Subscript) and isinstance(part.value, ast.Name) and part.value.id not in own:
            if part.value.id in totals or accesses_in(part.slice, loop.target) is None:
                return []
        elif accesses_in(part, loop.target) is None:
            return []
    return [] if loop.orelse or len(totals) < len(found) or totals & own else found
