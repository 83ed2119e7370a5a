"""One watched load, which finds out what must run and what cannot."""

import ast
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from okpverify.usercode.guard import USER_ERRORS
from okpverify.usercode.holdings import MAX_OBJECTS, kept_state, reachable
from okpverify.usercode.loader.draws import Draws
from okpverify.usercode.loader.effects import Effect
from okpverify.usercode.loader.importer import OWN_PACKAGE
from okpverify.usercode.loader.plan import Selection
from okpverify.usercode.loader.script import Script
from okpverify.usercode.loader.set_order import reads_set_order
from okpverify.usercode.loader.sharing import Sharing
from okpverify.usercode.loader.statement import Statement
from okpverify.usercode.loader.suspects import suspects
from okpverify.usercode.loader.trial import RefusedError, libraries_kept, on_trial
from okpverify.usercode.missing import MissingError

TRIAL_SECONDS = 0.75
"""This is the limit for an experiment, or a statement that only may alter what the algorithm reads."""
SETUP_SECONDS = 15.0
"""This is the limit for a statement that writes to what the algorithm reads, and does not use it."""


@dataclass
class Lessons:
    """What the rehearsals so far have shown."""

    selections: dict[str, Selection] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)
    is_complete: bool = False
    """Whether every statement that is still skipped has been accounted for."""


class Rehearsal:
    def __init__(self, lessons: Lessons) -> None:
        self._lessons = lessons
        self._values: dict[tuple[str, int], Any] = {}
        self._scripts: dict[str, Script] = {}
        self._tried: set[Statement] = set()
        self._trials_matter = False
        self.ran: list[tuple[Script, int]] = []
        self.draws = Draws()
        self.doubts: list[str] = []

    @contextmanager
    def watch(self, script: Script, at: int) -> Iterator[None]:
        statement, namespace = script.statements[at], vars(script.module)
        self._scripts[script.key], is_needed = script, at in script.needed()
        held = [*self._values.values(), *namespace.values()]
        if is_needed and statement.is_main and not statement.is_import:
            self.doubts.append(f"it needs {statement.where}, which an import does not run")
        try:
            with ExitStack() as stack:
                if not (statement.is_import or self._lessons.is_complete):
                    stack.enter_context(libraries_kept(held, statement.words))
                    if is_needed:
                        stack.enter_context(self._limited(script, at))
                if is_needed:
                    stack.enter_context(self.draws.noted(statement, list(self._values.values())))
                yield
        except RefusedError as refusal:
            if refusal.args:
                self._refuse(script, at, str(refusal))
            # Without its reason, so that the import which led here is not refused too.
            raise RefusedError from None
        except (*USER_ERRORS, MissingError):
            # What a plain assignment leaves unset cannot be used, but other statements may be half done.
            is_plain = isinstance(statement.node, ast.Assign | ast.AnnAssign)
            if is_needed and not (is_plain or statement.is_import or statement.is_definition):
                self.doubts.append(f"{statement.where} may change the algorithm, and it fails")
            raise
        finally:
            if is_needed:
                self.ran.append((script, at))
                names = (statement.binds | script.wanted) & namespace.keys()
                self._values |= {(n, id(namespace[n])): namespace[n] for n in names if n[-2:] != "__"}

    def _refuse(self, script: Script, at: int, reason: str) -> None:
        known = self._lessons.selections.get(script.key, Selection())
        self._lessons.selections[script.key] = replace(known, refused=known.refused | {at})
        self._lessons.doubts.append(_skipping(script.statements[at], reason))

    @contextmanager
    def _limited(self, script: Script, at: int) -> Iterator[None]:
        """A statement that the algorithm needs in any case has only the limit of the whole load."""
        plan, names, writers = script.plan, frozenset(script.asked), script.selection.writers
        left_out = script.left_out | plan.experiments
        if at in plan.needed(names, frozenset(), left_out):
            yield
            return
        if at in plan.plots:
            raise RefusedError("would draw a plot")
        is_extra = at not in plan.needed(names, writers, script.left_out)
        before = self._snapshot() if is_extra else None
        with on_trial(SETUP_SECONDS if at in plan.needed(names, writers, left_out) else TRIAL_SECONDS):
            yield
        if is_extra:
            self._tried.add(script.statements[at])
            after = self._snapshot()
            self._trials_matter |= before is None or after is None or before[0] != after[0]

    def _snapshot(self) -> tuple[list[Any], list[Any]] | None:
        """What the algorithm and its writers can reach, and the objects, which keep their ids while held.

        It is None if some of it could change unseen.
        """
        values = [
            (name, vars(script.module)[name])
            for script in self._scripts.values()
            for name in sorted(script.wanted_by(script.selection.writers) & vars(script.module).keys())
        ]
        roots, sharing = [part for pair in values for part in pair], Sharing(values)
        parts = list(reachable(roots))
        if sharing.fragile or sharing.caches or len(parts) >= MAX_OBJECTS:
            return None
        return kept_state(roots)[1:], parts

    def learn(self, scripts: Sequence[Script]) -> bool:
        """Adds what this load has shown to the lessons. Returns whether the next load will differ."""
        lessons, before = self._lessons, dict(self._lessons.selections)
        for script in scripts:
            known = lessons.selections.get(script.key, Selection())
            self._select(script, replace(known, names=known.names | script.asked - {script.target}))
        if lessons.is_complete:
            return lessons.selections != before
        values = [(name, value) for (name, _), value in self._values.items()]
        for script, at, effect in suspects(scripts, values, self.ran, self.draws.shared):
            known = lessons.selections.get(script.key, Selection())
            writers = known.writers | {at} if effect is Effect.WRITES else known.writers
            self._select(script, replace(known, added=known.added | {at}, writers=writers))
        if lessons.selections == before:
            self._refuse_random_experiments()
        if lessons.selections == before:
            self._complete(scripts)
        return lessons.selections != before

    def _refuse_random_experiments(self) -> None:
        """What they leave behind is no part of the author's rule, and each draw would repeat them."""
        if any("seed" in script.statements[at].words for script, at in self.ran):
            return
        for script, at in self.ran:
            plan, left_out = script.plan, script.left_out
            if at in plan.experiments & script.selection.writers:
                own = plan.needed(frozenset(), frozenset({at}), left_out)
                others = plan.needed(frozenset(script.asked), frozenset(), left_out)
                if any(script.statements[part] in self.draws.states for part in {*own} - {*others}):
                    self._refuse(script, at, "depends on chance")

    def _select(self, script: Script, selection: Selection) -> None:
        if selection != Selection():
            self._lessons.selections[script.key] = selection

    def _complete(self, scripts: Sequence[Script]) -> None:
        """Trials that have changed nothing are dropped, so that no later load pays for them."""
        lessons, draws = self._lessons, self.draws
        lessons.is_complete = True
        for script in scripts:
            for at in sorted(script.plan.sweeps):
                if at in script.selection.added or script.statements[at].binds & script.wanted:
                    lessons.doubts.append(_skipping(script.statements[at], "tries settings of its own"))
        for script, at in self.ran:
            if reads_set_order((statement := script.statements[at]).node, vars(script.module)):
                lessons.doubts.append(f"{statement.where} goes over a set of texts, whose order is not fixed")
            if script.module.__name__.startswith(OWN_PACKAGE) and statement.computes_from_module_name:
                lessons.doubts.append(f"{statement.where} reads the name of its module, which differs here")
        if any("logging" in script.statements[at].words for script, at in self.ran):
            # Loggers outlive a load, so what they hold is neither followed nor put back.
            hooks = (s for script in scripts for s in script.statements if s.hooks_logging and not s.is_main)
            lessons.doubts += [f"{s.where} may make the algorithm's logging run other code" for s in hooks]
        if len({script.module.__file__ for script in scripts}) < len(scripts):
            # The file that was named is loaded under a name of ours, so importing it gives a second copy.
            writers = [script.statements[at] for script in scripts for at in script.selection.writers]
            lessons.doubts += [
                f"{s.where} may change the algorithm, whose file imports itself" for s in writers
            ]
        if self._trials_matter or not self._tried or draws.states.keys() - self._tried:
            return
        # A trial on random data has shown only what one draw does.
        if chancy := [s for s in (*draws.states, *draws.unseeded.values()) if s in self._tried]:
            lessons.doubts.append(_skipping(chancy[-1], "depends on chance"))
        for script in scripts:
            lessons.selections[script.key] = replace(script.selection, added=script.selection.writers)


def _skipping(statement: Statement, reason: str) -> str:
    return f"{statement.where} may change the algorithm, and was skipped because it {reason}"
