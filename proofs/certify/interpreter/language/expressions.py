"""Names and expressions."""

import __future__

import abc
import ast
import math
import operator
from collections.abc import Callable, Iterator
from dataclasses import replace
from enum import EnumType
from functools import partial, reduce
from typing import Any

from ..data.ambient import Doubt, is_ambient
from ..data.columns import Column
from ..data.holders import Holder
from ..data.numbers import is_number
from ..data.paths import UnmodelledError
from ..data.projections import Projection, accesses_in
from ..data.rows import Row, per_item
from ..data.shared import Proxy
from ..data.sources import Definition
from ..data.tables import Table
from ..data.text import TEXT, formatted
from ..data.unknowns import UNSET, Unknown, blurred, is_scalar, known, like_of
from ..data.utilities import PARTS
from ..data.values import Function, Instance, Partial, Scope
from .brackets import watching
from .descriptions import shown
from .doubts import compared, doubt_of, either_way, is_none, merged
from .guards import both_ways, tested_figure
from .lazy import finish, hand_over, made_lazily, use_up
from .neighbours import Headed
from .objects import YIELDED, Super
from .operations import Cursor, Operator, View
from .overloads import by_method, operated
from .selections import Selections
from .tables import is_unordered, over_members, unordered_dict

OPERATORS: dict[type, Operator] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.MatMult: operator.matmul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: operator.pow,
    ast.BitAnd: operator.and_,
    ast.BitOr: operator.or_,
    ast.BitXor: operator.xor,
    ast.LShift: operator.lshift,
    ast.RShift: operator.rshift,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
}
_POSTPONED = __future__.annotations.compiler_flag
_OF_TYPES = (ast.Constant, ast.Attribute, ast.Subscript, ast.Tuple, ast.List, ast.BinOp, ast.BitOr, ast.Load)
_Comprehension = ast.ListComp | ast.GeneratorExp | ast.DictComp | ast.SetComp


class Expressions(Selections):
    site: tuple[ast.For | ast.While | ast.comprehension, Scope] | None = None
    """The loop that is about to go over the items, and its scope. It is None for a library's loop."""

    @abc.abstractmethod
    def assign(self, target: ast.expr, new: Any, scope: Scope) -> None: ...

    @abc.abstractmethod
    def map_items(
        self, site: Any, column: Column, scope: Scope, body: Callable[[Any], Any], is_hidden: bool = False
    ) -> Column:
        """Applies `body` to each entry. It gives UNSET for an entry that is left out."""

    @abc.abstractmethod
    def projected_sum(self, row: Row, projection: Projection) -> Any:
        """Returns the sum of this part of each entry of a list that the loop adds to."""

    def name(self, name: str, scope: Scope) -> Any:
        if holder := _holder(name, scope):
            found = holder.get(name)
        else:
            found = self.shared.read(*_outside(name, scope))
            if found is UNSET and name not in scope.home.__code__.co_freevars:
                found = scope.home.__builtins__.get(name, UNSET)
        if found is UNSET:
            raise UnmodelledError(f"reads {name}, which is not set")
        return found

    def glimpse(self, name: str, scope: Scope) -> Any:
        """Like `name`, but it leaves a variable undecided, and gives UNSET for a name that is not set."""
        if holder := _holder(name, scope):
            return holder.fields.get(name, UNSET)
        found = self.shared.read(*_outside(name, scope))
        is_free = name in scope.home.__code__.co_freevars
        return scope.home.__builtins__.get(name, UNSET) if found is UNSET and not is_free else found

    def set_name(self, name: str, new: Any, scope: Scope) -> None:
        if holder := _holder(name, scope):
            holder.fields[name] = new
        else:
            self.shared.write(*_outside(name, scope), new)

    def evaluate(self, tree: ast.expr, scope: Scope) -> Any:
        value = partial(self.evaluate, scope=scope)
        match tree:
            case ast.Name(id=name):
                return self.name(name, scope)
            case ast.Constant(value=constant) if is_scalar(constant) or constant is ...:
                return constant
            case ast.Attribute(value=owner, attr=name):
                return self.attribute(value(owner), name)
            case ast.BinOp(left=left, op=op, right=right) if type(op) in OPERATORS:
                return operated(self, OPERATORS[type(op)], value(left), value(right))
            case ast.Call():
                return self._call(tree, scope)
            case ast.Compare():
                return self._compare(tree, scope)
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                doubt = doubt_of(found := value(operand))
                return doubt.negated() if doubt else not self.truth(found)
            case ast.UnaryOp(op=ast.Invert(), operand=operand):
                return self.inverted(value(operand))
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
                if isinstance(number := value(operand), Instance):
                    return by_method(self, number, "__neg__" if isinstance(sign, ast.USub) else "__pos__")
                # Unlike a product, a difference is refused for text, lists and numpy's flags.
                number = self.operate(operator.sub, number, False)
                return self.operate(operator.mul, -1 if isinstance(sign, ast.USub) else 1, number)
            case ast.BoolOp(op=op, values=[*earlier, last]):
                for at, part in enumerate(map(value, earlier), 1):
                    if doubt := doubt_of(part):
                        return self._rest_of(ast.BoolOp(op, tree.values[at:]), doubt, scope)
                    if self._ends_early(part, isinstance(op, ast.Or)):
                        return part
                return value(last)
            case ast.IfExp(test=test, body=then, orelse=otherwise):
                if figure := self.guard_in(test, scope):
                    ways = [partial(value, then), partial(value, otherwise)]
                    return both_ways(self, figure, (then, otherwise), scope, ways)
                if doubt := doubt_of(found := value(test)):
                    first, second = either_way(
                        self, doubt, scope, partial(value, then), partial(value, otherwise)
                    )
                    return merged(first, second, doubt.why)
                return value(then if self.truth(found) else otherwise)
            case ast.Subscript(value=whole, slice=key):
                return self.entry(value(whole), value(key))
            case ast.Slice():
                return slice(*(part and value(part) for part in (tree.lower, tree.upper, tree.step)))
            case ast.Tuple(elts=parts):
                return tuple(self._spread(parts, scope))
            case ast.List(elts=parts):
                return self._list(parts, scope)
            case ast.Dict():
                return table(self._pairs(tree, scope))
            case ast.Set(elts=parts):
                return table(((part, None) for part in self._spread(parts, scope)), is_set=True)
            case ast.NamedExpr(target=target, value=part):
                self.assign(target, found := value(part), scope)
                return found
            case ast.Lambda():
                return self.define(tree, scope)
            case ast.JoinedStr(values=parts):
                return self._text(parts, scope)
            case ast.Yield(value=part) if part:
                return hand_over(self, self.name(YIELDED, scope), value(part))
            case ast.SetComp():
                return self.call(set, self._comprehension(tree, scope, value(tree.generators[0].iter)))
            case ast.ListComp() | ast.GeneratorExp() | ast.DictComp():
                return self._comprehension(tree, scope, value(tree.generators[0].iter))
        raise UnmodelledError(f"uses `{ast.unparse(tree)[:40]}`, a kind of expression that is not modelled")

    def _rest_of(self, rest: ast.BoolOp, doubt: Doubt, scope: Scope) -> Any:
        """Evaluates what follows a doubt in an `and` or an `or`. The second is the first with all negated."""
        is_or = isinstance(rest.op, ast.Or)

        def outcome() -> Any:
            if inner := doubt_of(found := self.evaluate(rest, scope)):
                return replace(inner.negated(), is_flag=inner.is_flag) if is_or else inner
            if isinstance(found, Holder):
                raise UnmodelledError(doubt.why)  # Its truth may have changed when it is asked for again.
            self.truth(found)
            return found

        needed = doubt.negated() if is_or else doubt
        found = either_way(self, needed, scope, outcome)[0]
        if found is is_or and doubt.is_flag:
            return found
        whole = Doubt(doubt.why, (*needed.if_true, *getattr(found, "if_true", ())))
        is_flag = doubt.is_flag and (found.is_flag if isinstance(found, Doubt) else type(found) is bool)
        return replace(whole.negated() if is_or else whole, is_flag=is_flag)

    def _ends_early(self, operand: Any, outcome: bool) -> bool:
        """Python may or may not test the result of an `and` or an `or` again, so that must not matter."""
        hooks = ("__bool__", "__len__") if isinstance(operand, Instance) else ()
        if all(self.of_class(operand.kind, hook) is UNSET for hook in hooks):
            return self.truth(operand) == outcome
        check = watching(self, operand, doing="tests an object whose __bool__ or __len__ may change it")
        if ends := self.truth(operand) == outcome:
            check()
        return ends

    def entry(self, whole: Any, key: Any) -> Any:
        """Returns `whole[key]`, also for an object or an enum of the code's own."""
        if isinstance(whole, Instance):
            return by_method(self, whole, "__getitem__", key)
        if type(whole) in PARTS:
            return self.call(self.attribute(whole, "__getitem__"), key)
        if (
            isinstance(whole, Unknown)
            and like_of(whole) == ""
            and isinstance(key, slice)
            and key.step is None
        ):
            self.item("", key)  # It raises unless the ends are whole numbers.
            return whole
        if type(whole) is EnumType:
            return self.item(Table(dict(whole.__members__)), key)
        return self.item(whole.table if isinstance(whole, Proxy) else whole, key)

    def _pairs(self, tree: ast.Dict, scope: Scope) -> Iterator[tuple[Any, Any]]:
        for key, part in zip(tree.keys, tree.values, strict=True):
            if key:
                yield self.evaluate(key, scope), self.evaluate(part, scope)
            elif isinstance(more := known(self.evaluate(part, scope)), Table) and not more.is_set:
                yield from more.contents().items()
            else:
                raise UnmodelledError("spreads something other than a dict into a dict")

    def guard_in(self, test: ast.expr, scope: Scope) -> Unknown | None:
        figure = tested_figure(self, test, partial(self.name, scope=scope)) if self.phase == "after" else None
        is_doubt = is_ambient(figure) and isinstance(test, ast.Compare) and isinstance(test.ops[0], ast.Gt)
        return None if is_doubt else figure

    def define(self, tree: Definition, scope: Scope) -> Function:
        function, spec = Function(tree, scope, scope.home), tree.args
        ordered = zip(reversed([*spec.posonlyargs, *spec.args]), reversed(spec.defaults), strict=False)
        for argument, default in (
            *reversed(list(ordered)),
            *zip(spec.kwonlyargs, spec.kw_defaults, strict=True),
        ):
            if default:
                function.fields[f"={argument.arg}"] = self.evaluate(default, scope)
        if isinstance(tree, ast.FunctionDef) and not scope.home.__code__.co_flags & _POSTPONED:
            notes = [part.annotation for part in ast.walk(spec) if isinstance(part, ast.arg)]
            for part in (part for note in filter(None, [*notes, tree.returns]) for part in ast.walk(note)):
                if isinstance(part, ast.Name):
                    self.name(part.id, scope)
                elif not isinstance(part, _OF_TYPES):
                    raise UnmodelledError("has an annotation that is no type")
        return function

    def _list(self, parts: list[ast.expr], scope: Scope) -> Any:
        """A starred sequence with an entry for each item is joined to the rest as by `+`."""
        pieces: list[Any] = [[]]
        for part in parts:
            starred = isinstance(part, ast.Starred)
            found = self.evaluate(part.value if isinstance(part, ast.Starred) else part, scope)
            if starred and (per_item(found) or isinstance(found, Headed)):
                pieces += [self.call(list, found), []]
            else:
                pieces[-1] += self.iterate(found) if starred else [found]
        lists = [Row(piece) if isinstance(piece, list) else piece for piece in pieces if piece]
        return reduce(partial(self.operate, operator.add), lists) if lists else Row()

    def _spread(self, parts: list[ast.expr], scope: Scope) -> list[Any]:
        listed: list[Any] = []
        for part in parts:
            starred = isinstance(part, ast.Starred)
            found = self.evaluate(part.value if isinstance(part, ast.Starred) else part, scope)
            listed += self.iterate(found) if starred else [found]
        return listed

    def _call(self, tree: ast.Call, scope: Scope) -> Any:
        function = self.evaluate(tree.func, scope)
        match tree.args:
            case [ast.ListComp() | ast.GeneratorExp() as parts] if function is sum and not tree.keywords:
                return self._sum(parts, scope)
            case [key, ast.List(elts=[])] if (logs := _dict_of_logs(function)) and not tree.keywords:
                self.effects, self.events = self.effects + 1, self.events + 1
                return logs.log_at(self.evaluate(key, scope))
            case [ast.Starred(value=rows)] if function is zip and not tree.keywords:
                return self._transposed(self.evaluate(rows, scope))
            case [ast.Starred(value=part)] if tree.keywords:
                # Python goes over a lone starred argument only after it has evaluated the keywords.
                source, keywords = self.evaluate(part, scope), self._keywords(tree, scope)
                return self.call(function, *self.iterate(source), **keywords)
        arguments = self._spread(tree.args, scope)
        if function is super and not tree.keywords:
            return Super(*(arguments or (self.name("__class__", scope), scope.first)))
        return self.call(function, *arguments, **self._keywords(tree, scope))

    def _keywords(self, tree: ast.Call, scope: Scope) -> dict[str, Any]:
        keywords: dict[str, Any] = {}
        for keyword in tree.keywords:
            found = self.evaluate(keyword.value, scope)
            if not keyword.arg and (not isinstance(known(found), Table) or found.is_set):
                raise UnmodelledError("takes keywords from something other than a dict")
            more = {keyword.arg: found} if keyword.arg else found.contents()
            if more.keys() & keywords.keys():
                raise UnmodelledError("gives one keyword twice")
            keywords |= more
        return keywords

    def source_of(self, iterable: Any) -> Any:
        """Returns what a loop goes over, which for an object is what its `__iter__` gives."""
        if not isinstance(iterable, Instance):
            return iterable
        made = by_method(self, iterable, "__iter__")
        if isinstance(made, View) or not (
            isinstance(made, Cursor) or (isinstance(made, Column) and made.checks)
        ):
            raise UnmodelledError(
                "has an __iter__ that gives something other than an iterator or a generator"
            )
        return made

    def _transposed(self, rows: Any) -> Any:
        """This is `zip(*rows)`."""
        if not per_item(rows):
            return self.call(zip, *self.iterate(rows))
        self.check_each_item()
        column = self.call(list, rows)
        if column.short or not isinstance(row := column.aligned(), tuple | Row):
            raise UnmodelledError("unzips something other than a tuple or a list for each item")
        parts, width = [Column(part) for part in self.iterate(row)], 0
        while self.holds_throughout(f"line {self.line} unzips more than {width}", len(parts) > width):
            parts[width].frozen, width = True, width + 1
        if len(parts) != width:
            raise UnmodelledError("unzips rows of different lengths")
        return Cursor(iter(parts))

    def _sum(self, tree: ast.ListComp | ast.GeneratorExp, scope: Scope) -> Any:
        """A sum of one part of each entry of a growing list is kept as a field of that list."""
        loop, part, through = tree.generators[0], tree.elt, None
        source = self.evaluate(loop.iter, scope)
        if self.is_deciding and isinstance(source, Row) and source.grows and not source.column:
            match part:
                case ast.Subscript(value=ast.Name(id=name), slice=key) if name not in bound_by(loop.target):
                    column = per_item(self.name(name, scope))
                    part, through = (key, column.address) if column and column.address else (part, None)
            accesses = accesses_in(part, loop.target)
            if accesses is not None and len(tree.generators) == 1 and not loop.ifs:
                return self.projected_sum(source, Projection(accesses, through))
        return self.call(sum, self._comprehension(tree, scope, source, is_summed=True))

    def _compare(self, tree: ast.Compare, scope: Scope) -> Any:
        left = self.evaluate(tree.left, scope)
        outcome: Any = True
        for op, operand in zip(tree.ops, tree.comparators, strict=True):
            if not self.truth(outcome):
                break
            right = self.evaluate(operand, scope)
            if isinstance(op, ast.Is | ast.IsNot) and right is None and (found := is_none(left)) is not None:
                opposite = found.negated() if isinstance(found, Doubt) else not found
                outcome = found if isinstance(op, ast.Is) else opposite
            elif isinstance(op, ast.Is | ast.IsNot):
                outcome = self.identical(left, right) == isinstance(op, ast.Is)
            elif isinstance(op, ast.In | ast.NotIn) and isinstance(right, Instance):
                outcome = self.truth(by_method(self, right, "__contains__", left)) == isinstance(op, ast.In)
            elif isinstance(op, ast.In | ast.NotIn):
                outcome = self.contains(right, left) == isinstance(op, ast.In)
            else:
                operation = OPERATORS[type(op)]
                outcome = compared(operation, left, right) or operated(self, operation, left, right)
            left = right
        return outcome

    def _text(self, parts: list[ast.expr], scope: Scope) -> Unknown | str:
        """The text is followed only if it is made of constant texts alone."""
        words: list[Any] = []
        for part in parts:
            if not isinstance(part, ast.FormattedValue):
                words.append(self.evaluate(part, scope))
            else:
                thing, layout = self.evaluate(part.value, scope), part.format_spec
                words.append(TEXT if layout or part.conversion != -1 else thing)
                pieces = layout.values if isinstance(layout, ast.JoinedStr) else []
                given = (getattr(piece, "value", "") for piece in pieces)
                parts_of_layout = [
                    known(self.evaluate(x, scope)) if isinstance(x, ast.expr) else x for x in given
                ]
                if not all(type(x) in (str, int) for x in parts_of_layout):
                    raise UnmodelledError("formats with a layout that is not constant")
                if part.conversion != -1 or not layout:
                    thing = formatted(repr, shown(self, thing))
                formatted(format, thing, "".join(map(str, parts_of_layout)))
        return "".join(words) if all(type(word) is str for word in words) else TEXT

    def _comprehension(self, tree: _Comprehension, scope: Scope, source: Any, is_summed: bool = False) -> Any:
        inner = Scope(bound_by(*(loop.target for loop in tree.generators)), scope, scope.home)
        source = self.source_of(source)

        def entries(depth: int, source: Any) -> Iterator[Any]:
            loop = tree.generators[depth]
            for entry in self.iterate(source):
                self.tick()
                self.assign(loop.target, entry, inner)
                if not all(self.truth(self.evaluate(test, inner)) for test in loop.ifs):
                    continue
                if depth + 1 < len(tree.generators):
                    yield from entries(depth + 1, self.evaluate(tree.generators[depth + 1].iter, inner))
                elif isinstance(tree, ast.DictComp):
                    yield self.evaluate(tree.key, inner), self.evaluate(tree.value, inner)
                else:
                    yield self.evaluate(tree.elt, inner)

        if is_unordered(source):
            bag = over_members(self, tree, source, partial(entries, 0), is_summed)
            return unordered_dict(table(bag.entries), bag) if isinstance(tree, ast.DictComp) else bag
        if isinstance(source, Unknown) and isinstance(source.like, list) and _is_harmless(tree):
            return Unknown(source.why, like=[blurred(next(entries(0, tuple(source.like))), source.why)])
        if per_item(source) and len(tree.generators) == 1:
            use_up(self, source)

            def mapped() -> Any:
                now = per_item(source)
                self.site = (tree.generators[0], scope)
                made = now and self.map_items(tree, now, scope, lambda one: next(entries(0, (one,)), UNSET))
                # A function among the entries would find these variables as a later item has set them.
                inner.fields = dict.fromkeys(inner.names, Unknown("uses a comprehension's variable later on"))
                return made

            if isinstance(tree, ast.GeneratorExp):
                return made_lazily(self, mapped, [source], drains=True, code=(tree, scope))
            listed = mapped()
            finish(self, getattr(source, "ends", ()))
            return self.call(dict, listed) if isinstance(tree, ast.DictComp) else listed
        made = entries(0, Cursor(self.iterate(source)))
        return {ast.ListComp: Row, ast.DictComp: table}.get(type(tree), Cursor)(made)  # type: ignore[operator]


def _dict_of_logs(method: Any) -> Table | None:
    """Returns the plain dict whose `setdefault` this is, if that dict is not followed."""
    if not (isinstance(method, Partial) and method.name == "builtins.dict.setdefault"):
        return None
    (whole,) = method.get("arguments")
    return whole if whole.grows and not (whole.is_tally or whole.is_finished or whole.fields) else None


def _is_harmless(tree: _Comprehension) -> bool:
    """Tells whether one entry can stand for all of them: it only adds and multiplies names."""
    plain = (ast.Name, ast.Constant, ast.BinOp, ast.Add, ast.Sub, ast.Mult, ast.Load)
    single = len(tree.generators) == 1 and not tree.generators[0].ifs
    return (
        single
        and not isinstance(tree, ast.DictComp)
        and all(isinstance(x, plain) for x in ast.walk(tree.elt))
    )


def bound_by(*targets: ast.AST) -> frozenset[str]:
    parts = (part for target in targets for part in ast.walk(target))
    return frozenset(
        part.id for part in parts if isinstance(part, ast.Name) and isinstance(part.ctx, ast.Store)
    )


def table(pairs: Any, is_set: bool = False) -> Table:
    made = Table(is_set=is_set)
    for key, entry in pairs:
        if not (is_scalar(known(key)) or is_number(key)):
            raise UnmodelledError(f"uses a {type(key).__name__} as a key")
        if isinstance(key, float) and math.isnan(key):
            raise UnmodelledError("uses a NaN as a key, which is found only by its identity")
        made.put(key, entry)
    return made


def _holder(name: str, scope: Scope | None) -> Scope | None:
    while scope and name not in scope.globals:
        if name in scope.names or name in scope.fields:
            return scope
        scope = scope.parent
    return None


def _outside(name: str, scope: Scope) -> tuple[Any, str, Any]:
    """Returns the owner, name and real value of a cell or a global."""
    home, around, is_global = scope.home, scope, name in scope.globals
    while around.parent:
        around = around.parent
        is_global |= name in around.globals
    if name in home.__code__.co_freevars and not is_global:
        cell = home.__closure__[home.__code__.co_freevars.index(name)]
        try:
            return cell, name, cell.cell_contents
        except ValueError:
            return cell, name, UNSET
    return home.__globals__, name, home.__globals__.get(name, UNSET)
