"""What one top-level statement reads and what it changes."""

import __future__

import ast
import dis
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from types import CodeType

_SETS_UP = re.compile(r"set|seed|filter|^use$|config|register|init|shuffle|heapify|path|environ|sitedir")
_SHOWS = re.compile(r"plot|show|draw|print|save|report|display|run|main|test|demo|bench|experiment|simulat")
_CHANGES = re.compile(
    r"append|extend|add|insert|update|set|pop|remove|clear|sort|reverse|fill|put|register|push"
)


@dataclass(frozen=True, eq=False)
class Statement:
    node: ast.stmt
    file: str
    code: CodeType
    reads: frozenset[str]
    """The globals that it or any function in it mentions."""
    binds: frozenset[str]
    changes: frozenset[str]
    """The names whose objects it may alter. For a definition: once it is called."""
    calls: tuple[tuple[str, str, frozenset[str]], ...]
    """For each call that it makes for the effect: the first name, the dotted name, and the names passed."""
    attributes: frozenset[str]
    is_main: bool
    """Whether it stands under `if __name__ == "__main__"`."""

    @cached_property
    def is_definition(self) -> bool:
        return isinstance(self.node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef)

    @cached_property
    def is_import(self) -> bool:
        return isinstance(self.node, ast.Import | ast.ImportFrom)

    @cached_property
    def acts(self) -> bool:
        """Whether running it does more than define something."""
        calls = any(isinstance(node, ast.Call) for node in ast.walk(self.node))
        return calls and not (self.is_definition or self.is_class)

    @cached_property
    def is_class(self) -> bool:
        match self.node:
            case ast.Assign(value=ast.Call(maker)):
                return ast.unparse(maker).lower().endswith(("namedtuple", "typeddict", "make_dataclass"))
        return isinstance(self.node, ast.ClassDef)

    @cached_property
    def is_star(self) -> bool:
        return isinstance(self.node, ast.ImportFrom) and self.node.names[0].name == "*"

    @cached_property
    def module(self) -> str:
        """What it imports, with the dots of a relative import."""
        if isinstance(self.node, ast.ImportFrom):
            return "." * self.node.level + (self.node.module or "")
        return self.node.names[0].name if isinstance(self.node, ast.Import) else ""


def sets_up(dotted: str) -> bool:
    return bool(_SETS_UP.search(dotted.lower()))


def shows(dotted: str) -> bool:
    return bool(_SHOWS.search(dotted.rpartition(".")[2].lower()))


@lru_cache(maxsize=64)
def analysed(nodes: tuple[tuple[str, ast.stmt], ...]) -> tuple[Statement, ...]:
    futures = [alias.name for _, n in nodes if getattr(n, "module", "") == "__future__" for alias in n.names]  # type: ignore[attr-defined]
    flags = sum({getattr(__future__, name).compiler_flag for name in futures if hasattr(__future__, name)})
    found = []
    for file, whole in nodes:
        for node, is_main in _split(whole):
            try:
                code = compile(ast.Module([node], []), file, "exec", flags, dont_inherit=True)
            except SyntaxError:
                if ", cell " in file:
                    continue  # such as `await`, which only a notebook allows
                raise
            found.append(_statement(node, file, code, is_main))
    return tuple(found)


def _split(node: ast.stmt, is_main: bool = False) -> Iterator[tuple[ast.stmt, bool]]:
    """One import for each name, so that one that fails costs no other."""
    match node:
        case ast.Import(names):
            yield from ((ast.copy_location(ast.Import([alias]), node), is_main) for alias in names)
        case ast.ImportFrom(module, names, level) if module != "__future__":
            yield from ((ast.copy_location(ast.ImportFrom(module, [a], level), node), is_main) for a in names)
        case ast.If(ast.Compare(_, [ast.Eq()]) as test, body, orelse) if "'__main__'" in ast.unparse(test):
            yield from (part for inner in body for part in _split(inner, True))
            yield from (part for inner in orelse for part in _split(inner))
        case _:
            yield node, is_main


def _statement(node: ast.stmt, file: str, code: CodeType, is_main: bool) -> Statement:
    steps = [
        (inner is code, step.opname, step.argval)
        for inner in _codes(code)
        for step in dis.get_instructions(inner)
    ]
    reads = {name for _, op, name in steps if op in ("LOAD_GLOBAL", "LOAD_NAME")}
    binds = {name for top, op, name in steps if top and op in ("STORE_NAME", "STORE_GLOBAL")}
    changes = {name for top, op, name in steps if not top and op == "STORE_GLOBAL"}
    parts = list(ast.walk(node))
    hints = [hint for part in parts if (hint := getattr(part, "annotation", None))]
    reads |= {word for hint in hints for word in re.findall(r"\w+", ast.unparse(hint))}
    calls = []
    for part in parts:
        if isinstance(part, ast.Attribute | ast.Subscript) and not isinstance(part.ctx, ast.Load):
            changes.add(_root(part))
        elif isinstance(part, ast.Expr) and isinstance(call := part.value, ast.Call):
            passed = frozenset(
                _root(argument) for argument in (*call.args, *(k.value for k in call.keywords))
            )
            calls.append((_root(call.func), ast.unparse(call.func), passed))
            if isinstance(call.func, ast.Attribute) and _CHANGES.match(call.func.attr):
                changes.add(_root(call.func))
    attributes = frozenset(part.attr for part in parts if isinstance(part, ast.Attribute))
    return Statement(
        node,
        file,
        code,
        frozenset(reads),
        frozenset(binds),
        frozenset(changes),
        tuple(calls),
        attributes,
        is_main,
    )


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


def _root(node: ast.AST) -> str:
    while isinstance(node, ast.Attribute | ast.Subscript | ast.Call):
        node = node.func if isinstance(node, ast.Call) else node.value
    return node.id if isinstance(node, ast.Name) else ""
