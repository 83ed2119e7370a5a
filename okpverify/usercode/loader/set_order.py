"""Whether a statement depends on the order of a set of texts, which Python draws anew for each process."""

import ast
from collections.abc import Mapping
from typing import Any

from okpverify.usercode.loader.statement import last_word

_IN_ORDER = ("list", "tuple", "zip", "enumerate", "iter", "map", "fromkeys", "join", "extend")
_CONTAINERS = (list, tuple, dict, set, frozenset)


def reads_set_order(statement: ast.stmt, namespace: Mapping[str, Any]) -> bool:
    """It sees the texts that are written out or held by a global, and not those in a function's variables."""

    def has_text(node: ast.AST) -> bool:
        if isinstance(node, ast.Constant):
            return isinstance(node.value, str)
        held = namespace.get(node.id) if isinstance(node, ast.Name) else None
        return type(held) in _CONTAINERS and any(isinstance(part, str) for part in held or ())

    def is_set(node: ast.AST) -> bool:
        match node:
            case ast.Name(name):
                return isinstance(namespace.get(name), set | frozenset)
            case ast.BinOp(left, _, right):
                return is_set(left) or is_set(right)
            case ast.Call(maker):
                return last_word(maker) in ("set", "frozenset")
        return isinstance(node, ast.Set | ast.SetComp)

    sources = (source for node in ast.walk(statement) for source in _gone_over(node))
    return any(is_set(source) and any(map(has_text, ast.walk(source))) for source in sources)


def _gone_over(node: ast.AST) -> list[ast.expr]:
    match node:
        case ast.For(iter=source) | ast.comprehension(iter=source) | ast.Starred(source):
            return [source]
        case ast.Assign([ast.Tuple() | ast.List()], source) | ast.Call(ast.Attribute(source, "pop")):
            return [source]
        case ast.Call(function, arguments) if last_word(function) in _IN_ORDER:
            return arguments
    return []
