"""Whether the statements that a load runs draw random numbers or read the clock."""

import importlib
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from okpverify.usercode.chance import Chance, generator_state, shared_states
from okpverify.usercode.holdings import reachable
from okpverify.usercode.loader.statement import Statement

_HINTS = re.compile(r"rand|rng|secrets|uuid|time|date|getpid|tempfile|stats")


class Draws:
    def __init__(self) -> None:
        self._is_hinted = False
        self.states: dict[Statement, list[Any]] = {}
        """Maps each statement that moved a generator to the states that it left."""
        self.shared: set[Statement] = set()
        """The statements that moved the generator of `random` or `numpy.random`."""
        self.own: set[Statement] = set()
        self.unseeded: dict[str, Statement] = {}
        """The first statement that read the "clock", and the first that drew on the system's "entropy"."""

    @contextmanager
    def noted(self, statement: Statement, held: list[Any]) -> Iterator[None]:
        """`held` are the values among which it may find a generator."""
        # Watching every call is slow, so it is spared until a word hints at chance.
        self._is_hinted = self._is_hinted or any(map(_HINTS.search, statement.words))
        if statement.is_import or (statement.is_definition and not statement.reads_now):
            yield
            return
        if self._is_hinted and "numpy" in sys.modules:
            # numpy imports this on first use, which would hide the first draw.
            importlib.import_module("numpy.random")
        own = [part for part in reachable(held if self._is_hinted else []) if generator_state(part)]
        shared, before, chance = shared_states(), list(map(generator_state, own)), Chance(None)
        with chance if self._is_hinted else nullcontext():
            yield
        for users, old, new in (
            (self.shared, shared, shared_states()),
            (self.own, before, list(map(generator_state, own))),
        ):
            if moved := [now for now, was in zip(new, old, strict=False) if now != was]:
                users.add(statement)
                self.states.setdefault(statement, []).extend(moved)
        for source in {"clock", "entropy"}.intersection(chance.sources):
            self.unseeded.setdefault(source, statement)

    def first_unlike(self, other: "Draws") -> Statement | None:
        """The first draw that no seed in the code fixes, given a load that began with another seed."""
        theirs = {(s.file, s.node.lineno, s.node.col_offset): states for s, states in other.states.items()}
        for statement, states in self.states.items():
            if states != theirs.get((statement.file, statement.node.lineno, statement.node.col_offset)):
                return statement
        return self.unseeded.get("entropy")
