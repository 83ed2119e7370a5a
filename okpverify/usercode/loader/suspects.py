"""The statements that a load skipped, and that cannot be shown to leave the algorithm as it is."""

import ast
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any

from okpverify.usercode.loader.effects import Effect, Effects
from okpverify.usercode.loader.libraries import REFLECTION
from okpverify.usercode.loader.names import is_decorated
from okpverify.usercode.loader.script import Script
from okpverify.usercode.loader.sharing import Sharing
from okpverify.usercode.loader.statement import Statement

_READS_FILES = re.compile(r"open|load|loadtxt|genfromtxt|read(_\w+)?|exists")
_WRITES_FILES = re.compile(r"open|chdir|save|savez|savetxt|dump|write(_\w+)?|to_(csv|json|pickle)")
_NEAR = {"vars", "locals"}
_DRAWS = re.compile(r"random|rvs|sample")


def suspects(
    scripts: Sequence[Script],
    values: Iterable[tuple[str, Any]],
    ran: Sequence[tuple[Script, int]],
    drew: Collection[Statement],
) -> Iterator[tuple[Script, int, Effect]]:
    """`values` are all that the globals have had, and `ran` the statements that were run.

    `drew` are those of them that used the shared generators.
    """
    needed = [(script, at) for script in scripts for at in script.needed()]
    words = {word for script, at in needed for word in script.statements[at].words}
    words = words.union(*(script.asked for script in scripts))
    # We call the algorithm's methods and read its fields ourselves, so its code need not mention them again.
    words |= {name for script, at in needed for name in _members(script.statements[at].node)}
    skipped = [
        (script, at)
        for script in scripts
        for at, statement in enumerate(script.statements)
        if not statement.is_main and (script, at) not in needed
    ]
    if not skipped:
        return
    pool = [script.statements[at] for script, at in (*needed, *skipped)]
    own = set(pool[: len(needed)])
    exported = {name for script in scripts if not script.target for name in script.plan.names}
    sharing = Sharing(values)
    looks_up = any(_looks_up_attributes(script.statements[at]) for script, at in needed)
    wanted = words.union(*(s.words for s in pool)) if looks_up else words
    effects = Effects(pool, sharing, wanted, exported, scripts[0].is_local)
    changes = [(s, at) for s, at in ran if not (s.statements[at].is_definition or s.statements[at].is_import)]
    drawing = [(s, at) for s, at in ran if s.statements[at] in drew]
    reads_files = any(map(_READS_FILES.fullmatch, words))
    reads_any_global = any(_looks_up_globals(script.statements[at]) for script, at in needed)
    for script, at in skipped:
        statement = script.statements[at]
        called = _called(statement, pool, sharing)
        used = {word for s in called for word in s.words} | (statement.words if called else set())
        found = [effects.now[statement], *(effects.later[s] for s in called)]
        if statement.binds and (reads_any_global or (looks_up and not script.target)):
            found.append(Effect.WRITES)
        # These act through what no snapshot shows: a generator, a file or a cache.
        is_early = _precedes(script, at, changes)
        # A cache takes 1 and 1.0 for one key, so even a late call from outside can leave a wrong entry in it.
        from_outside = statement.words.union(*(s.words for s in called - own))
        if (
            (_precedes(script, at, drawing) and any(map(_DRAWS.fullmatch, used)))
            or (is_early and reads_files and any(map(_WRITES_FILES.fullmatch, used)))
            or (is_early and used & {key.lstrip(".") for key in sharing.caches})
            or from_outside & {key.lstrip(".") for key in sharing.tabled}
        ):
            found.append(Effect.WRITES)
        if effect := max(found):
            yield script, at, effect


def _members(node: ast.AST) -> set[str]:
    """The names of the methods and the variables that the classes in a statement define."""
    body = [part for kind in ast.walk(node) if isinstance(kind, ast.ClassDef) for part in kind.body]
    stored = (
        name for part in body if isinstance(part, ast.Assign | ast.AnnAssign) for name in ast.walk(part)
    )
    methods = {part.name for part in body if isinstance(part, ast.FunctionDef)}
    return methods | {name.id for name in stored if isinstance(name, ast.Name)}


def _precedes(script: Script, at: int, others: Iterable[tuple[Script, int]]) -> bool:
    """Whether it may come before one of the others."""
    return any(other is not script or at < position for other, position in others)


def _looks_up_globals(statement: Statement) -> bool:
    """Inside a function, some of the words of reflection reach only its own variables and objects."""
    return bool(statement.words & REFLECTION - {"__dict__"} - (_NEAR if statement.is_definition else set()))


def _looks_up_attributes(statement: Statement) -> bool:
    """Whether it may read an attribute that it does not name."""
    return bool(statement.reads & {"getattr", "hasattr", "dir"} or statement.words & REFLECTION)


def _called(statement: Statement, pool: Sequence[Statement], sharing: Sharing) -> set[Statement]:
    """The statements whose functions it may call. To mention a function counts as calling it."""
    node = statement.node
    if statement.is_import:
        return set()
    names, found = set(statement.words), {statement}
    if statement.is_definition and not is_decorated(node):
        body = node.body if isinstance(node, ast.ClassDef) else []
        if all(isinstance(part, ast.FunctionDef) and not is_decorated(part) for part in body):
            names, found = set(statement.reads_now), set()
    size = -1
    while size < (size := len(found) + len(names)):
        places = {place for name in names for place in sharing.calls.get(name, ())}
        for other in pool:
            is_lent = bool(other.binds_later & names)
            if other not in found and (other.binds & names or is_lent or _holds(other, places)):
                found.add(other)
                names |= other.words
    return found


def _holds(statement: Statement, places: set[tuple[str, int]]) -> bool:
    first = min(part.lineno for part in (statement.node, *getattr(statement.node, "decorator_list", ())))
    last = statement.node.end_lineno or first
    return any(file == statement.file and first <= line <= last for file, line in places)
