"""One watched load, which finds out what must run, what cannot, and what is left to chance."""

import ast
import importlib
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from okpverify.usercode.chance import Chance, generator_state, shared_states
from okpverify.usercode.holdings import reachable
from okpverify.usercode.loading.effects import Effect
from okpverify.usercode.loading.missing import MissingError
from okpverify.usercode.loading.plan import Selection
from okpverify.usercode.loading.script import Script
from okpverify.usercode.loading.suspects import suspects
from okpverify.usercode.loading.trial import RefusedError, libraries_kept, on_trial

TRIAL_SECONDS = 0.75
"""For an experiment, or a statement that only may alter what the algorithm reads."""
SETUP_SECONDS = 15.0
"""For a statement that writes to what the algorithm reads, and does not use the algorithm."""
_CHANCY = re.compile(r"rand|rng|secrets|uuid|time|date|getpid|tempfile|stats")


@dataclass
class Lessons:
    """What the rehearsals so far have shown."""

    selections: dict[str, Selection] = field(default_factory=dict)
    setups: set[tuple[str, int]] = field(default_factory=set)
    """The files and positions of the added statements that get the longer time."""
    refusals: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Settlement:
    """What the first load has found. It travels with the code, so that every later load is the same."""

    selections: Mapping[str, Selection] = field(hash=False)
    doubts: tuple[str, ...]
    chance: str | None
    """What makes each import differ, as a clause that names a line."""
    draws: Literal["seeded", "unseeded"] | None
    """Whether the seed of a load fixes what it draws, if it draws at all."""
    uses_numpy: bool

    @property
    def doubt(self) -> str | None:
        return self.chance or next(iter(self.doubts), None)


class Rehearsal:
    def __init__(self, lessons: Lessons, is_final: bool = False) -> None:
        """In the final one nothing is on trial, since all that is selected has passed."""
        self._lessons, self._is_final = lessons, is_final
        self._values: dict[tuple[str, int], Any] = {}
        self._ran: list[tuple[Script, int]] = []
        self._drew: list[tuple[Script, int]] = []
        self._is_chancy = False
        self.is_shared = True
        """Whether only the generators of `random` and `numpy.random` were used."""
        self.last = ""
        self.doubts: list[str] = []
        self.states: dict[str, list[Any]] = {}
        """For each line that moved a generator, the states that it left."""
        self.unseeded: dict[str, str] = {}
        """The first line that read the "clock", and the first that drew on the system's "entropy"."""

    @contextmanager
    def watch(self, script: Script, at: int) -> Iterator[None]:
        statement, namespace = script.statements[at], vars(script.module)
        self._is_chancy = self._is_chancy or any(map(_CHANCY.search, statement.words))
        if statement.is_main and not statement.is_import and at in script.needed():
            self.doubts.append(f"it needs {statement.where}, which an import does not run")
        try:
            with ExitStack() as stack:
                if not statement.is_import:
                    stack.enter_context(self._draws_noted(script, at))
                if not (statement.is_import or self._is_final):
                    stack.enter_context(libraries_kept(list(namespace.values())))
                    if seconds := self._trial_seconds(script, at):
                        stack.enter_context(on_trial(seconds))
                yield
        except RefusedError as refusal:
            if refusal.args:
                self._refuse(script, at, str(refusal))
            raise RefusedError from None
        except (Exception, SystemExit, MissingError):
            # What a plain assignment leaves unset cannot be used, but other statements may be half done.
            if at in script.needed() and not (
                statement.is_import
                or statement.is_definition
                or isinstance(statement.node, ast.Assign | ast.AnnAssign)
            ):
                self.doubts.append(f"{statement.where} may change the algorithm, and it fails")
            raise
        finally:
            if at in script.needed():
                self._ran.append((script, at))
                self.last = statement.where
                names = namespace if statement.is_star else statement.binds | statement.reads | script.wanted
                self._values.update(
                    {
                        (n, id(namespace[n])): namespace[n]
                        for n in names
                        if n in namespace and n[:2] != "__" and (n in script.wanted or not statement.is_star)
                    }
                )

    def _trial_seconds(self, script: Script, at: int) -> float | None:
        """None for a statement that the algorithm needs in any case."""
        plan, key = script.plan, script.key
        names, left_out = frozenset(script.asked), script.left_out | plan.experiments
        if at in plan.needed(names, frozenset(), left_out) or at not in script.needed():
            return None
        if at in plan.plots:
            raise RefusedError("would draw a plot")
        setups = frozenset(position for file, position in self._lessons.setups if file == key)
        return SETUP_SECONDS if at in plan.needed(names, setups, left_out) else TRIAL_SECONDS

    def _refuse(self, script: Script, at: int, reason: str) -> None:
        lessons = self._lessons
        known = lessons.selections.get(script.key, Selection())
        lessons.selections[script.key] = replace(known, refused=known.refused | {at})
        lessons.refusals.append(_skipping(script, at, reason))

    @contextmanager
    def _draws_noted(self, script: Script, at: int) -> Iterator[None]:
        statement, held = script.statements[at], list(self._values.values())
        if isinstance(statement.node, ast.FunctionDef) and not (
            statement.node.decorator_list or statement.reads_now
        ):
            yield
            return
        if self._is_chancy and "numpy" in sys.modules:
            # numpy imports this on first use, which would hide the first draw.
            importlib.import_module("numpy.random")
        own = (
            [part for part in reachable(held) if generator_state(part) is not None] if self._is_chancy else []
        )
        shared, before, chance = shared_states(), list(map(generator_state, own)), Chance(None)
        with ExitStack() as stack:
            # Watching every call is slow, so it is spared where no word hints at chance.
            if self._is_chancy:
                stack.enter_context(chance)
            yield
        moved = [now for now, old in zip(shared_states(), shared, strict=False) if now != old]
        if moved:
            self._drew.append((script, at))
        own_moved = [now for now, old in zip(map(generator_state, own), before, strict=True) if now != old]
        moved, self.is_shared = moved + own_moved, self.is_shared and not own_moved
        if moved:
            self.states.setdefault(statement.where, []).extend(moved)
        for source in {"clock", "entropy"}.intersection(chance.sources):
            self.unseeded.setdefault(source, statement.where)

    def learn(self, scripts: Sequence[Script]) -> bool:
        """Adds what this load lacked to the lessons. Returns whether it lacked anything."""
        lessons, before = self._lessons, dict(self._lessons.selections)
        added = {script.key: set(script.selection.added) for script in scripts}
        values = [(name, value) for (name, _), value in self._values.items()]
        for script, at, effect in suspects(scripts, values, self._ran, self._drew):
            added[script.key].add(at)
            if effect is Effect.WRITES:
                lessons.setups.add((script.key, at))
        for script in scripts:
            names = frozenset(script.asked - {script.target})
            known = before.get(script.key, Selection())
            new = replace(known, names=known.names | names, added=known.added | added[script.key])
            if new != known:
                lessons.selections[script.key] = new
            for at in sorted(script.plan.sweeps):
                if at in new.added or script.statements[at].binds & script.wanted:
                    self.doubts.append(_skipping(script, at, "tries settings of its own"))
        return lessons.selections != before


def _skipping(script: Script, at: int, reason: str) -> str:
    return f"{script.statements[at].where} may change the algorithm, and was skipped because it {reason}"


def settlement(lessons: Lessons, first: Rehearsal, second: Rehearsal, differ: bool) -> Settlement:
    """From two loads that began with different seeds. `differ` says whether their `constants` do."""
    doubts = [*lessons.refusals, *first.doubts]
    drawn = next((line for line, states in first.states.items() if states != second.states.get(line)), None)
    clock, entropy = first.unseeded.get("clock"), first.unseeded.get("entropy")
    if clock and not differ:
        doubts.append(f"{clock} reads the clock while the file is imported")
    if line := drawn or entropy:
        chance = f"{line} draws random numbers while the file is imported"
    elif differ:
        chance = (
            f"{clock} reads the clock while the file is imported"
            if clock
            else f"two imports differ, at or before {first.last}"
        )
    else:
        return Settlement(lessons.selections, tuple(dict.fromkeys(doubts)), None, None, False)
    is_seeded = drawn and first.is_shared and not first.unseeded
    draws: Literal["seeded", "unseeded"] = "seeded" if is_seeded else "unseeded"
    return Settlement(
        lessons.selections, tuple(dict.fromkeys(doubts)), chance, draws, "numpy.random" in sys.modules
    )


def constants(target: Any) -> list[str]:
    """The numbers and texts that the code holds, by which two loads can be told apart."""
    parts = reachable(target, own_only=True)
    numpy = sys.modules.get("numpy")
    return sorted(
        repr(part) if isinstance(part, int | float | str) else str(part.tobytes())
        for part in parts
        if isinstance(part, int | float | str)
        or (numpy and isinstance(part, numpy.ndarray | numpy.generic) and part.dtype != object)
    )
