"""Every small edit of a Python file: its operators, constants, conditions, names and arguments."""

import ast
import copy
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

_OPERATORS: dict[type, tuple[type, ...]] = {
    ast.Add: (ast.Sub,),
    ast.Sub: (ast.Add,),
    ast.Mult: (ast.Div,),
    ast.Div: (ast.Mult,),
    ast.Lt: (ast.LtE, ast.Gt),
    ast.LtE: (ast.Lt, ast.GtE),
    ast.Gt: (ast.GtE, ast.Lt),
    ast.GtE: (ast.Gt, ast.LtE),
    ast.Eq: (ast.NotEq,),
    ast.NotEq: (ast.Eq,),
    ast.Is: (ast.IsNot,),
    ast.IsNot: (ast.Is,),
    ast.And: (ast.Or,),
    ast.Or: (ast.And,),
}
_PAIRS = [
    ("minimum", "maximum"),
    ("L", "U"),
    ("lower", "upper"),
    ("value", "weight"),
    ("pp-a", "pp-b"),
    ("eta", "gamma"),
]
_PAIRS += [
    ("consistent_share", "robust_share"),
    ("consistency", "robustness"),
    ("min", "max"),
    ("+", "-"),
    ("*", "/"),
    ("<", "<="),
]
_OPPOSITE = {a: b for pair in _PAIRS for a, b in (pair, pair[::-1])}
_FORMULA = re.compile(r"[\w()+\-*/^<>=,' ]+")


class Mutant(NamedTuple):
    file: str
    line: int
    within: str
    """The function or class around it."""
    edit: str
    """Its line, with `[old -> new]` in place, which tells it from the same edit elsewhere."""
    text: str

    @property
    def name(self) -> str:
        return f"{self.file.removeprefix('okpverify/')} {self.within}: {self.edit}"


def _changed(node: Any, **fields: Any) -> ast.expr:
    clone = copy.copy(node)
    vars(clone).update(fields)
    return clone


def _texts(text: str) -> Iterator[str]:
    """Edits of a name, or of a formula that is written as text."""
    if _FORMULA.fullmatch(text) and not re.search(r"[A-Za-z] [A-Za-z]", text):
        for token in re.finditer(r"pp-[ab]|[A-Za-z_]+|\d+|<=|\S", text):
            if new := str(int(token[0]) + 1) if token[0].isdigit() else _OPPOSITE.get(token[0]):
                yield text[: token.start()] + new + text[token.end() :]


def _variants(node: ast.AST) -> Iterator[ast.expr]:
    match node:
        case ast.BinOp(op=op) | ast.BoolOp(op=op):
            yield from (_changed(node, op=other()) for other in _OPERATORS.get(type(op), ()))
            yield from node.values if isinstance(node, ast.BoolOp) else ()
        case ast.Compare(ops=ops):
            for position, op in enumerate(ops):
                for other in _OPERATORS.get(type(op), ()):
                    yield _changed(node, ops=[*ops[:position], other(), *ops[position + 1 :]])
        case ast.UnaryOp(operand=operand):
            yield operand
        case ast.IfExp(body=body, orelse=orelse):
            yield from (body, orelse)
        case ast.Constant(value=bool() as given):
            yield ast.Constant(not given)
        case ast.Constant(value=int() as given):
            yield ast.Constant(given + 1)
        case ast.Constant(value=str() as given):
            yield from map(ast.Constant, _texts(given))
        case ast.JoinedStr(values=parts):
            for position, part in enumerate(parts):
                for text in _texts(str(part.value)) if isinstance(part, ast.Constant) else ():
                    yield ast.JoinedStr([*parts[:position], ast.Constant(text), *parts[position + 1 :]])
        case ast.Name(id=name, ctx=ast.Load()) if name in _OPPOSITE:
            yield ast.Name(_OPPOSITE[name], ast.Load())
        case ast.Attribute(attr=name, ctx=ast.Load()) if name in _OPPOSITE:
            yield _changed(node, attr=_OPPOSITE[name])
        case ast.Call(func=called, args=[first, second, *others]):
            if ast.unparse(called) in ("minimum", "maximum", "min", "max"):
                yield from (first, second)
            else:
                yield _changed(node, args=[second, first, *others])


def _places(node: ast.AST, within: str) -> Iterator[tuple[ast.AST, str]]:
    """All but docstrings, annotations and the wording of errors."""
    if isinstance(node, ast.Raise) or (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        return
    yield node, within
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        within = f"{within}.{node.name}".lstrip(".")
    for field, given in ast.iter_fields(node):
        if field not in ("annotation", "returns") and not isinstance(node, ast.JoinedStr):
            for child in given if isinstance(given, list) else [given]:
                yield from _places(child, within) if isinstance(child, ast.AST) else ()


def mutants_of(file: str, text: str) -> Iterator[Mutant]:
    lines = text.encode().splitlines(keepends=True)
    for node, within in _places(ast.parse(text), ""):
        for variant in _variants(node):
            assert isinstance(node, ast.expr) and node.end_lineno and node.end_col_offset
            before = b"".join(lines[: node.lineno - 1]) + lines[node.lineno - 1][: node.col_offset]
            after = lines[node.end_lineno - 1][node.end_col_offset :] + b"".join(lines[node.end_lineno :])
            old, new = ast.unparse(node), ast.unparse(variant)
            if old != new:
                left, right = before.decode().rpartition("\n")[2], after.decode().partition("\n")[0]
                edit = f"{left}[{old} -> {new}]{right}".strip()
                yield Mutant(file, node.lineno, within, edit, f"{before.decode()}({new}){after.decode()}")
