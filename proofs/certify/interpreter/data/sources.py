"""The syntax tree of a real function, and the names that belong to each scope."""

import ast
import dis
import inspect
import sys
import warnings
from bisect import bisect_left
from collections.abc import Iterator
from functools import lru_cache, partial
from types import BuiltinFunctionType, CodeType, FunctionType
from typing import Any, NamedTuple

from okpverify.usercode.origin import is_library
from okpverify.usercode.source_texts import texts_of

from .paths import UnmodelledError

Definition = ast.FunctionDef | ast.Lambda
_SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda, ast.ClassDef)
_PYTEST_HELPER = "@pytest_ar"
"""Code reads this name if pytest has rewritten its asserts, which then only explain more when they fail."""


def tree_of(function: FunctionType) -> Definition:
    if found := _definition(text_of(function), function.__code__):
        return found
    raise UnmodelledError(
        f"calls {function.__code__.co_name}, whose source is missing or differs from what runs"
    )


def text_of(function: FunctionType) -> str:
    """Returns the file or the cell that compiles to this function, or no text if there is none."""
    return next((text for text in texts_of(function) if _definition(text, function.__code__)), "")


@lru_cache(maxsize=1024)
def _definition(text: str, code: CodeType) -> Definition | None:
    """Returns the function's tree only if the text still compiles to this code."""
    trees, codes = _parsed(text, any(_PYTEST_HELPER in inner.co_names for inner in _nested(code)))
    place = code.co_name, code.co_firstlineno
    if not any((own.co_name, own.co_firstlineno) == place and _gist(own) == _gist(code) for own in codes):
        return None
    matching = [tree for tree in trees if _place(tree) == place]
    if len(matching) > 1:
        spots = {(line, column) for line, _, column, end in code.co_positions() if end}
        matching = [tree for tree in matching if _begins_in(tree, spots)]
    return matching[0] if len(matching) == 1 else None


@lru_cache(maxsize=64)
def _parsed(text: str, is_rewritten: bool) -> tuple[list[Definition], list[CodeType]]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            module, as_run = ast.parse(text), ast.parse(text)
            if is_rewritten and (pytest := sys.modules.get("_pytest.assertion.rewrite")):
                pytest.rewrite_asserts(as_run, text.encode())
            compiled = compile(as_run, "", "exec", dont_inherit=True)
    except (SyntaxError, ValueError):
        return [], []
    _mangle(module, "")
    return [tree for tree in ast.walk(module) if isinstance(tree, Definition)], list(_nested(compiled))


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for part in code.co_consts:
        if isinstance(part, CodeType):
            yield from _nested(part)


def _gist(code: CodeType) -> Any:
    """Returns the bytecode without how calls are made, which depends on what else was compiled."""
    calling = ("LOAD_METHOD", "LOAD_ATTR", "PUSH_NULL", "EXTENDED_ARG")
    listing: Any = dis.Bytecode(code)
    kept = [step for step in listing if step.opname not in calling]
    # Two versions of a cell may differ only in how far a block reaches.
    position = partial(bisect_left, [step.offset for step in kept])
    jumps = {*dis.hasjrel, *dis.hasjabs}
    steps = [(step.opname, (position if step.opcode in jumps else _operand)(step.argval)) for step in kept]
    handlers = [tuple(map(position, entry[:3])) for entry in listing.exception_entries]
    return steps, handlers, code.co_names, code.co_varnames


def _operand(operand: Any) -> Any:
    return _gist(operand) if isinstance(operand, CodeType) else (type(operand), operand)


def _place(tree: Definition) -> tuple[str, int]:
    if isinstance(tree, ast.Lambda):
        return "<lambda>", tree.lineno
    return tree.name, min([tree.lineno, *(part.lineno for part in tree.decorator_list)])


def _begins_in(tree: Definition, spots: set[Any]) -> bool:
    body = ast.walk(tree.body) if isinstance(tree, ast.Lambda) else ()
    return any(isinstance(part, ast.expr) and (part.lineno, part.col_offset) in spots for part in body)


def _mangle(tree: ast.AST, owner: str) -> None:
    """Renames private names as the compiler does."""
    for key in ("attr", "id", "arg") if owner and not isinstance(tree, ast.keyword) else ():
        name = getattr(tree, key, None)
        if isinstance(name, str) and name.startswith("__") and not name.endswith("__"):
            setattr(tree, key, f"_{owner}{name}")
    for child in ast.iter_child_nodes(tree):
        _mangle(child, tree.name.lstrip("_") if isinstance(tree, ast.ClassDef) else owner)


class Names(NamedTuple):
    local: frozenset[str]
    declared_global: frozenset[str]
    yields: bool


@lru_cache(maxsize=4096)
def names_in(tree: Definition | ast.ClassDef) -> Names:
    bound, outer, declared, yields = set[str](), set[str](), set[str](), False
    waiting: list[ast.AST] = [tree.body] if isinstance(tree, ast.Lambda) else list(tree.body)
    if not isinstance(tree, ast.ClassDef):
        given = tree.args
        listed = (*given.posonlyargs, *given.args, given.vararg, *given.kwonlyargs, given.kwarg)
        bound |= {argument.arg for argument in listed if argument}
    while waiting:
        match part := waiting.pop():
            case ast.Name(id=name, ctx=ast.Store() | ast.Del()):
                bound.add(name)
            case ast.FunctionDef(name=name) | ast.ClassDef(name=name) | ast.ExceptHandler(name=str(name)):
                bound.add(name)
            case ast.MatchAs(name=str(name)) | ast.MatchStar(name=str(name)):
                bound.add(name)
            case ast.alias():
                bound.add(part.asname or part.name.partition(".")[0])
            case ast.Global(names=names) | ast.Nonlocal(names=names):
                (declared if isinstance(part, ast.Global) else outer).update(names)
            case ast.Yield() | ast.YieldFrom():
                yields = True
        if isinstance(part, ast.comprehension):
            waiting += [part.iter, *part.ifs]
        elif not isinstance(part, _SCOPES):
            waiting += ast.iter_child_nodes(part)
    return Names(frozenset(bound - outer - declared), frozenset(declared), yields)


def is_generated(function: FunctionType) -> bool:
    """Tells whether dataclasses or namedtuple wrote it. The interpreter supplies what those do."""
    code = function.__code__
    return code.co_filename == "<string>" and (
        "__create_fn__" in code.co_qualname
        or str(function.__globals__.get("__name__")).startswith("namedtuple_")
    )


def is_supplied(method: Any) -> bool:
    """Tells whether Python itself gave it, as to an enum, a dataclass or a named tuple."""
    if isinstance(method := inspect.unwrap(method), FunctionType):
        return is_generated(method) or is_library(method.__code__.co_filename)
    return isinstance(method, BuiltinFunctionType) or hasattr(method, "__objclass__")
