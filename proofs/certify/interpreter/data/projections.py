"""The part of each entry of a growing list that the code adds up, as in `sum(x.weight for x in bag)`."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from .state import Address, spelled


class Access(NamedTuple):
    how: Literal["attribute", "entry", "unpacked"]
    key: Any
    width: int = 0
    """How many names an entry is unpacked into."""


@dataclass(frozen=True)
class Projection:
    """It is also the key of the list's field that holds the sum."""

    accesses: tuple[Access, ...]
    through: Address | None = None
    """The column in which the part is then looked up, as in `weights[i]`."""

    def __str__(self) -> str:
        words = [spelled(self.through)] if self.through else [str(access.key) for access in self.accesses]
        return "_".join(["sum_of", *words])


def accesses_in(tree: ast.expr, target: ast.expr) -> tuple[Access, ...] | None:
    """Returns the way from a loop's entry to this expression, or None if it does more than pick a part."""
    match tree:
        case ast.Name(id=name):
            return dict(_bound(target)).get(name)
        case ast.Attribute(value=owner, attr=name) if (way := accesses_in(owner, target)) is not None:
            return (*way, Access("attribute", name))
        case ast.Subscript(value=whole, slice=ast.Constant(value=key)):
            return None if (way := accesses_in(whole, target)) is None else (*way, Access("entry", key))
    return None


def _bound(target: ast.expr) -> Iterator[tuple[str, tuple[Access, ...]]]:
    if isinstance(target, ast.Name):
        yield target.id, ()
    elif isinstance(target, ast.Tuple) and all(isinstance(part, ast.Name) for part in target.elts):
        for at, part in enumerate(target.elts):
            yield ast.unparse(part), (Access("unpacked", at, len(target.elts)),)
