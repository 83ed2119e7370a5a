"""A function's own loop over the items, compiled again with a call to a probe before each turn."""

import ast
import warnings
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from types import CodeType, FunctionType
from typing import Any, Protocol

from okpverify.usercode.origin import is_library

from ..interpreter.data.sources import text_of
from ..interpreter.data.values import Scope
from ..interpreter.extraction.items import Loop

_HOOK = "__okpverify_hook__"


class Probe(Protocol):
    def turn(self, root: Any) -> bool:
        """It is called before each item is fetched, with a function whose cells are the variables."""

    def end(self) -> None: ...


class _Hook:
    def __init__(self, probe: Probe) -> None:
        self.turn, self.end = probe.turn, probe.end

    def over(self, source: Iterable[Any], root: Any) -> Iterator[Any]:
        def entries(given: Iterator[Any]) -> Iterator[Any]:
            self.turn(root)
            for entry in given:
                yield entry
                self.turn(root)
            self.end()

        return entries(iter(source))

    def map(self, function: Any, *sources: Any) -> Iterator[Any]:
        made, is_own = map(function, *sources), not isinstance(function, type)
        return self.over(made, function) if is_own and not hasattr(function, "__text_signature__") else made


@contextmanager
def hooked(loop: Loop, functions: Iterable[FunctionType], probe: Probe) -> Iterator[None]:
    """Within this block, the function that holds the loop reports to the probe."""
    tree, scope = loop.site or (None, None)
    site = _position(tree) if tree else loop.line
    with ExitStack() as stack:
        for function in [scope.home] if scope else functions:
            own = function.__code__
            text = text_of(function) if own.co_filename == loop.file and not is_library(loop.file) else ""
            codes = _compiled(text, loop.file, site, _names(scope))
            if code := codes.get((own.co_filename, own.co_name, own.co_firstlineno)):
                stack.callback(setattr, function, "__code__", own)
                stack.callback(function.__globals__.pop, _HOOK, None)
                function.__code__, function.__globals__[_HOOK] = code, _Hook(probe)
        yield


def _names(scope: Scope | None) -> frozenset[str]:
    return scope.names | _names(scope.parent) if scope else frozenset()


def _position(tree: ast.AST) -> tuple[int, int]:
    part: Any = tree.target if isinstance(tree, ast.comprehension) else tree
    return part.lineno, part.col_offset


@lru_cache(maxsize=16)
def _compiled(text: str, file: str, site: Any, names: frozenset[str]) -> dict[Any, CodeType]:
    """Returns the code objects that hold the hook, by file, name and line."""
    with warnings.catch_warnings(action="ignore"):
        module = ast.fix_missing_locations(_Hooking(site, names).visit(ast.parse(text)))
        found: dict[Any, CodeType] = {}

        def has_hook(code: CodeType) -> bool:
            inner = [has_hook(part) for part in code.co_consts if isinstance(part, CodeType)]
            if holds := any(inner) or _HOOK in code.co_names:
                found[file, code.co_name, code.co_firstlineno] = code
            return holds

        has_hook(compile(module, file, "exec", dont_inherit=True))
    return found


class _Hooking(ast.NodeTransformer):
    def __init__(self, site: Any, names: frozenset[str]) -> None:
        """`site` is the position of a loop, or the line of a statement that calls `map`."""
        self._site, self._line = site, 0
        # To mention the variables in a lambda turns them into cells, which can be read and set from outside.
        listed = ast.Tuple([ast.Name(name, ast.Load()) for name in sorted(names)], ast.Load())
        self._root = ast.Lambda(ast.arguments([], [], None, [], [], None, []), listed)

    def visit(self, node: ast.AST) -> Any:
        self._line = node.lineno if isinstance(node, ast.stmt) else self._line
        if isinstance(node, ast.Call) and self._line == self._site and ast.unparse(node.func) == "map":
            node.func = _call("map").func
        self.generic_visit(node)
        if not (isinstance(node, ast.For | ast.While | ast.comprehension) and _position(node) == self._site):
            return node
        if isinstance(node, ast.While):
            node.test = ast.BoolOp(ast.And(), [_call("turn", self._root), node.test])
        else:
            node.iter = _call("over", node.iter, self._root)
        if isinstance(node, ast.comprehension):
            return node
        return ast.copy_location(ast.Try([node], [], [], [ast.Expr(_call("end"))]), node)


def _call(method: str, *arguments: ast.expr) -> ast.Call:
    return ast.Call(ast.Attribute(ast.Name(_HOOK, ast.Load()), method, ast.Load()), list(arguments), [])
