"""The syntax and the declared types of live Python functions and NamedTuples."""

import ast
import builtins
import inspect
import textwrap
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any, TypeAlias

from okpverify.algorithms.rule import Rule

Kind: TypeAlias = Any
"""One of the four below, a NamedTuple class, a tuple of kinds, or a Heap."""
NUMBER, BOOL, RULE, INNER_STATE = "R", "bool", "Rule", "_"


@dataclass(frozen=True)
class Heap:
    entry: Kind


class NotCoveredError(Exception):
    """Raised for Python that has no translation. The message says where and why."""


class Source:
    """The definition of a function or class, with the names that its module can see."""

    def __init__(self, defined: Any) -> None:
        # A function is read from its code, so that a wrapper cannot pass for what it wraps.
        is_function = isinstance(defined, FunctionType)
        readable = defined.__code__ if is_function else defined
        try:
            lines, self._first_line = inspect.getsourcelines(readable)
            self.tree: Any = ast.parse(textwrap.dedent("".join(lines))).body[0]
        except (OSError, SyntaxError, TypeError):
            raise NotCoveredError(f"the source of {defined!r} cannot be read") from None
        self.file = Path(inspect.getfile(readable)).name
        module = defined.__globals__ if is_function else vars(inspect.getmodule(defined))
        self.names = vars(builtins) | module
        if not isinstance(self.tree, ast.FunctionDef | ast.ClassDef) or self.tree.decorator_list:
            raise self.refusal(self.tree, "only a plain def or class is covered")
        if is_function and defined.__closure__:
            raise self.refusal(self.tree, "closures are not covered")

    def refusal(self, node: Any, cause: str = "this Python is not covered") -> NotCoveredError:
        line, shown = self._first_line + node.lineno - 1, ast.unparse(node).partition("\n")[0]
        return NotCoveredError(f"{self.file}, line {line}: `{shown}`: {cause}")

    def kind(self, annotation: ast.expr | None) -> Kind:
        match annotation:
            # Number is an alias of Any, so only the spelling tells the two apart.
            case ast.Name("Number"):
                return NUMBER
            case ast.Name("Any"):
                return INNER_STATE
            case ast.Name("bool"):
                return BOOL
            case ast.Name(name) if self.names.get(name) is Rule:
                return RULE
            case ast.Name(name) if is_record(self.names.get(name)):
                return self.names[name]
            case ast.Subscript(ast.Name("tuple"), ast.Tuple([_, _, *_] as parts)):
                return tuple(map(self.kind, parts))
            case ast.Subscript(ast.Name("list"), entry) if is_heap_entry(self.kind(entry)):
                return Heap(self.kind(entry))
        raise self.refusal(annotation or self.tree, "a covered type annotation is needed")


def is_record(kind: Any) -> bool:
    return isinstance(kind, type) and kind.__bases__ == (tuple,) and hasattr(kind, "_fields")


def is_heap_entry(kind: Kind) -> bool:
    return is_record(kind) and set(fields(kind).values()) == {NUMBER}


@cache
def fields(record: Any) -> dict[str, Kind]:
    source, found = Source(record), {}
    for node in source.tree.body:
        match node:
            case ast.AnnAssign(ast.Name(name), annotation, None):
                found[name] = source.kind(annotation)
            case ast.FunctionDef(name) if not name.startswith("__"):
                pass
            case _ if not is_docstring(node):
                raise source.refusal(node, "a class may hold only fields without defaults, and plain methods")
    if sum(map(lists_in, found.values())) > 1:
        raise source.refusal(source.tree, "two lists could be the same list")
    return found


def lists_in(kind: Kind) -> int:
    parts = fields(kind).values() if is_record(kind) else kind if isinstance(kind, tuple) else ()
    return isinstance(kind, Heap) + sum(map(lists_in, parts))


def is_docstring(node: ast.stmt) -> bool:
    return (
        isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant) and type(node.value.value) is str
    )
