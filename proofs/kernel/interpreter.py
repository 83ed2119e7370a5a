"""Executes the shipped Python on terms, with both sides of each branch merged into one result.

It knows a small, pure part of the language. Anything else is refused, so no part of a step goes unseen.
"""

from __future__ import annotations

import ast
import inspect
import linecache
import math
import operator
from collections.abc import Callable, Iterator
from functools import cache, partial
from types import CodeType, FunctionType
from typing import Any, NamedTuple

from .knapsack import ITEMS, VALUE, WEIGHT, Run, at
from .machine import RAISED, Machine, as_value
from .memory import once
from .nodes import FALSE
from .paths import current_path
from .state import (
    Attributes,
    Heap,
    NotCoveredError,
    Reference,
    Table,
    repeated,
    same,
)
from .terms import Formula, Term, all_of, any_of, entry_of, variable

_ARITHMETIC = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.Div: "truediv", ast.USub: "neg"}
_ORDER = {ast.Lt: "lt", ast.LtE: "le", ast.Gt: "gt", ast.GtE: "ge", ast.Eq: "eq", ast.NotEq: "ne"}
OPERATORS = {op: getattr(operator, name) for op, name in (*_ARITHMETIC.items(), *_ORDER.items())}
_NOT_PLAIN = inspect.CO_VARARGS | inspect.CO_VARKEYWORDS | inspect.CO_GENERATOR


class Loop(NamedTuple):
    """A while loop, after one round for each entry of the list `rounds`. Past its end, nothing changes."""

    names: Attributes
    store: Any
    defined: Formula
    goes_on: Formula


@cache
def _definitions(text: str) -> dict[CodeType, ast.FunctionDef]:
    """Maps compiled functions to their syntax, so that each is read only from the text it was made of."""

    def inside(code: CodeType) -> Iterator[CodeType]:
        for inner in code.co_consts:
            yield from [inner, *inside(inner)] if isinstance(inner, CodeType) else []

    tree = ast.parse(text)
    lines = {one.lineno: one for one in ast.walk(tree) if isinstance(one, ast.FunctionDef)}
    codes = inside(compile(tree, "", "exec", dont_inherit=True))
    return {code: lines[code.co_firstlineno] for code in codes if code.co_firstlineno in lines}


class Interpreter(Machine):
    def function(self, called: Any, /, *arguments: Any, **keywords: Any) -> Any:
        code = getattr(called, "__code__", None) if type(called) is FunctionType else None
        source = code and _definitions("".join(linecache.getlines(code.co_filename))).get(code)
        if not source or called.__closure__ or called.__code__.co_flags & _NOT_PLAIN:
            raise NotCoveredError(f"the proofs do not cover a call of {called!r}")
        bound = inspect.signature(called, follow_wrapped=False).bind(*arguments, **keywords)
        return _Frame(self, called).run(source.body, dict(bound.arguments), lambda names: None)


class _Frame(NamedTuple):
    machine: Interpreter
    function: Any

    def refusal(self, part: Any) -> NotCoveredError:
        text = ast.unparse(part).partition("\n")[0]
        return NotCoveredError(
            f"the proofs do not cover `{text}`, line {part.lineno}, in {self.function.__qualname__}"
        )

    def run(self, statements: list[ast.stmt], names: dict[str, Any], then: Callable[[Any], Any]) -> Any:
        """Executes the statements, and returns their result or else what `then` makes of the local names."""
        for position, statement in enumerate(statements, 1):
            leaves = any(isinstance(part, ast.Return | ast.Raise) for part in ast.walk(statement))
            match statement:
                case ast.Return(value=ast.expr() as result):
                    return self.value(result, names)
                case ast.Raise():
                    self.machine.require(FALSE)
                    return RAISED
                case ast.If(test=test, body=body, orelse=orelse):
                    rest, end = (statements[position:], then) if leaves else ([], dict)
                    sides = (partial(self.run, side + rest, dict(names), end) for side in (body, orelse))
                    if leaves:
                        return self.machine.either(self.truth(test, names), *sides)
                    names = self.machine.either(self.truth(test, names), *sides)
                case ast.While(orelse=[]) if not leaves:
                    names = self.loop(statement, names)
                case ast.Assign(targets=[target], value=given):
                    self.assign(target, self.value(given, names), names)
                case ast.AugAssign(target=target, op=op, value=given) if isinstance(
                    target, ast.Name
                ) or not _calls(statement):
                    self.assign(
                        target,
                        self.operate(statement, op, self.value(target, names), self.value(given, names)),
                        names,
                    )
                case ast.Expr(value=ast.Call() as given):
                    self.value(given, names)
                case ast.Expr(value=ast.Constant()) | ast.Pass():
                    pass
                case _:
                    raise self.refusal(statement)
        return then(names)

    def assign(self, target: ast.expr, given: Any, names: dict[str, Any]) -> None:
        match target:
            case ast.Name(id=name):
                names[name] = given
            case ast.Tuple(elts=targets) if isinstance(given, tuple):
                for part, one in zip(targets, given, strict=True):
                    self.assign(part, one, names)
            case ast.Subscript(value=owner, slice=index):
                self.machine.element(self.value(owner, names), self.value(index, names), given)
            case ast.Attribute(value=ast.Name(id=name), attr=attribute) if isinstance(
                names.get(name), Reference
            ):
                old = self.machine.store[names[name].address]
                if not (isinstance(old, Attributes) and attribute in old.names):
                    raise self.refusal(target)
                self.machine.write(
                    names[name], old._replace(values=tuple((old.as_dict() | {attribute: given}).values()))
                )
            case _:
                raise self.refusal(target)

    def loop(self, loop: ast.While, names: dict[str, Any]) -> dict[str, Any]:
        """Executes a loop for as many rounds as the heap has entries. It must be proved to end by then."""
        machine, store, defined, questions = (
            self.machine,
            self.machine.store,
            self.machine.defined,
            self.machine.questions,
        )
        (heap,) = (contents.entries for contents in store if isinstance(contents, Heap))

        def one_round(state: Any) -> tuple[Any, Formula]:
            local, machine.store, machine.defined = state[0].as_dict(), state[1], state[2]
            goes_on = self.truth(loop.test, local)
            same("the test of a loop changes the state", machine.store, state[1])
            after = machine.either(goes_on, partial(self.run, loop.body, dict(local), dict), lambda: local)
            return (Attributes(tuple(after), tuple(after.values())), machine.store, machine.defined), goes_on

        machine.questions = None
        within = tuple(None if isinstance(contents, Table) else contents for contents in store)
        start = Attributes(tuple(names), tuple(names.values())), within, all_of()
        rounds = variable("rounds", heap.node.sort)
        found = repeated(
            start, one_round, rounds, entry_of(heap.node.sort), lambda state, test: Loop._make([*state, test])
        )
        machine.loops.append(found)
        end = at(found, rounds=heap)
        machine.store = tuple(old if new is None else new for old, new in zip(store, end.store, strict=True))
        machine.defined, machine.questions = defined & end.defined, questions
        machine.require((~self.truth(loop.test, end.names.as_dict())).node)
        return end.names.as_dict()

    def truth(self, test: ast.expr, names: dict[str, Any]) -> Formula:
        if isinstance(test, ast.BoolOp):
            return self.connect(test, partial(self.truth, names=names))
        return self.machine.call(bool, self.value(test, names))

    def connect(self, part: ast.BoolOp, value: Callable[[ast.expr], Any], position: int = 0) -> Formula:
        """Evaluates `and` or `or`, whose later operands run only if they are needed."""
        if not isinstance(known := value(part.values[position]), Formula):
            raise self.refusal(part)
        if position == len(part.values) - 1:
            return known
        goes_on, settled = (known, any_of()) if isinstance(part.op, ast.And) else (~known, all_of())
        return self.machine.either(goes_on, partial(self.connect, part, value, position + 1), lambda: settled)

    def operate(self, part: Any, op: ast.AST, *operands: Any) -> Any:
        if isinstance(op, ast.Lt) and isinstance(operands[0], Term) and operands[1] is math.inf:
            return all_of()
        if type(op) not in OPERATORS or not all(isinstance(operand, Term) for operand in operands):
            raise self.refusal(part)
        return OPERATORS[type(op)](*operands)

    def value(self, part: ast.expr, names: dict[str, Any]) -> Any:
        machine, value = self.machine, partial(self.value, names=names)
        match part:
            case ast.Constant(value=given):
                return as_value(given)
            case ast.Name(id=name) if name in names:
                return names[name]
            case ast.Name(id=name) if name not in self.function.__code__.co_varnames:
                return as_value((self.function.__builtins__ | self.function.__globals__)[name])
            case ast.Tuple(elts=parts):
                return tuple(map(value, parts))
            case ast.Attribute(value=owner, attr=name):
                return machine.attribute(value(owner), name)
            case ast.Subscript(value=owner, slice=index):
                return machine.element(value(owner), value(index))
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                return ~self.truth(operand, names)
            case ast.UnaryOp(op=op, operand=operand):
                return self.operate(part, op, value(operand))
            case ast.BinOp(left=left, op=op, right=right):
                return self.operate(part, op, value(left), value(right))
            case ast.Compare(left=left, ops=ops, comparators=others) if not any(map(_calls, others[1:])):
                sides = [value(left), *map(value, others)]
                return all_of(*(self.operate(part, op, *sides[i : i + 2]) for i, op in enumerate(ops)))
            case ast.BoolOp():
                return self.connect(part, value)
            case ast.IfExp(test=test, body=body, orelse=orelse):
                return machine.either(self.truth(test, names), partial(value, body), partial(value, orelse))
            case ast.Call(func=called, args=arguments, keywords=keywords) if all(one.arg for one in keywords):
                callee, passed = value(called), list(map(value, arguments))
                return machine.call(callee, *passed, **{str(one.arg): value(one.value) for one in keywords})
        raise self.refusal(part)


def _calls(part: ast.AST) -> bool:
    return any(isinstance(inner, ast.Call) for inner in ast.walk(part))


def evaluated(store: Any, called: Callable[[Interpreter], Any]) -> tuple[Any, Interpreter]:
    machine = Interpreter(store)
    token = current_path.set(machine)
    try:
        return called(machine), machine
    finally:
        current_path.reset(token)


@once
def run_of(store: Any) -> Run:
    """Returns the run of the object at address 0, whose `offer` gets each item in turn."""

    def step(before: Any) -> tuple[Any, Any]:
        amount, machine = evaluated(
            before, lambda machine: machine.attribute(Reference(0), "offer")(VALUE, WEIGHT)
        )
        return machine.store, (amount, machine.defined, tuple(machine.loops))

    return repeated(
        store,
        step,
        ITEMS,
        (VALUE, WEIGHT),
        lambda state, result: Run.of(result[0], result[1], state, result[2]),
    )
