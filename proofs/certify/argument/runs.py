"""From facts about one step to facts about every run: the invariant, and feasibility."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from ...kernel import binding
from ...kernel import theorem as rules
from ...kernel.knapsack import ITEMS, VALUE, WEIGHT
from ...kernel.nodes import Node
from ...kernel.terms import Formula, Term, all_of, ascending, empty, implies
from ...kernel.theorem import Theorem
from ...tactics.proof import after
from ..notation import spelled
from ..quantities import Quantities
from ..step import UnprovedError, field_named
from .facts import atoms_in, is_product
from .prover import POLYNOMIAL_SECONDS, Prover

_BRIEF_SECONDS = 2.0


class Invariant(NamedTuple):
    clauses: Formula
    """They are written in the variables of `Quantities`."""
    theorem: Theorem
    """It says that they hold after any items that are allowed."""


def discharged(theorem: Theorem) -> Theorem:
    return rules.discharge(theorem, all_of(*map(Formula, theorem.hypotheses)))


def _kinds_in(expression: Formula | Term) -> set[bool]:
    """Holds True if the expression has a product, and False if it has a logarithm or an exponential."""
    return set(map(is_product, atoms_in([expression.node], frozenset())))


class Runs:
    def __init__(self, quantities: Quantities, prover: Prover, clauses: Sequence[Formula]) -> None:
        self.quantities, self.prover, self.clauses = quantities, prover, list(clauses)
        self.statement = quantities.statement

    def about(self, goal: Formula) -> list[Theorem]:
        """Returns what is known of a step before the last, as far as it bears directly on the goal."""
        return self._assumed(self._bearing_on(goal))

    def _bearing_on(self, goal: Formula) -> list[Formula]:
        cone = self.cone(goal)
        return [clause for clause in self.clauses if self._quantities_in(clause) <= cone]

    def _changes(self, goal: Formula) -> list[Theorem]:
        """Bounds the changes of an inner rule that multiplies, where the goal mixes it with logarithms.

        The solver is slow on the whole of such a blend, but with these facts the goal is often linear.
        """
        prover, shown = self.prover, list[Theorem]()
        if not self.quantities.setting.problem.is_packing or len(_kinds_in(goal)) < 2:
            return shown
        for field in map(field_named, self.statement.step.start):
            change = self.quantities.next(field) - field
            for way, moved in (("rises", change), ("falls", -change)) if _kinds_in(change) == {True} else ():
                fact, name = ascending(0, moved, WEIGHT), f"{spelled(field)} {way} by at most the weight"
                if prover.queries or name in prover.hints:
                    known = rules.assume(all_of(self.quantities.context, *self._bearing_on(fact)))
                    with suppress(UnprovedError):
                        shown.append(prover.show(name, fact, [known], seconds=_BRIEF_SECONDS))
                        break
        return shown

    def about_any_step(self) -> list[Theorem]:
        return [rules.assume(all_of(self.quantities.context, *self.clauses))]

    def meant(self, theorem: Theorem) -> Theorem:
        """Puts each variable's meaning in its place."""
        return rules.instantiate(
            theorem, **{name.label: Term(x) for name, x in self.quantities.meanings.items()}
        )

    def _assumed(self, clauses: Iterable[Formula]) -> list[Theorem]:
        quantities = self.quantities
        return [rules.assume(all_of(quantities.context, quantities.next(quantities.unfinished), *clauses))]

    def _quantities_in(self, expression: Formula | Term) -> set[Node]:
        return self.quantities.meanings.keys() & binding.free(expression.node)

    def cone(self, goal: Formula) -> set[Node]:
        """Returns the quantities that the goal names, and those that can move them."""
        found = list(self._quantities_in(goal) | self._quantities_in(self.quantities.context))
        for variable in found:
            found += self._quantities_in(self.quantities.next(Term(variable))) - set(found)
        return set(found)

    def show(self, name: str, goals: dict[str, Formula], *more: Theorem, **options: object) -> Theorem:
        """Shows the goals for a step before the last. It tries few premises first, as that is easier."""
        few, every = self.about(all_of(*goals.values())), self._assumed(self.clauses)
        more = (*more, *self._changes(all_of(*goals.values())))
        if self.prover.queries or name in self.prover.hints:
            try:
                return self.prover.show(name, goals, [*few, *more], **options)  # type: ignore[arg-type]
            except UnprovedError:
                self.prover.hints.pop(name, None)
                if few[0].conclusion.node is every[0].conclusion.node:
                    raise
        return self.prover.show(f"{name}, by the whole invariant", goals, [*every, *more], **options)  # type: ignore[arg-type]

    def starts(self, clause: Formula) -> Theorem:
        goal = {f"at the start, this fails: {spelled(clause)}": self.quantities.first(clause)}
        known = rules.assume(self.statement.parameters)
        return self.prover.show(f"at the start, {self._named(clause)}", goal, [known])

    def keeps(self, clause: Formula, seconds: float = POLYNOMIAL_SECONDS) -> Theorem:
        goal = {f"an item breaks this: {spelled(clause)}": self.quantities.next(clause)}
        return self.show(f"each item keeps {self._named(clause)}", goal, seconds=seconds)

    def _named(self, clause: Formula) -> str:
        return f"clause {[one.node for one in self.clauses].index(clause.node) + 1}, {spelled(clause)}"

    def invariant(self) -> Invariant:
        starts = [self.starts(clause) for clause in self.clauses]
        return self.induction(
            "the invariant", self.clauses, list(map(self.keeps, self.clauses)), starts=starts
        )

    def induction(
        self,
        name: str,
        clauses: Sequence[Formula],
        steps: Sequence[Theorem],
        earlier: Sequence[Invariant] = (),
        starts: Sequence[Theorem] | None = None,
        to_the_end: bool = False,
    ) -> Invariant:
        """`steps` show that the clauses are kept. They may assume them, the earlier ones, and the context."""
        quantities, prover, holding = self.quantities, self.prover, all_of(*clauses)
        unfinished = all_of() if to_the_end else quantities.unfinished
        if starts is None:
            starts = [
                prover.show(
                    f"{name}: the start", quantities.first(holding), [rules.assume(self.statement.parameters)]
                )
            ]
        kept = discharged(prover.routine(f"{name}: all is kept", quantities.next(holding), steps))
        claim = implies(self.statement.allowed & quantities.meant(unfinished), quantities.meant(holding))
        begun = [rules.discharge(start, self.statement.parameters) for start in starts]
        start = prover.routine(f"{name}: it holds of no items", claim.at(items=empty(2)), begun)
        known = [self.meant(kept), *(one.theorem for one in earlier)]
        step = prover.routine(f"{name}: it holds of one more item", implies(claim, after(claim)), known)
        return Invariant(holding, rules.induct(claim, ITEMS, (VALUE, WEIGHT), start, step))

    def feasibility(self, invariant: Invariant) -> Theorem:
        """Shows that every step meets the statement's demands, the last one too."""
        quantities, statement = self.quantities, self.statement
        demands = statement.demands(quantities.fill)
        met = [
            self.prover.show(
                f"it never happens that {doubt}",
                {doubt: demand},
                [*self.about_any_step(), *self._changes(demand)],
            )
            for doubt, demand in demands.items()
        ]
        safe = discharged(rules.follows("", all_of(*demands.values()), met))
        claim = statement.feasible
        start = self.prover.routine("feasibility: it holds of no items", claim.at(items=empty(2)), [])
        known = [self.meant(safe), invariant.theorem]
        step = self.prover.routine(
            "feasibility: it holds of one more item", implies(claim, after(claim)), known
        )
        return rules.induct(claim, ITEMS, (VALUE, WEIGHT), start, step)
