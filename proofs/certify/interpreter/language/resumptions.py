"""Generators that do not go over the items. As in Python, each runs to its next `yield` when it is asked."""

import ast
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from ..data.columns import LENGTH
from ..data.numbers import Number
from ..data.paths import UnmodelledError
from ..data.rows import per_item
from ..data.sources import Definition
from ..data.state import reachable
from ..data.unknowns import UNSET, known
from ..data.values import Lock, Scope
from .operations import MAX_REPEATS, Cursor
from .statements import Break, Continue, Return, Statements


class Resumable(Cursor):
    is_managed = False
    """Whether a `with` runs it to its end. Another may be dropped, and is then closed at some later time."""

    def __init__(self, run: Statements, tree: Definition, scope: Scope) -> None:
        if isinstance(tree, ast.Lambda):
            raise UnmodelledError("yields from a lambda")
        self._run, self._scope, self._line = run, scope, tree.lineno
        super().__init__(self._body(tree.body))

    def __next__(self) -> Any:
        if self.refusal:
            raise UnmodelledError(self.refusal)
        run = self._run
        caller = run.file, run.line, run.depth
        run.file, run.line, run.depth = self._scope.home.__code__.co_filename, self._line, run.depth + 1
        run.effects, run.events = run.effects + 1, run.events + 1
        found, self._line = next(self._entries, UNSET), run.line
        run.file, run.line, run.depth = caller
        if found is UNSET:
            raise StopIteration
        return found

    def _body(self, statements: list[ast.stmt]) -> Iterator[Any]:
        try:
            yield from self._block(statements)
        except Return:
            return

    def _block(self, statements: list[ast.stmt]) -> Iterator[Any]:
        for statement in statements:
            if _has(statement, ast.Yield, ast.YieldFrom):
                self._run.line = statement.lineno
                yield from self._statement(statement)
            else:
                self._run.block([statement], self._scope)

    def _value(self, tree: ast.expr) -> Any:
        if _has(tree, ast.Yield, ast.YieldFrom):
            raise UnmodelledError("uses what a `yield` gives back")
        return self._run.evaluate(tree, self._scope)

    def _statement(self, tree: ast.stmt) -> Iterator[Any]:
        run, is_closed = self._run, self.is_managed and not _has(tree, ast.Return, ast.Break, ast.Continue)
        match tree:
            case ast.Expr(value=ast.Yield(value=part)):
                yield part and self._value(part)
            case ast.Expr(value=ast.YieldFrom(value=part)):
                yield from _delegated(run.iterate(self._value(part)))
            case ast.If():
                yield from self._block(tree.body if run.truth(self._value(tree.test)) else tree.orelse)
            case ast.For():
                yield from self._loop(tree, run.iterate(self._value(tree.iter)))
            case ast.While(test=test):
                yield from self._loop(tree, iter(lambda: run.truth(self._value(test)), False))
            case ast.Try() if is_closed:
                yield from self._block([*tree.body, *tree.orelse, *tree.finalbody])
            case ast.With(items=[ast.withitem(context_expr=part, optional_vars=None)]) if is_closed:
                if not isinstance(lock := known(self._value(part)), Lock):
                    raise UnmodelledError("yields inside a `with` on something other than a lock")
                lock.acquire()
                yield from self._block(tree.body)
                lock.release()
            case _:
                raise UnmodelledError("yields in a kind of statement in which that is not modelled")

    def _loop(self, tree: ast.For | ast.While, turns: Iterator[Any]) -> Iterator[Any]:
        for count, entry in enumerate(turns):
            self._run.tick()
            if count == MAX_REPEATS:
                raise UnmodelledError(f"repeats a generator's loop more than {MAX_REPEATS:,} times")
            if isinstance(tree, ast.For):
                self._run.assign(tree.target, entry, self._scope)
            try:
                yield from self._block(tree.body)
            except Break:
                return
            except Continue:
                pass
        yield from self._block(tree.orelse)


def _delegated(entries: Iterator[Any]) -> Iterator[Any]:
    """If a generator is dropped in a `yield from`, Python closes the generator that it was reading too."""
    lent = entries if isinstance(entries, Cursor) else Cursor(entries)
    for entry in lent:
        lent.refusal = "advances an iterator while a `yield from` is reading it"
        yield entry
        lent.refusal = ""


def sees_items(tree: Definition, scope: Scope | None) -> bool:
    """Tells whether it has a loop, and names something that holds the items or their number."""
    names, held = {part.id for part in ast.walk(tree) if isinstance(part, ast.Name)}, []
    while scope:
        held += [part for name, part in scope.fields.items() if name in names]
        scope = scope.parent
    held += [part for holder in reachable(*held).values() for part in holder.fields.values()]
    loops = (ast.For, ast.While, ast.YieldFrom, ast.comprehension)
    return any(isinstance(part, loops) for part in ast.walk(tree)) and any(
        per_item(part) or (isinstance(part, Number) and part.form == LENGTH.form) for part in held
    )


@lru_cache(maxsize=4096)
def _has(tree: ast.AST, *kinds: type) -> bool:
    """Looks no further than the function's own statements and expressions."""
    if isinstance(tree, Definition):
        return False
    return isinstance(tree, kinds) or any(_has(part, *kinds) for part in ast.iter_child_nodes(tree))
