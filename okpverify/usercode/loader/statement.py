"""The names that one top-level statement reads and binds."""

import __future__

import ast
import dis
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from inspect import CO_NEWLOCALS
from types import CodeType

from okpverify.usercode.origin import place

_COMPREHENSIONS = ("<listcomp>", "<setcomp>", "<dictcomp>")
_LOADS = ("LOAD_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS")
_GLOBAL_STORES = ("STORE_GLOBAL", "DELETE_GLOBAL")


@dataclass(frozen=True, eq=False)
class Statement:
    node: ast.stmt
    file: str
    code: CodeType
    reads_now: frozenset[str]
    """The globals whose earlier values it may read while it runs."""
    reads_later: frozenset[str]
    """The globals that its functions read whenever they are called."""
    binds: frozenset[str]
    """The globals that it may set or delete."""
    binds_later: frozenset[str]
    is_main: bool
    """Whether it stands under `if __name__ == "__main__"`."""

    @cached_property
    def reads(self) -> frozenset[str]:
        return self.reads_now | self.reads_later

    @cached_property
    def attributes(self) -> frozenset[tuple[str, str]]:
        """Each attribute that it mentions, after the last word of what it is taken from."""
        parts = (part for part in ast.walk(self.node) if isinstance(part, ast.Attribute))
        return frozenset((last_word(part.value), part.attr) for part in parts)

    @cached_property
    def bare_names(self) -> frozenset[str]:
        """The names that it uses otherwise than to take an attribute."""
        parts = list(ast.walk(self.node))
        owners = {part.value for part in parts if isinstance(part, ast.Attribute)}
        return frozenset(part.id for part in parts if isinstance(part, ast.Name) and part not in owners)

    @cached_property
    def words(self) -> frozenset[str]:
        """All globals, attributes and imported names that it mentions."""
        imports = (part for part in ast.walk(self.node) if isinstance(part, ast.Import | ast.ImportFrom))
        imported = (word for part in imports for word in re.findall(r"\w+", ast.unparse(part)))
        return self.reads.union((name for _, name in self.attributes), imported)

    @cached_property
    def computes_from_module_name(self) -> bool:
        """Whether it reads its module's name, except to test for "__main__", name a logger or print it."""
        parts = list(ast.walk(self.node))
        harmless = {use for part in parts for use in _only_shown_or_tested(part)}
        return any(_is_module_name(part) for part in parts if part not in harmless)

    @cached_property
    def inner_imports(self) -> frozenset[str]:
        """The modules that it imports inside a block or a function."""
        parts = [part for part in ast.walk(self.node) if part is not self.node]
        plain = (alias.name for part in parts if isinstance(part, ast.Import) for alias in part.names)
        return frozenset([*plain, *(module_of(part) for part in parts if isinstance(part, ast.ImportFrom))])

    @cached_property
    def where(self) -> str:
        return place(self.file, self.node.lineno)

    @cached_property
    def is_definition(self) -> bool:
        return isinstance(self.node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef)

    @cached_property
    def is_plain_function(self) -> bool:
        """Whether it defines a function, with no decorator and no call among its defaults."""
        if not isinstance(self.node, ast.FunctionDef) or self.node.decorator_list:
            return False
        return not any(isinstance(part, ast.Call) for part in ast.walk(self.node.args))

    @cached_property
    def is_import(self) -> bool:
        return isinstance(self.node, ast.Import | ast.ImportFrom)

    @cached_property
    def acts(self) -> bool:
        """Whether running it does more than define something."""
        calls = any(isinstance(node, ast.Call | ast.While) for node in ast.walk(self.node))
        return calls and not (self.is_definition or self.is_class)

    @cached_property
    def is_class(self) -> bool:
        match self.node:
            case ast.Assign(value=ast.Call(maker)):
                return ast.unparse(maker).lower().endswith(("namedtuple", "typeddict", "make_dataclass"))
        return isinstance(self.node, ast.ClassDef)

    @cached_property
    def hooks_logging(self) -> bool:
        """Whether it may make a logger run the user's own code."""
        classes = (part for part in ast.walk(self.node) if isinstance(part, ast.ClassDef))
        bases = (last_word(base) for one in classes for base in one.bases)
        extends = any(base.endswith(("Handler", "Logger")) or base == "Formatter" for base in bases)
        return extends or bool(self.words & {"addFilter", "setLogRecordFactory"})

    @cached_property
    def is_star(self) -> bool:
        return isinstance(self.node, ast.ImportFrom) and self.node.names[0].name == "*"

    @cached_property
    def module(self) -> str:
        return module_of(self.node)


def module_of(node: ast.AST) -> str:
    """What an import names, with the dots of a relative import."""
    if isinstance(node, ast.ImportFrom):
        return "." * node.level + (node.module or "")
    return node.names[0].name if isinstance(node, ast.Import) else ""


def last_word(node: ast.AST) -> str:
    return node.id if isinstance(node, ast.Name) else node.attr if isinstance(node, ast.Attribute) else ""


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
    """Gives each imported name a statement of its own, so that one that fails costs no other."""
    match node:
        case ast.Import(names):
            yield from ((ast.copy_location(ast.Import([alias]), node), is_main) for alias in names)
        case ast.ImportFrom(module, names, level) if module != "__future__":
            yield from ((ast.copy_location(ast.ImportFrom(module, [a], level), node), is_main) for a in names)
        case ast.If(test, body, orelse) if set(ast.unparse(test).split(" == ")) == {"__name__", "'__main__'"}:
            yield from (part for inner in body for part in _split(inner, True))
            yield from (part for inner in orelse for part in _split(inner, is_main))
        case _:
            yield node, is_main


def _is_module_name(node: ast.AST) -> bool:
    match node:
        case ast.Name("__name__" | "__package__" | "__spec__") | ast.Attribute(_, "__module__"):
            return isinstance(node.ctx, ast.Load)
    return False


def _only_shown_or_tested(node: ast.AST) -> Iterable[ast.AST]:
    match node:
        case ast.Compare(left, [ast.Eq() | ast.NotEq()], [right]):
            if "'__main__'" in (ast.unparse(left), ast.unparse(right)):
                return left, right
        case ast.Call(function) if last_word(function) in ("getLogger", "print"):
            return ast.walk(node)
        case ast.Subscript(owner, key) if last_word(owner) == "modules":
            return (key,)
    return ()


def _statement(node: ast.stmt, file: str, code: CodeType, is_main: bool) -> Statement:
    now, later, binds, binds_later = set[str](), set[str](), set[str](), set[str]()
    for inner, is_later in _codes(code):
        for step in dis.get_instructions(inner):
            if step.opname in _LOADS:
                (later if is_later else now).add(step.argval)
            elif step.opname in _GLOBAL_STORES:
                (binds_later if is_later else binds).add(step.argval)
            elif inner is code and step.opname in ("STORE_NAME", "DELETE_NAME"):
                binds.add(step.argval)
    hints = [hint for part in ast.walk(node) if (hint := getattr(part, "annotation", None))]
    now |= {word for hint in hints for word in re.findall(r"\w+", ast.unparse(hint))}
    now -= binds - _exposed([node], set())
    now |= binds if any(isinstance(part, ast.Delete) for part in ast.walk(node)) else set()
    return Statement(node, file, code, *map(frozenset, (now, later, binds, binds_later)), is_main)  # type: ignore[call-arg, arg-type]


def _exposed(block: Iterable[ast.AST], bound: set[str]) -> set[str]:
    """The names that a block may read before it has set them itself."""
    found = set[str]()
    for node in block:
        if isinstance(node, ast.For):
            found |= _exposed([node.iter, node.target, *node.orelse], set(bound))
            found |= _exposed(node.body, bound | _stored(node.target))
        else:
            parts = list(ast.walk(node))
            read = [p for p in parts if isinstance(p, ast.Name) and not isinstance(p.ctx, ast.Store)]
            read += [p.target for p in parts if isinstance(p, ast.AugAssign)]  # type: ignore[misc]
            found |= set(map(last_word, read)) - bound
            bound |= surely_bound(node)
    return found


def surely_bound(node: ast.AST) -> set[str]:
    return set[str]().union(*map(_stored, node.targets)) if isinstance(node, ast.Assign) else set()


def _stored(target: ast.AST) -> set[str]:
    return {n.id for n in ast.walk(target) if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}


def _codes(code: CodeType, is_later: bool = False) -> Iterator[tuple[CodeType, bool]]:
    """Yields the code and all that is nested in it, each with whether it may run after the statement."""
    yield code, is_later
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            waits = bool(inner.co_flags & CO_NEWLOCALS) and inner.co_name not in _COMPREHENSIONS
            yield from _codes(inner, is_later or waits)
