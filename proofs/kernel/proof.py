"""The proof language. A theorem is a Python function that assumes and shows named statements.

It runs once per path. Each named goal becomes one SMT obligation, which asks for a path on which it fails.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar

from .nodes import TRUE, Node
from .paths import Path, PathEnd, explore
from .smtlib import script
from .terms import Formula, Term, all_of, any_of, log_bounds, real

State = TypeVar("State")
Clauses: TypeAlias = Mapping[str, Formula]
Purpose: TypeAlias = Literal["step", "satisfiable", "twin"]
_Case: TypeAlias = tuple[list[tuple[str, Node]], Node]


class Obligation(NamedTuple):
    name: str
    purpose: Purpose
    smtlib: str


class Proof(Path):
    def __init__(self, choices: list[bool]) -> None:
        super().__init__(choices)
        self.goals: list[tuple[Purpose, str, _Case]] = []
        self.trusted = {"solver"}
        self.stage = ""
        self._names: set[str] = set()

    def real(self, name: str) -> Any:
        """An arbitrary real number, unrelated to any made before."""
        while name in self._names:
            name += "_"
        self._names.add(name)
        return real(name)

    def reals(self, names: str) -> list[Any]:
        return [self.real(name) for name in names.split()]

    def assume(self, name: str, *statements: Formula | bool) -> None:
        fact = all_of(*statements).node
        self.known.append((name, fact))
        self.settle(fact)

    def let(self, name: str, value: Any) -> Any:
        """A name for a long term, so that `deduce` can forget how it was computed."""
        named = self.real(name)
        self.assume(f"the definition of {name}", named == value)
        return named

    def trust(self, *facts: str) -> None:
        """Names the facts of docs/trust.md on which the proof rests."""
        self.trusted.update(facts)

    @contextmanager
    def log_bounds(self, *groups: Sequence[Any]) -> Iterator[None]:
        """Within the block, the logarithms of each group of points are tied to each other."""
        self.trust("logarithm")
        position = len(self.known)
        self.known.append(
            ("bounds on the logarithm", all_of(*(log_bounds(*points) for points in groups)).node)
        )
        yield
        del self.known[position]

    def show(self, name: str, *statements: Formula | bool, twin: Formula | None = None) -> None:
        """A goal. Its twin is a slightly stronger statement, which the solver must find false."""
        self._ask("step", name, ~all_of(*statements))
        if twin is not None:
            self._ask("twin", f"{name}, tightened, fails", ~twin)

    def have(self, name: str, *statements: Formula | bool) -> None:
        """A goal that later steps may use."""
        self.show(name, *statements)
        self.assume(name, *statements)

    def deduce(self, name: str, *statements: Formula, because: Formula) -> None:
        """Like `have`, but from the stated reason alone, which keeps the solver's task small."""
        self.show(f"{name} (the reason holds)", because)
        context, self.known = self.known, [("the reason", because.node)]
        self.show(name, *statements)
        self.known = context
        self.assume(name, *statements)

    def require(self, condition: Node, error: Exception) -> None:
        if condition is not TRUE:
            self.show("every division and logarithm is defined", Formula(condition))

    def induction(
        self, start: State, step: Callable[[State], State], invariant: Callable[[State], Clauses]
    ) -> State:
        """Any state that `step` can reach from `start`, about which only the invariant is known."""
        self.trust("induction")
        if self.choose():
            self.close("start", invariant(start))
        state = self.arbitrary(start)
        self.assume_all(invariant(state))
        if self.choose():
            self.stage = "step"
            self.close("step", invariant(step(state)))
        return state

    def assume_all(self, clauses: Clauses) -> None:
        for name, clause in clauses.items():
            self.assume(name, clause)

    def close(self, stage: str, clauses: Clauses) -> None:
        """Shows the clauses and ends this path."""
        self.stage = stage
        if stage == "start":
            self.show("the invariant holds", *clauses.values())
        else:
            for name, clause in clauses.items():
                self.show(name, clause)
        raise PathEnd

    def arbitrary(self, shape: Any, name: str = "") -> Any:
        """Nested named tuples like `shape`, with an arbitrary real for each term in them."""
        if isinstance(shape, tuple):
            fields = getattr(shape, "_fields", ())
            prefix = f"{name}." if name else ""
            return type(shape)(*(self.arbitrary(getattr(shape, field), prefix + field) for field in fields))
        if not isinstance(shape, Term):
            raise TypeError(f"{name} is a {type(shape).__name__}, which a proof cannot generalise over")
        return self.real(name or "state")

    def _ask(self, purpose: Purpose, name: str, failure: Formula) -> None:
        label = f"{self.stage}: {name}" if self.stage else name
        self.goals.append((purpose, label, (list(self.known), failure.node)))


def obligations(theorem: Callable[[Proof], object]) -> tuple[list[Obligation], list[str]]:
    """What the solver must decide, and the facts that the theorem takes on trust."""
    cases: dict[tuple[Purpose, str], list[_Case]] = {}
    trusted: set[str] = set()

    def run(proof: Proof) -> None:
        theorem(proof)
        proof.stage = ""

    for proof in explore(Proof, run):
        proof._ask("satisfiable", "the hypotheses can be met", all_of())
        trusted |= proof.trusted
        for purpose, name, case in proof.goals:
            cases.setdefault((purpose, name), []).append(case)
    listed = [Obligation(name, purpose, _text(found)) for (purpose, name), found in cases.items()]
    return listed, sorted(trusted)


def _text(cases: list[_Case]) -> str:
    """What all the cases know, and then that one of them fails."""
    shared = [fact for fact in cases[0][0] if all(fact in known for known, _ in cases)]
    failures = (
        all_of(*(Formula(fact[1]) for fact in known if fact not in shared), Formula(failure))
        for known, failure in cases
    )
    return script([*shared, ("what is sought, on some path", any_of(*failures).node)])
