"""A function's own loops over the items, compiled again with a call to a probe before each turn."""

import ast
import sys
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import lru_cache, partial
from types import CodeType, FunctionType
from typing import Any, NamedTuple, Protocol

from okpverify.usercode.origin import is_library

from ..interpreter.data.sources import text_of
from ..interpreter.data.values import Scope
from ..interpreter.extraction.passes import Loop, position_of

_HOOK = "__okpverify_hook__"


class Probe(Protocol):
    def turn(self, root: Any) -> bool:
        """It is called before each item is fetched, with a function whose cells are the variables."""

    def end(self) -> None: ...


class _Site(NamedTuple):
    position: Any
    """That of a loop, or else the line of a statement that calls `map`."""
    names: frozenset[str]


class Lap:
    """One run of one loop. It has no probe if it is not watched."""

    def __init__(self, probe: Probe | None) -> None:
        self._probe = probe

    def turn(self, root: Any) -> bool:
        return not self._probe or self._probe.turn(root)

    def end(self) -> None:
        # A generator that is dropped is still in the middle of an item.
        if self._probe and not isinstance(sys.exception(), GeneratorExit):
            self._probe.end()

    def over(self, source: Iterable[Any], root: Any) -> Iterator[Any]:
        def entries(given: Iterator[Any]) -> Iterator[Any]:
            self.turn(root)
            for entry in given:
                yield entry
                self.turn(root)
            self.end()

        return entries(iter(source))


class _Hook:
    def __init__(self, probes: dict[tuple[str, Any, int], Probe]) -> None:
        self._probes, self._laps = probes, Counter[tuple[str, Any]]()

    def begin(self, file: str, position: Any) -> Lap:
        self._laps[file, position] += 1
        return Lap(self._probes.get((file, position, self._laps[file, position])))

    def mapper(self, file: str, line: int) -> Any:
        return partial(self._map, file, line)

    def _map(self, file: str, line: int, function: Any, *sources: Any) -> Iterator[Any]:
        made = map(function, *sources)
        if isinstance(function, type) or hasattr(function, "__text_signature__"):
            return made
        return self.begin(file, line).over(made, function)


@contextmanager
def hooked(probes: list[tuple[Loop, Probe]], functions: Iterable[FunctionType]) -> Iterator[None]:
    """Within this block, the functions that hold the loops report to their probes."""
    hook, loops = _Hook({(x.file, x.position, x.lap): probe for x, probe in probes}), [x for x, _ in probes]
    homes = {home for x in loops for home in ([x.site[1].home] if x.site else functions)}
    with ExitStack() as stack:
        for function in homes:
            own = function.__code__
            file = own.co_filename
            sites = frozenset(
                _Site(x.position, _names(x.site and x.site[1])) for x in loops if x.file == file
            )
            text = text_of(function) if sites and not is_library(file) else ""
            if code := _compiled(text, file, sites).get((own.co_name, own.co_firstlineno)):
                stack.callback(setattr, function, "__code__", own)
                stack.callback(function.__globals__.pop, _HOOK, None)
                function.__code__, function.__globals__[_HOOK] = code, hook
        yield


def _names(scope: Scope | None) -> frozenset[str]:
    return scope.names | _names(scope.parent) if scope else frozenset()


@lru_cache(maxsize=16)
def _compiled(text: str, file: str, sites: frozenset[_Site]) -> dict[Any, CodeType]:
    """Returns the code objects that hold the hook, by name and line."""
    with warnings.catch_warnings(action="ignore"):
        module = ast.fix_missing_locations(_Hooking(file, dict(sites)).visit(ast.parse(text)))
        found: dict[Any, CodeType] = {}

        def has_hook(code: CodeType) -> bool:
            inner = [has_hook(part) for part in code.co_consts if isinstance(part, CodeType)]
            if holds := any(inner) or _HOOK in code.co_names:
                found[code.co_name, code.co_firstlineno] = code
            return holds

        has_hook(compile(module, file, "exec", dont_inherit=True))
    return found


class _Hooking(ast.NodeTransformer):
    def __init__(self, file: str, sites: dict[Any, frozenset[str]]) -> None:
        self._file, self._sites, self._line = ast.Constant(file), sites, 0

    def visit(self, node: ast.AST) -> Any:
        self._line = node.lineno if isinstance(node, ast.stmt) else self._line
        if isinstance(node, ast.Call) and self._line in self._sites and ast.unparse(node.func) == "map":
            node.func = _call(_name(_HOOK), "mapper", self._file, ast.Constant(self._line))
        self.generic_visit(node)
        if not isinstance(node, ast.For | ast.While | ast.comprehension):
            return node
        position: Any = position_of(node)
        if position not in self._sites:
            return node
        # To mention the variables in a lambda turns them into cells, which can be read and set from outside.
        listed = ast.Tuple([_name(name) for name in sorted(self._sites[position])], ast.Load())
        root = ast.Lambda(ast.arguments([], [], None, [], [], None, []), listed)
        begun = _call(_name(_HOOK), "begin", self._file, ast.Constant(position))
        if isinstance(node, ast.comprehension):
            node.iter = _call(begun, "over", node.iter, root)
            return node
        # A variable holds the lap, since a generator may be dropped after the hook has gone.
        lap = _name(f"__okpverify_lap_{node.lineno}__")
        if isinstance(node, ast.While):
            node.test = ast.BoolOp(ast.And(), [_call(lap, "turn", root), node.test])
        else:
            node.iter = _call(lap, "over", node.iter, root)
        parts = (
            ast.Assign([ast.Name(lap.id, ast.Store())], begun),
            ast.Try([node], [], [], [ast.Expr(_call(lap, "end"))]),
        )
        return [ast.copy_location(part, node) for part in parts]


def _name(name: str) -> ast.Name:
    return ast.Name(name, ast.Load())


def _call(owner: ast.expr, method: str, *arguments: ast.expr) -> ast.Call:
    return ast.Call(ast.Attribute(owner, method, ast.Load()), list(arguments), [])
