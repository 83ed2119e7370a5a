"""Passes over the items. All of them are stepped on the same item, each from an arbitrary state of its own.

That is exact, since a pass sees of an earlier one only its entries for that item, and its final state.
"""

import ast
from collections.abc import Callable
from typing import Any, NamedTuple

from ..data.forms import ONE, ZERO, Form, variables_in
from ..data.holders import Holder
from ..data.paths import Path, UnmodelledError, merged
from ..data.state import Address, Picture, Watch, is_same, reachable
from ..data.values import Scope

Statement = ast.For | ast.While | ast.comprehension
PROGRESS = "<2>"
"""The root of a loop that says whether it has been left."""


class Loop(NamedTuple):
    """A loop over the items as it is about to begin. Without a `site` it is a `map`."""

    picture: Picture
    site: tuple[Statement, Scope] | None
    file: str
    position: Any
    """The line and column of its site, or else the line of the `map`."""
    lap: int
    """It is 1 the first time that this very code goes over the items."""
    is_lazy: bool
    """Whether Python runs it only as its entries are asked for."""


def position_of(tree: Statement) -> tuple[int, int]:
    part: Any = tree.target if isinstance(tree, ast.comprehension) else tree
    return part.lineno, part.col_offset


def is_progress(address: Address) -> bool:
    return address[1] == PROGRESS


def is_shared(entries: list[Any], watch: Watch) -> bool:
    """Tells whether they hold an object that was there before this item, and so may be in other entries."""
    return bool(set(map(id, watch.holders.values())) & set(map(id, reachable(*entries).values())))


def left_alone(earlier: list[Holder], watch: Watch) -> Callable[[], None]:
    """Returns a check that those of these objects that are not watched stay as they are."""
    watched = set(map(id, watch.holders.values()))
    unwatched = reachable(*(holder for holder in earlier if id(holder) not in watched)).values()
    before = [(holder, dict(holder.fields)) for holder in unwatched if id(holder) not in watched]

    def check() -> None:
        for holder, fields in before:
            now = holder.fields
            if list(fields) != list(now) or not all(map(is_same, fields.values(), now.values())):
                raise UnmodelledError("changes an object that the entries of several items may share")

    return check


def skipped_passes(paths: list[Path]) -> set[str]:
    """Names the passes that are made on some items' paths and not on others', and so have no one step."""

    def is_made(label: str) -> Callable[[Path], Form | None]:
        return lambda path: (ONE if label in path.visits else ZERO) if id(path) in whole else None

    whole = {id(path): path for path in paths if path.results and (path.sees_end or not path.visits)}
    labels = {label for path in whole.values() for label in path.visits}
    return {
        label
        for label in labels
        if not all(label in path.visits for path in whole.values())
        for name in variables_in(merged(paths, is_made(label)))
        if name == "run.index" or not name.startswith(("run.", "final."))
    }
