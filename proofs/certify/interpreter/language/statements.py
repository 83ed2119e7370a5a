"""Statements. An error is a fault, unless `handlers` follows it to where the code catches it."""

import abc
import ast
import operator
import sys
from collections.abc import Callable
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import lru_cache, partial
from itertools import islice
from typing import Any

from ..data.columns import INDEX, IS_LAST, LENGTH, Column, Trail, is_last
from ..data.forms import comparison
from ..data.grids import Grid
from ..data.holders import Holder, Undecided
from ..data.numbers import Boxed, Number, form_of, is_whole
from ..data.paths import UnmodelledError, current
from ..data.rows import Row, per_item
from ..data.sources import Definition, names_in
from ..data.state import reachable
from ..data.unknowns import UNSET, Zeros
from ..data.values import Function, LocalClass, Scope
from .counters import Count, conjuncts, count_of, turns_left
from .days import Days
from .doubts import doubt_of, either_way
from .expressions import OPERATORS, Expressions, bound_by
from .feeds import as_a_for
from .guards import both_ways
from .handlers import Jump as Jump
from .handlers import attempt, finished_by, raise_error, within
from .lazy import finish, generated, hand_over, use_up
from .neighbours import prepended
from .objects import YIELDED
from .orderings import Ordered
from .overloads import updated
from .patterns import matches
from .recounts import recounted, recounted_by_index
from .tables import delete
from .traces import Trace

MAX_TURNS = 200_000


class Break(Jump):
    pass


class _Ended(Break):
    """The test of a `while` over the items has failed before they have run out."""


class Continue(Jump):
    pass


class Return(Jump):
    def __init__(self, result: Any) -> None:
        self.result = result


class Statements(Expressions):
    defers_returns = False
    """Whether a `return` in the loop over the items is taken as a `break`, and is made after the loop."""
    has_stopped = False
    """Whether a loop over the items has ended by the present item."""
    plain_loops: set[ast.AST]
    """The loops that have gone over something other than the items."""
    exposed: list[Holder]
    """The objects that an entry may lead to, although they belong to no one item."""
    most_open_turns = MAX_TURNS
    """A `while` that the items or the state keep going for longer than this is a fault."""

    @abc.abstractmethod
    def loop_over_items(
        self, column: Column, scope: Any, body: Callable[[Any], Any], is_hidden: bool = False
    ) -> Callable[[], bool]:
        """Returns a way to ask whether a `break` ended it. A hidden loop is not written out in the code."""

    @abc.abstractmethod
    def loop_in_order(self, tree: ast.For, following: ast.stmt | None, source: Ordered, scope: Scope) -> None:
        """Runs a loop over the sorted items, whose results are not followed."""

    def has_ended(self, column: Column) -> bool:
        """Tells whether it lacks the present item's entry only because a loop has stopped."""
        return column.entry is UNSET and self.has_stopped and column.origin not in current.get().denied

    def generate(self, function: Function, tree: Definition, scope: Scope) -> Any:
        return generated(self, function, tree, scope)

    def run(self, tree: Definition, scope: Scope) -> Any:
        if isinstance(tree, ast.Lambda):
            return self.evaluate(tree.body, scope)
        try:
            self.block(_with_else(tree), scope)
        except Return as returned:
            return returned.result
        return None

    def block(self, statements: list[ast.stmt], scope: Scope) -> None:
        for statement, following in zip(statements, [*statements[1:], None], strict=False):
            self.line, self.only_checks = statement.lineno, _only_checks(statement)
            if isinstance(statement, ast.For):
                self._for(statement, following, scope)
            elif isinstance(statement, ast.While) and (loop := as_a_for(self, statement, scope)):
                self._for(loop, following, scope)
            elif isinstance(statement, ast.While) and (count := count_of(self, statement, scope)):
                self._while_over_items(statement, count, following, scope)
            else:
                self._execute(statement, scope)

    def _execute(self, tree: ast.stmt, scope: Scope) -> None:
        value = partial(self.evaluate, scope=scope)
        match tree:
            case ast.Assign(targets=targets, value=part):
                new = value(part)
                for target in targets:
                    self.assign(target, new, scope)
            case ast.If(test=test, body=then, orelse=otherwise) if figure := self.guard_in(test, scope):
                ways = [partial(self.block, part, scope) for part in (then, otherwise)]
                both_ways(self, figure, (*then, *otherwise), scope, ways)
            case ast.If(test=test, body=then, orelse=otherwise):
                if doubt := doubt_of(outcome := value(test)):
                    ways = [partial(self._stay_in, part, scope, doubt.why) for part in (then, otherwise)]
                    either_way(self, doubt, scope, *ways)
                else:
                    self.block(then if self.truth(outcome) else otherwise, scope)
            case ast.Return(value=part):
                raise Return(part and value(part))
            case ast.AugAssign() if type(tree.op) in OPERATORS:
                self._update(tree, scope)
            case ast.AnnAssign(target=target, value=part):
                if part:
                    self.assign(target, value(part), scope)
            case ast.Expr(value=ast.YieldFrom(value=part)):
                self._yield_from(value(part), scope)
            case ast.Expr(value=part):
                value(part)
            case ast.While(test=test):
                self._repeat(tree, iter(lambda: self.truth(value(test)), False), lambda _: None, scope)
            case ast.Break() | ast.Continue():
                raise Break if isinstance(tree, ast.Break) else Continue
            case ast.Delete(targets=[ast.Subscript(value=whole, slice=key)]):
                self.events += 1
                delete(self, value(whole), value(key))
            case ast.Pass() | ast.Global() | ast.Nonlocal():
                pass
            case ast.Assert(test=test):
                if not self.truth(value(test)):
                    raise UnmodelledError("fails an assertion")
            case ast.Raise():
                raise_error(self, tree, scope)
            case ast.Try(finalbody=last) if not _may_jump(last):
                block = partial(self.block, scope=scope)
                finished_by(self, partial(block, last), partial(attempt, self, tree, scope, block))
            case ast.With(items=items, body=body):
                within(self, items, scope, partial(self.block, body, scope))
            case ast.FunctionDef(name=name):
                decorators, function = list(map(value, tree.decorator_list)), self.define(tree, scope)
                for decorator in reversed(decorators):
                    function = self.call(decorator, function)
                self.set_name(name, function, scope)
            case ast.ClassDef(name=name, bases=[] | [ast.Name(id="object")], keywords=[], decorator_list=[]):
                self.set_name(name, self._local_class(tree, scope), scope)
            case ast.Import(names=names):
                for alias in names:
                    root = alias.name.partition(".")[0]
                    _imported(alias.name)
                    self.set_name(
                        alias.asname or root, _imported(alias.name if alias.asname else root), scope
                    )
            case ast.ImportFrom(module=str(module), names=names, level=0):
                for alias in names:
                    self.set_name(
                        alias.asname or alias.name, self.attribute(_imported(module), alias.name), scope
                    )
            case ast.Match(subject=part, cases=cases):
                subject = value(part)
                for case in cases:
                    if matches(self, case.pattern, subject, scope) and self.truth(
                        not case.guard or value(case.guard)
                    ):
                        return self.block(case.body, scope)
            case _:
                word = ast.unparse(tree).split()[0].rstrip(":")
                raise UnmodelledError(f"uses this kind of `{word}` statement, which is not modelled")
        return None

    def _stay_in(self, statements: list[ast.stmt], scope: Scope, why: str) -> None:
        try:
            self.block(statements, scope)
        except Jump:
            raise UnmodelledError(why) from None

    def assign(self, target: ast.expr, new: Any, scope: Scope) -> None:
        self.events += 1
        match target:
            case ast.Name(id=name):
                self.set_name(name, new, scope)
            case ast.Attribute(value=owner, attr=name):
                self.set_attribute(self.evaluate(owner, scope), name, new)
            case ast.Subscript(value=whole, slice=key):
                self.set_item(self.evaluate(whole, scope), self.evaluate(key, scope), new)
            case ast.Starred(value=part):
                self.assign(part, new, scope)
            case ast.Tuple(elts=parts) | ast.List(elts=parts):
                for part, entry in zip(parts, self._unpacked(parts, new), strict=True):
                    self.assign(part, entry, scope)

    def _unpacked(self, parts: list[ast.expr], whole: Any) -> list[Any]:
        star = next((at for at, part in enumerate(parts) if isinstance(part, ast.Starred)), None)
        if star == 0 and len(parts) == 2 and per_item(whole):
            return [self.call(list, self.item(whole, slice(None, -1))), self.item(whole, -1)]
        entries = list(islice(self.iterate(whole), len(parts) + 1 if star is None else MAX_TURNS))
        if star is not None and len(parts) - 1 <= len(entries) < MAX_TURNS:
            rest = slice(star, star + len(entries) + 1 - len(parts))
            entries[rest] = [Row(entries[rest])]
        if len(entries) != len(parts):
            raise UnmodelledError("unpacks something into the wrong number of names")
        return entries

    def joined(self, a: Any, b: Any) -> Any:
        is_head = isinstance(a, Row) and not (a.dtype or a.grows or a.is_queue)
        if is_head and (rest := per_item(b)) and isinstance(b, Row | Column) and self.sees_each_item:
            is_list = not (rest.dtype or rest.frozen or rest.checks or getattr(b, "is_queue", False))
            self.exposed += reachable(*a.fields.values()).values()
            return prepended(self, a.get(0), rest) if is_list and len(a.fields) == 1 else None
        if not (isinstance(b, Zeros) or (isinstance(b, Row) and not (b.dtype or b.grows or b.is_queue))):
            return None
        if isinstance(a, Row) and a.record and not (a.dtype or a.is_queue):
            made = copy(a)
            made.fields, made.column, made.added = dict(a.fields), copy(a.column), None
            made.record = replace(a.record, column=made.column or a.record.column)
            self.extend(made, b)
            return made
        if isinstance(a, Column) and a.short and not (a.dtype or a.frozen or a.checks):
            self.exposed += reachable(b).values()
            return a.with_last(*b.entries()) if isinstance(b, Row) and len(b.fields) == 1 else None
        return None

    def extend(self, row: Row, more: Any) -> None:
        if isinstance(more, Zeros) and row.column and not row.column.short:
            gap = form_of(more.count + self.length(row)) - LENGTH.form
            doing = f"pads {row.name} to another length than the number of items"
            current.get().forbid(comparison(gap, is_equation=True), doing, outcome=False)
            # Only if the loop left out no item before it stopped do the zeros line up with the rest.
            column = Column(0 if self.has_ended(row.column) else row.column.aligned())
            row.column, row.record, row.fields["len"], row.fields["last"] = column, None, LENGTH, more
            return
        if source := per_item(more):
            self.loop_over_items(source, Holder({"list": row}), row.append, is_hidden=True)
            finish(self, source.ends)
            return
        # An iterator may read the list as it grows.
        for count, entry in enumerate(row.entries() if more is row else self.iterate(more)):
            if count == MAX_TURNS:
                raise UnmodelledError(f"extends a list by more than {MAX_TURNS:,} entries")
            row.append(entry)

    def _update(self, tree: ast.AugAssign, scope: Scope) -> None:
        """The target's parts are evaluated once, and a list or an array is changed in place."""
        self.events += 1
        target = tree.target
        if isinstance(target, ast.Name):
            old, store = self.name(target.id, scope), partial(self.set_name, target.id, scope=scope)
        elif isinstance(target, ast.Attribute):
            owner = self.evaluate(target.value, scope)
            old, store = self.attribute(owner, target.attr), partial(self.set_attribute, owner, target.attr)
        else:
            whole, key = self.evaluate(target.value, scope), self.evaluate(target.slice, scope)
            old, store = self.item(whole, key), partial(self.set_item, whole, key)
        operation, operand = OPERATORS[type(tree.op)], self.evaluate(tree.value, scope)
        if isinstance(old, Boxed) or (
            isinstance(old, Row) and not old.dtype and getattr(operand, "dtype", None)
        ):
            raise UnmodelledError("changes something in place that numpy may change differently")
        if isinstance(old, Row) and not old.dtype and operation is operator.add:
            use_up(self, operand)
            self.extend(old, operand)
        elif isinstance(old, Row | Column | Grid) and old.dtype:
            self.update_array(operation, old, operand)
        elif isinstance(old, Row) and not old.is_view:
            old.replace(self.operate(operation, old, operand).entries())
        elif isinstance(old, Row | Column | Trail | Trace):
            raise UnmodelledError("changes a whole list in place")
        else:
            old = updated(self, operation, old, operand)
        store(old)

    def _for(self, tree: ast.For, following: ast.stmt | None, scope: Scope) -> None:
        if recounted_by_index(self, tree, scope):
            return None
        source = self.source_of(self.evaluate(tree.iter, scope))
        if recounted(self, tree, source, scope):
            return None
        if isinstance(source, Ordered):
            return self.loop_in_order(tree, following, source, scope)
        bind = partial(self.assign, tree.target, scope=scope)
        if not (column := per_item(source)):
            return self._repeat(tree, self.iterate(source), bind, scope)
        use_up(self, source)
        deferred = _first_return(tree) if self.defers_returns else None

        def body(entry: Any) -> None:
            bind(entry)
            with suppress(Continue), days.turn():
                self.block(_with_breaks(tree, deferred or following), scope)
            for name, index in indices.items():
                self._check_counter(name, index, scope)

        indices = {} if column.short or column.size is not None else self._indices(tree, column.entry, scope)
        self.site, days = (tree, scope), Days(self, tree, scope)
        if all(map(_only_checks, tree.body)) and not tree.orelse:
            inner = Scope(bound_by(tree.target), scope, scope.home)
            for name in inner.names:
                self.set_name(name, UNSET, scope)  # A function that the checks call may read it.
            self.map_items(tree, column, scope, lambda entry: self._check(tree, entry, inner))
            finish(self, column.ends)
        else:
            was_broken = self.loop_over_items(column, scope, body)
            if column.ends and not was_broken():
                finish(self, column.ends)
            days.settle(column, was_broken)
            for name, index in indices.items():
                scope.fields[name] = _last_index(Holder(dict(scope.fields)), name, index, was_broken)
            self._leave(tree, deferred, following, was_broken, scope)
        return None

    def _yield_from(self, source: Any, scope: Scope) -> None:
        give = partial(hand_over, self, self.name(YIELDED, scope))
        if column := per_item(source):
            use_up(self, source)
            self.loop_over_items(column, scope, give, is_hidden=True)
            finish(self, column.ends)
        else:
            for entry in self.iterate(source):
                give(entry)

    def _indices(self, loop: ast.For, entry: Any, scope: Scope) -> dict[str, Number]:
        """Returns the variable that `range` or `enumerate` counts in, unless the body assigns to it."""
        match loop.iter, loop.target:
            case ast.Call(func=ast.Name(id=maker)), ast.Name(id=name) if self.glimpse(maker, scope) is range:
                index = entry
            case ast.Call(func=ast.Name(id=maker)), ast.Tuple(elts=[ast.Name(id=name), _]) if (
                self.glimpse(maker, scope) is enumerate
            ):
                index = entry[0]
            case _:
                return {}
        stores = (part for part in ast.walk(loop) if isinstance(part, ast.Name) and part.id == name)
        is_kept = sum(not isinstance(part.ctx, ast.Load) for part in stores) == 1
        return {name: index} if is_kept and name in scope.names else {}

    def _leave(
        self,
        tree: ast.For | ast.While,
        deferred: ast.stmt | None,
        following: ast.stmt | None,
        was_broken: Callable[[], bool],
        scope: Scope,
    ) -> None:
        if deferred and was_broken():
            self.block([deferred], scope)
        # If the loop does run out, the last item's path meets the error. No other path need.
        is_earlier = current.get().knows(IS_LAST, False) and not (self.handlers or self.returned_early)
        if isinstance(next(iter(tree.orelse), following), ast.Raise) and is_earlier and not was_broken():
            raise Return(None)
        if tree.orelse and not was_broken():
            self.block(tree.orelse, scope)

    def _check_counter(self, name: str, due: Number, scope: Scope) -> None:
        if not (is_whole(held := self.name(name, scope)) and form_of(held) == due.form):
            raise UnmodelledError(f"does not move {name} on by one for each item")

    def _while_over_items(
        self, tree: ast.While, count: Count, following: ast.stmt | None, scope: Scope
    ) -> None:
        (counter, first, limit, spared), tests = count, conjuncts(tree.test)
        deferred = _first_return(tree) if self.defers_returns else None
        stop = f"{counter} at the break"

        def holds(turns: Any) -> bool:
            """Evaluates the loop's test, whose limit must allow for this many more turns."""
            for test in tests:
                if test is not limit and not self.truth(self.evaluate(test, scope)):
                    return False
                if test is limit and turns_left(self, test, scope) != form_of(turns):
                    raise UnmodelledError("changes the number of turns of its loop over the items")
                if test is limit and not isinstance(turns, Number):
                    return False
            return True

        def body(_: Any) -> None:
            try:
                if not holds(LENGTH - INDEX - spared):
                    raise _Ended
                with suppress(Continue):
                    self.block(_with_breaks(tree, deferred or following), scope)
            except Break as left:
                if isinstance(left, _Ended) and (deferred or tree.orelse):
                    raise UnmodelledError("may end its `while` over the items in two ways") from None
                scope.fields[stop] = self.name(counter, scope)
                raise
            self.line = tree.lineno
            self._check_counter(counter, INDEX + first + 1, scope)
            if not limit and is_last() and holds(0):
                raise UnmodelledError("goes on with its loop after the last item")

        column, scope.fields[stop], self.site = Column(INDEX, short=bool(spared)), first, (tree, scope)
        # A check runs once the state is arbitrary, also for the item that the limit leaves out.
        column.checks = [partial(self.set_name, counter, INDEX + first, scope)]
        was_broken = self.loop_over_items(column, scope, body)
        # A `while True` is always broken off, so it does not matter where its counter would have got to.
        end = LENGTH + first - (1 if spared or isinstance(tree.test, ast.Constant) else 0)
        self.line, scope.fields[counter] = tree.lineno, scope.get(stop) if was_broken() else end
        if limit and not was_broken():
            holds(0)
        self._leave(tree, deferred, following, was_broken, scope)

    def _check(self, tree: ast.For, entry: Any, scope: Scope) -> None:
        self.assign(tree.target, entry, scope)
        self.block(tree.body, scope)

    def _repeat(
        self, tree: ast.For | ast.While, turns: Any, bind: Callable[[Any], Any], scope: Scope
    ) -> None:
        tests, open_turns = current.get().tests, set[int]()
        self.plain_loops.add(tree)
        for count, entry in enumerate(turns):
            self.tick()
            open_turns.add(len(tests))
            if isinstance(tree, ast.While) and len(open_turns) > self.most_open_turns:
                raise UnmodelledError("repeats a loop more often than there are units")
            if count == MAX_TURNS:
                raise UnmodelledError(f"repeats a loop more than {MAX_TURNS:,} times")
            bind(entry)
            try:
                self.block(tree.body, scope)
            except Break:
                return
            except Continue:
                pass
            self.line = tree.lineno
        self.block(tree.orelse, scope)

    def _local_class(self, tree: ast.ClassDef, scope: Scope) -> LocalClass:
        body = Scope(names_in(tree).local, scope, scope.home)
        for statement in tree.body:
            if isinstance(statement, ast.FunctionDef) and not statement.decorator_list:
                body.fields[statement.name] = self.define(statement, scope)
            elif isinstance(statement, ast.Assign | ast.AnnAssign | ast.Expr | ast.Pass):
                self.block([statement], body)
            else:
                raise UnmodelledError("defines a local class with more than plain methods and attributes")
        for name in body.fields:
            if name.startswith("__") and name not in ("__init__", "__call__"):
                raise UnmodelledError(f"defines {name} in a local class")
        return LocalClass(body.fields)


def _last_index(final: Holder, name: str, index: Number, was_broken: Callable[[], bool]) -> Undecided:
    """Unless the loop was broken off, the number of items says where its variable has got to."""
    return Undecided(lambda: final.get(name) if was_broken() else index - INDEX + LENGTH - 1)


def _may_jump(statements: list[ast.stmt]) -> bool:
    parts = (part for statement in statements for part in ast.walk(statement))
    return any(isinstance(part, ast.Return | ast.Break | ast.Continue) for part in parts)


def _imported(name: str) -> Any:
    if name not in sys.modules:
        raise UnmodelledError(f"imports {name} while it runs")
    return sys.modules[name]


@lru_cache(maxsize=256)
def _with_breaks(loop: ast.For | ast.While, following: ast.stmt | None) -> list[ast.stmt]:
    """Returns the loop's body, with `break` for each `return` of what the line after the loop returns."""

    def rewritten(statement: ast.stmt) -> ast.stmt:
        if isinstance(statement, ast.If):
            branches = (list(map(rewritten, branch)) for branch in (statement.body, statement.orelse))
            return ast.copy_location(ast.If(statement.test, *branches), statement)
        same = isinstance(following, ast.Return) and ast.dump(statement) == ast.dump(following)
        return ast.copy_location(ast.Break(), statement) if same and not loop.orelse else statement

    return list(map(rewritten, loop.body))


@lru_cache(maxsize=1024)
def _with_else(function: ast.FunctionDef) -> list[ast.stmt]:
    """Returns its body, with an `else` for its first `if ...: return`, so that both ways can be run."""
    for at, statement in enumerate(function.body):
        match statement:
            case ast.If(test=test, body=[ast.Return(value=None) as end], orelse=[]):
                whole = ast.If(test, [ast.copy_location(ast.Pass(), end)], function.body[at + 1 :])
                return [*function.body[:at], ast.copy_location(whole, statement)]
    return function.body


def _first_return(loop: ast.For | ast.While) -> ast.Return | None:
    """Returns None if the loop has a `break` or an `else` of its own, which would be confused with it."""
    parts = list(ast.walk(loop))
    if loop.orelse or any(isinstance(part, ast.Break | ast.FunctionDef) for part in parts):
        return None
    return next((part for part in parts if isinstance(part, ast.Return)), None)


@lru_cache(maxsize=4096)
def _only_checks(statement: ast.stmt) -> bool:
    """A loop of such statements validates the input, and is not the algorithm's own."""
    if isinstance(statement, ast.If):
        return all(map(_only_checks, (*statement.body, *statement.orelse)))
    return isinstance(statement, ast.Assert | ast.Raise)
