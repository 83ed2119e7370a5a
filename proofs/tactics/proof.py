"""A proof in progress: the facts so far, and the named steps that add to them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache, wraps
from itertools import combinations
from typing import Any, TypeAlias

from ..kernel import binding
from ..kernel import theorem as rules
from ..kernel.knapsack import ITEMS, VALUE, WEIGHT, at, leafwise
from ..kernel.memory import once
from ..kernel.nodes import Node, bottom_up
from ..kernel.statements import CRITICAL, OPTIMUM
from ..kernel.terms import Formula, Listing, Symbolic, Term, all_of, empty, graph_of, implies, real, wrapped
from ..kernel.theorem import Theorem

Clauses: TypeAlias = Mapping[str, Formula]
TIGHTER = Fraction(999, 1000)
"""The factor by which a twin tightens a bound."""
_TITLES: dict[Theorem, str] = {}
_ATOMS = ("call", "forall", "choice", "apply")
_SPLITS = {"*": rules.LOGARITHM_OF_PRODUCT, "/": rules.LOGARITHM_OF_QUOTIENT}


def reals(names: str) -> list[Term]:
    return [real(name) for name in names.split()]


def after(tree: Any) -> Any:
    """Returns the same terms, once the next item has come."""
    return at(tree, items=ITEMS.then(VALUE, WEIGHT))


def lemma(argument: Callable[..., Any]) -> Callable[..., Theorem]:
    """Makes a lemma of a function that takes a proof. Its theorem is its last fact, under its assumptions."""

    @once
    @wraps(argument)
    def proved(*given: Any) -> Theorem:
        proof = Proof(argument.__name__.strip("_").replace("_", " "))
        argument(proof, *given)
        _TITLES[proof.facts[-1]] = proof.title
        return proof.facts[-1]

    return proved


class Proof:
    def __init__(self, title: str) -> None:
        self.title = title
        self.facts: list[Theorem] = []
        self.hidden: list[Symbolic] = []

    def know(self, fact: Theorem) -> Theorem:
        self.facts.append(fact)
        return fact

    def assume(self, *statements: Formula) -> Theorem:
        """Assumes the statements, which become hypotheses of the result."""
        return [self.know(rules.assume(statement)) for statement in statements][-1]

    def hide(self, *terms: Symbolic) -> None:
        """Hides from the solver how these terms are computed, until the end of the block."""
        self.hidden += terms

    def have(
        self,
        name: str,
        *statements: Formula,
        by: Sequence[Theorem] | None = None,
        hiding: Sequence[Symbolic] = (),
        rewriting: Theorem | None = None,
        twin: Formula | None = None,
    ) -> Theorem:
        """Proves a step from all facts so far, or `by` some. Its twin is a little stronger, and must fail."""
        goal, premises, name = (
            all_of(*statements),
            list(self.facts if by is None else by),
            f"{self.title}: {name}",
        )
        asked = goal if rewriting is None else _rewritten(goal, rewriting)
        hidden = [
            Formula(one.node.args[0]) if one.node.op == "not" else one for one in (*self.hidden, *hiding)
        ]
        premises += _split_logarithms([asked.node, *(one.graph for one in premises)], hidden)
        fact = rules.follows(name, asked, premises, hidden)
        if twin is not None:
            known = (one.conclusion for one in premises)
            fact = rules.controlled(fact, f"{name}, tightened, fails", "twin", *known, ~twin)
        return self.know(fact if rewriting is None else rules.rewrite(goal, fact, rewriting))

    def because(
        self, name: str, reason: Formula, *statements: Formula, hiding: Sequence[Symbolic] = ()
    ) -> Theorem:
        """Proves the reason, and then the step from that alone, which keeps the solver's task small."""
        self.have(f"{name} (the reason holds)", reason)
        return self.have(name, *statements, by=[self.facts.pop()], hiding=hiding)

    def simplified(self, tree: Any, equations: Theorem) -> Any:
        """Rewrites the terms with these equations, as they would be rewritten in a goal."""
        return leafwise(lambda leaf: _rewritten(leaf, equations), tree)

    def rewritten(self, fact: Theorem, equations: Theorem) -> Theorem:
        return self.know(rules.rewrite(_rewritten(fact.conclusion, equations), fact, equations))

    def use(self, used: Theorem, /, by: Any = None, **values: Any) -> Theorem:
        """Adds an instance of a lemma, and proves its hypotheses here."""
        instance = rules.instantiate(used, **values)
        title = _TITLES.get(used, "a fact")
        self.have(f"the hypotheses of '{title}' hold", *map(Formula, instance.hypotheses), by=by)
        return self.know(rules.cut(instance, self.facts.pop()))

    def recall(self, used: Theorem, /, **values: Any) -> Theorem:
        """Adds an instance of a lemma as an implication, for where its hypotheses may not hold."""
        instance = rules.instantiate(used, **values)
        return self.know(rules.discharge(instance, all_of(*map(Formula, instance.hypotheses))))

    def instance(self, quantified: Formula, *terms: Any) -> Theorem:
        """Adds that a "for all" holds of these terms, or that they are a witness for a "there is"."""
        universal = quantified if quantified.node.op == "forall" else ~quantified
        return self.know(rules.discharge(rules.specialise(rules.assume(universal), *terms), universal))

    def witnesses(self, quantified: Formula) -> list[Any]:
        """Returns terms that meet a "there is" or that break a "for all", if any terms do."""
        existential = ~quantified if quantified.node.op == "forall" else quantified
        terms, fact = rules.choose(rules.assume(existential))
        self.know(rules.discharge(fact, existential))
        return terms

    def logarithms(self, *groups: Iterable[Any]) -> list[Theorem]:
        """Ties the logarithms of each group of points to each other."""
        pairs = (pair for group in groups for pair in combinations(group, 2))
        return [self.know(rules.instantiate(rules.LOGARITHM_BOUNDS, a=a, b=b)) for a, b in pairs]

    @contextmanager
    def block(self, *arbitrary: Symbolic) -> Iterator[None]:
        """Opens a block, of which only the last fact is kept. It forgets assumptions on `arbitrary`."""
        facts, hidden, names = self.facts, self.hidden, {one.node for one in arbitrary}
        self.facts = [
            one for one in facts if all(names.isdisjoint(binding.free(part)) for part in one.hypotheses)
        ]
        self.hidden = list(hidden)
        yield
        self.facts, self.hidden = [*facts, self.facts[-1]], hidden

    @contextmanager
    def suppose(self, *statements: Formula) -> Iterator[Theorem]:
        """Opens a block that assumes the statements. Its last fact is kept as an implication."""
        with self.block():
            yield self.assume(all_of(*statements))
            self.know(rules.discharge(self.facts[-1], all_of(*statements)))

    def cases(self, condition: Formula, goal: Formula) -> Theorem:
        """Concludes the goal from two `suppose` blocks that end in it: for the condition and its negation."""
        atoms = [Formula(part) for part in rules.conjuncts(goal.node, condition.node)]
        return self.have("in either case", goal, by=self.facts[-2:], hiding=atoms)

    @contextmanager
    def showing(
        self, name: str, goal: Formula, *variables: Symbolic, tightened: bool = False
    ) -> Iterator[Formula]:
        """Takes a "for all ..., if ..., then ..." apart, and yields what is left to show.

        With `tightened`, that is a <= b, and its twin has b a little smaller.
        """
        graph = goal.node
        if graph.op == "forall":
            variables = variables or (ITEMS, CRITICAL, OPTIMUM)
            own, others = variables[: len(graph.label[1])], variables[len(graph.label[1]) :]
            body = Formula(binding.instance(graph, [one.node for one in own]))
            with self.block(*own):
                with self._supposing(name, body, others, tightened) as rest:
                    yield rest
                self.know(rules.generalise(self.facts[-1], own))
        else:
            with self._supposing(name, goal, variables, tightened) as rest:
                yield rest

    @contextmanager
    def _supposing(
        self, name: str, goal: Formula, variables: Sequence[Symbolic], tightened: bool
    ) -> Iterator[Formula]:
        if goal.node.op == "or" and len(goal.node.args) == 2:
            alternative, rest = map(Formula, goal.node.args)
            with self.suppose(~alternative), self._supposing(name, rest, variables, tightened) as left:
                yield left
        elif goal.node.op == "forall" and variables:
            with self.showing(name, goal, *variables, tightened=tightened) as left:
                yield left
        else:
            with self.block():
                yield goal
                self.have(name, goal, twin=_tightened(goal) if tightened else None)

    @contextmanager
    def induction(
        self,
        invariant: Clauses,
        given: Formula | None = None,
        over: Listing = ITEMS,
        entry: Sequence[Term] = (VALUE, WEIGHT),
        links: Formula | None = None,
    ) -> Iterator[Theorem]:
        """Proves the clauses of every list that meets `given`. The block holds hints for one step.

        `links` are equations that belong to the invariant, and which the block gets, to rewrite with.
        """
        given, tied = all_of() if given is None else given, all_of() if links is None else links
        clauses = [*invariant.values(), tied]
        claim = implies(given, *clauses)
        shortest, longer = ({over.node.label: case} for case in (empty(len(entry)), over.then(*entry)))
        with self.block(over, *entry):
            start = self.have("the invariant holds at the start", claim.at(**shortest))
            self.facts.pop()
            with self.suppose(claim):
                self.facts.pop()
                with self.suppose(given.at(**longer)):
                    self.have("the invariant held before", *clauses, by=[rules.assume(claim), *self.facts])
                    equations = rules.follows("", tied, [self.facts[-1]])
                    yield equations
                    kept = [self.have(name, clause.at(**longer)) for name, clause in invariant.items()]
                    kept.append(self.have("the states stay linked", tied.at(**longer), rewriting=equations))
                    self.know(rules.follows("", all_of(*clauses).at(**longer), kept))
                self.have("the step is complete", claim.at(**longer), by=self.facts[-1:])
            self.know(rules.induct(claim, over, entry, start, self.facts[-1]))

    def by_induction(self, name: str, claim: Formula, **options: Any) -> Theorem:
        """Proves one claim by induction, where the step needs no hint."""
        with self.induction({name: claim}, **options):
            pass
        return self.facts[-1]


def _tightened(inequality: Formula) -> Formula:
    greater, smaller = map(Term, (~inequality).node.args)
    return smaller <= TIGHTER * greater


def _rewritten(formula: Symbolic, equations: Theorem) -> Any:
    sides = {one.args[0]: one.args[1] for one in rules.conjuncts(equations.conclusion.node) if one.op == "="}
    return wrapped(binding.substitute(formula.node, sides))


def _split_logarithms(roots: list[Node], hidden: Sequence[Symbolic]) -> list[Theorem]:
    """Returns the rules for products and quotients, at each logarithm that is not hidden."""
    unseen, found = frozenset(map(graph_of, hidden)), {}
    waiting = [argument for root in roots if _logged(root) for argument in _logged(root, unseen)]
    for argument in waiting:
        if argument.op in _SPLITS and argument not in found and argument not in unseen:
            found[argument] = _split(argument)
            waiting += argument.args
    return list(found.values())


@lru_cache(maxsize=10_000)
def _logged(root: Node, unseen: frozenset[Node] = frozenset()) -> list[Node]:
    """Returns the arguments of the logarithms that are not hidden."""
    in_sight = bottom_up([root], lambda one: one.op in _ATOMS or one in unseen)
    return [one.args[0] for one in in_sight if one.op == "ln"]


@lru_cache(maxsize=1000)
def _split(argument: Node) -> Theorem:
    return rules.instantiate(_SPLITS[argument.op], a=Term(argument.args[0]), b=Term(argument.args[1]))
