"""One fact from others, by cases. Linear arithmetic finds a case that is left, and algebra refutes it."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from ....kernel import binding
from ....kernel import theorem as rules
from ....kernel.nodes import FALSE, TRUE, Node, bottom_up
from ....kernel.terms import Formula, Term, all_of, equal, real
from ....kernel.theorem import ProofError, Theorem
from ....queries import Queries
from ....symbolic.evaluator import PLAIN
from ...argument.prover import Prover
from ...step import UnprovedError
from ..algebra import Algebra
from ..moments import Moment
from .cases import Cases, Refutation
from .derivations import Derivations, is_curved
from .texts import Texts

MAX_CASES = 600
_EXACT = {
    **PLAIN,
    "const": Fraction,
    **dict.fromkeys(("var", "ln", "exp", "W", "floor"), lambda _: Fraction(0)),
}


class SymbolicProver(Prover):
    """Without a solver it takes the theorems of a saved derivation, by their names."""

    def __init__(self, queries: Queries | None, shown: Mapping[str, Theorem] | None = None) -> None:
        super().__init__(queries)
        self.shown, self.derivations = dict(shown or {}), Derivations()
        self.context = ""
        """It comes before each name, so that the regions of a proof have names of their own."""
        self._results: dict[tuple[Node, Node], Theorem | UnprovedError] = {}
        self._refutations: list[Refutation] = []
        self._identities: dict[Node, Theorem] = {}
        if queries:
            self._cases = Cases(Algebra(), self.derivations, queries.deadline)
            self._texts = Texts(is_curved, queries.deadline)

    def show(
        self,
        name: str,
        goals: Formula | Mapping[str, Formula],
        premises: Iterable[Theorem],
        hiding: Iterable[Term] = (),
        *_: Any,
        **__: Any,
    ) -> Theorem:
        goals = goals if isinstance(goals, Mapping) else {f"this fails: {name}": goals}
        premises, hidden = list(premises), {f"hidden{at}": x for at, x in enumerate(hiding) if x.node.args}
        known = rules.follows("", all_of(*(one.conclusion for one in premises)), premises)
        names = {x.node: real(label).node for label, x in hidden.items()}
        goal, given = (
            Formula(binding.substitute(x.node, names)) for x in (all_of(*goals.values()), known.conclusion)
        )
        theorem = self._shown(self.context + name, next(iter(goals)), goal, rules.assume(given))
        return rules.cut(rules.instantiate(theorem, **hidden) if hidden else theorem, known)

    def _shown(self, name: str, doubt: str, goal: Formula, known: Theorem) -> Theorem:
        """Takes out each variable that an equation defines, and derives what is left."""
        forms, equations = [goal], []
        while equation := _definition(known):
            equations.append(rules.follows("", Formula(equation), [known]))
            forms.append(Formula(binding.substitute(forms[-1].node, dict([equation.args]))))  # type: ignore[list-item]
            simpler = Formula(binding.substitute(known.graph, dict([equation.args])))  # type: ignore[list-item]
            known = rules.rewrite(simpler, known, equations[-1])
        if self.queries:
            if (key := (forms[-1].node, known.graph)) not in self._results:
                self._results[key] = self._derived(forms[-1], known.conclusion)
            if isinstance(found := self._results[key], UnprovedError):
                raise UnprovedError(doubt, found.near)
            self.shown[name] = found
        if name not in self.shown or self.shown[name].graph is not forms[-1].node:
            raise ProofError(f"its derivation does not show this: {name}")
        theorem = rules.cut(self.shown[name], known)
        for form, used in zip(forms[-2::-1], equations[::-1], strict=True):
            theorem = rules.rewrite(form, theorem, used)
        return theorem

    def _derived(self, goal: Formula, known: Formula) -> Theorem | UnprovedError:
        step, roots = self.derivations.step, [known.node, (~goal).node]
        lemmas: dict[Theorem, None] = {}
        for _ in range(MAX_CASES):
            model = self._texts.ask([*roots, *(one.graph for one in lemmas)], is_linear=True)
            if model is None:
                break
            if isinstance(model, list):
                return self._without_identities(step("cases", [goal], [step("assume", [known]), *lemmas]))
            # A product that the solver was not asked about counts as 0, as the other curved terms do.
            curved = dict.fromkeys(filter(is_curved, bottom_up(roots)), Fraction(0))
            moment = Moment(curved | model, _EXACT)
            reasons = moment.reasons(*roots)
            found = self._refuting({made: list(map(moment, own)) for made, own in reasons.items()})
            if isinstance(found, dict):
                return UnprovedError("", {graph.label: float(x) for graph, x in found.items()})
            for comparisons, theorem in found:
                sources = [graph for made in comparisons for graph in reasons[made]]
                lemmas |= dict.fromkeys(filter(None, [theorem, *self._links(sources, moment)]))
        return UnprovedError("")

    def _refuting(
        self, outcomes: dict[Node, list[bool]]
    ) -> list[tuple[Iterable[Node], Theorem | None]] | dict[Node, Any]:
        """Returns some comparisons that cannot have these outcomes, with the theorem that says so."""
        unlike = [
            made
            for made, own in outcomes.items()
            if (made is FALSE or not all(own)) and (made is TRUE or any(own))
        ]
        if unlike:
            return [(unlike, None)]
        case = {made: own[0] for made, own in outcomes.items() if made.args}
        if old := [one for one in self._refutations if one.comparisons.items() <= case.items()]:
            return [*old]
        try:
            found = self._cases.refuted(case)
        except ZeroDivisionError:
            return {}
        if isinstance(found, Refutation):
            self._refutations.append(found)
            return [found]
        return found

    def _links(self, comparisons: list[Node], moment: Moment) -> Iterable[Theorem]:
        """Yields what each curved term with a choice in it comes to, as the choices go at this moment."""
        waiting, seen = list(comparisons), set(comparisons)
        for graph in waiting:
            if not (tests := moment.resolved(graph)[1]):
                continue
            if is_curved(graph):
                outcomes = (equal(Formula(test), outcome) for test, outcome in tests.items())
                yield self.derivations.step("choices", [Term(graph), *outcomes])
                continue
            parts = [graph.args[1 if moment(graph.args[0]) else 2]] if graph.op == "ite" else graph.args
            waiting += [part for part in parts if part not in seen]
            seen.update(parts)

    def _without_identities(self, theorem: Theorem) -> Theorem:
        """Proves the identities of polynomials that the bridges assumed, all in one obligation."""
        step, given = self.derivations.step, theorem.premises[0].hypotheses
        owed = [one for one in theorem.hypotheses if one not in given]
        if new := [one for one in owed if one not in self._identities]:
            self._identities |= dict.fromkeys(new, step("polynomials", [all_of(*map(Formula, new))]))
        return step("cut", [], [theorem, *dict.fromkeys(self._identities[one] for one in owed)])


def _definition(known: Theorem) -> Node | None:
    """Returns an equation that gives a variable's value, by which that can be taken out of a question."""
    equations = (one for one in rules.conjuncts(known.graph) if one.op == "=" and one.args[0].op == "var")
    return next((one for one in equations if one.args[0] not in binding.free(one.args[1])), None)
