"""A loop over the sorted items, as an offline optimum has. It is not followed, but shown to be harmless.

Each item's path tries one turn on that item, on side paths of its own, with any number in each variable that
the loop carries. No turn may raise, or change anything but the variables that the loop assigns to.
"""

import ast
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from ..data.forms import variable
from ..data.holders import Holder
from ..data.numbers import Boxed, Number, form_of, is_number
from ..data.paths import NO_LONG_INTEGERS, Path, UnmodelledError, current
from ..data.rows import Collection
from ..data.state import Changes, Slot, Watch, reachable
from ..data.stores import leaves
from ..data.unknowns import UNSET, Unknown, is_numeric
from ..data.values import Scope
from ..language.expressions import bound_by
from ..language.operations import column_of
from ..language.orderings import WHY, Ordered
from ..language.statements import Break, Continue, Return, Statements
from .growth import multiplies


def pass_in_order(
    run: Statements,
    tree: ast.For,
    following: ast.stmt | None,
    source: Ordered,
    scope: Scope,
    roots: Sequence[Holder],
) -> None:
    """Leaves a figure that is not followed in each carried variable, and unsets the loop's other ones."""
    run.check_each_item()
    may_return = any(isinstance(part, ast.Return) for part in ast.walk(tree))
    last = following.value if isinstance(following, ast.Return) else None
    if tree.orelse or (may_return and not isinstance(last, ast.Name)):
        raise UnmodelledError(WHY)
    names = sorted(bound_by(tree.target, *tree.body) & scope.names)
    carried = [
        name
        for name in names
        if name not in bound_by(tree.target)
        and run.holds_throughout(f"line {tree.lineno} carries {name}", _is_figure(scope.fields.get(name)))
    ]
    # A variable's name must be that of no field of the state, which a turn may read too.
    slots = {name: Slot(f"run.offline.{name}", whole=False) for name in carried}
    for name, slot in slots.items():
        slot.admit(start if is_number(start := scope.fields[name]) else 0)
    scope.fields |= dict.fromkeys(names, UNSET) | {name: Unknown(WHY, like=1.0) for name in slots}
    if source.entry is not UNSET:
        _try_turns(run, tree, source.entry, scope, names, slots, roots)
    if may_return and last:
        if not _is_figure(run.evaluate(last, scope)):
            raise UnmodelledError(WHY)
        raise Return(Unknown(WHY, like=1.0))


def _try_turns(
    run: Statements,
    tree: ast.For,
    entry: Any,
    scope: Scope,
    names: list[str],
    slots: dict[str, Slot],
    roots: Sequence[Holder],
) -> None:
    outer, outside = current.get(), {name: scope.fields[name] for name in names}
    watch = Watch(changes := Changes(), *_with_entries(scope, run.shared, *roots, Holder({"<entry>": entry})))
    watch.generalise()
    logs = [holder for holder in watch.holders.values() if isinstance(holder, Collection)]
    marks = list(map(_mark, logs))

    def turn(path: Path) -> None:
        scope.fields |= {name: Number(variable(slot.name)) for name, slot in slots.items()}
        results = []
        try:
            run.assign(tree.target, entry, scope)
            with suppress(Break, Continue):
                run.block(tree.body, scope)
        except Return as returned:
            results.append(returned.result)
        ends = list(map(scope.get, slots))
        scope.fields |= outside
        watch.observe()
        if changes.learnt or marks != list(map(_mark, logs)) or not all(map(_is_figure, ends + results)):
            raise UnmodelledError(WHY)
        for slot, end in zip(slots.values(), ends, strict=True):
            if is_number(end):
                slot.admit(end)
                path.results[f"next {slot.name}"] = form_of(end)
            else:
                outer.denied.add(NO_LONG_INTEGERS)

    phase, run.phase, paths = run.phase, "mapping", []
    try:
        for path in outer.side_paths(turn, run.deadline):
            if path.faults:
                run.line = tree.lineno if run.file == scope.home.__code__.co_filename else run.line
                doing = next(iter(path.faults)).partition(": it ")[2]
                raise UnmodelledError(doing if doing == WHY else f"{doing}, in a loop over the sorted items")
            paths.append(path)
    finally:
        run.phase = phase
    if multiplies(paths, slots.values()):
        outer.denied.add(NO_LONG_INTEGERS)


def _is_figure(thing: Any) -> bool:
    return is_numeric(thing) and not isinstance(thing, bool | Boxed)


def _mark(log: Collection) -> tuple[Any, ...]:
    """Returns what shows a change to a collection whose contents are forgotten."""
    return id(log.column), len(log.added or ()), log.edits


def _with_entries(*roots: Holder) -> list[Holder]:
    """Adds the present item's entry in each sequence that the roots lead to, so that it is watched too."""
    found, seen = list(roots), set[int]()
    while True:
        holders = reachable(*found).values()
        parts = [x for holder in holders for held in holder.fields.values() for _, x in leaves((), held)]
        columns = {id(one): one for one in map(column_of, [*holders, *parts]) if one and id(one) not in seen}
        if not columns:
            return found
        seen |= columns.keys()
        found += [Holder({"<entry>": column.entry}) for column in columns.values()]
