"""From a step with symbols to a theorem about it: the user's bound, or else a formula that is derived."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice

from okpverify.model.bound import Bound
from okpverify.model.errors import InputError
from okpverify.problems.domain import Point
from okpverify.problems.instance import instance_names

from ...kernel.terms import term
from ...kernel.theorem import Obligation
from ...queries import Queries
from ..plan import Ladder, Pace, Part, Plan
from ..step import UnprovedError
from .algebra import Algebra
from .guessing.clauses import invariant_for
from .guessing.formulas import Deriver
from .guessing.parts import Explainer, Readings, regions_of
from .guessing.samples import settings_near
from .moments import Moment
from .plan import Scale, SymbolicPlan
from .solving.prover import SymbolicProver
from .statement import SymbolicStatement
from .theorem import argue

MAX_EXPLANATIONS, MAX_REFINEMENTS = 3, 3


@dataclass
class Proved:
    statement: SymbolicStatement
    plan: SymbolicPlan
    prover: SymbolicProver
    """It has the derivations that the theorem used, and no solver."""
    obligations: list[Obligation]


class Proving:
    def __init__(
        self,
        statement: SymbolicStatement,
        points: list[Point],
        deadline: float,
        report: Callable[[int, int], None],
    ) -> None:
        """The statement claims no ratio yet. The points lie in its domain, the ordinary ones first."""
        self._statement, self._report, self._algebra = statement, report, Algebra()
        self._prover, self._settings = SymbolicProver(Queries(deadline)), settings_near(statement, points)
        if not self._settings:
            raise UnprovedError("no setting was found at which its threshold could be read")
        self._explainer = Explainer(statement, self._settings, self._algebra)
        self.proved: Proved | None = None
        """It is valid if the work is cut short."""
        self.failures: list[UnprovedError] = []

    def run(self, bound: Bound | None) -> None:
        for parts in islice(self._explainer.explanations(), MAX_EXPLANATIONS):
            try:
                self._explain(parts, bound)
            except (UnprovedError, InputError, ZeroDivisionError) as error:
                self.failures.append(error if isinstance(error, UnprovedError) else UnprovedError(str(error)))
            if self.proved and (not bound or self.proved.statement.ratio is bound):
                return
        unread = UnprovedError("no threshold of flat, linear and exponential pieces was found in it")
        self.failures += [*self._explainer.obstacles, unread]

    def suggested(self) -> list[Point]:
        """Returns the settings at which the solver could not rule out a failure."""
        return [point for failure in self.failures if (point := self._point_of(failure))]

    def _point_of(self, failure: UnprovedError) -> Point | None:
        symbols = self._statement.symbols
        if not any(x.node.label in failure.near for x in symbols.values()):
            return None
        usual = {x.node.label: float(self._settings[0](x)) for x in symbols.values()} | failure.near
        return {name: Fraction(repr(usual[x.node.label])) for name, x in symbols.items()}

    def _explain(self, parts: tuple[Part, ...], bound: Bound | None) -> None:
        samples = [(setting, self._explainer.read(parts, setting)) for setting in self._settings]
        self._report(1, 3)
        invariant = invariant_for(self._statement, parts, self._settings, self._prover)
        self._report(2, 3)
        for wanted in [bound, None] if bound and not self.proved else [bound]:
            for _ in range(MAX_REFINEMENTS):
                count, failures = len(samples), len(self.failures)
                for ratio, plan in self._plans(Plan(parts, invariant, None), samples, wanted):
                    try:
                        return self._prove(ratio, plan)
                    except UnprovedError as error:
                        self.failures.append(error)
                # The solver's setting may lie in a region that no sample was in.
                points = filter(None, map(self._point_of, self.failures[failures:]))
                for setting in settings_near(self._statement, points, (9, 12, 15)):
                    samples.append((setting, self._explainer.read(parts, setting)))
                if len(list(regions_of(samples))) == len(list(regions_of(samples[:count]))):
                    break
        return None

    def _plans(
        self, plan: Plan, samples: list[tuple[Moment, Readings]], bound: Bound | None
    ) -> Iterator[tuple[Bound, SymbolicPlan]]:
        regions, members = zip(*regions_of(samples), strict=True)
        if bound and len(plan.parts) == 1 and not instance_names(self._statement.setting, bound.names):
            yield bound, SymbolicPlan(plan, regions)
            return
        columns = []
        for at, part in enumerate(plan.parts):
            deriver = Deriver(self._statement, self._algebra)
            if isinstance(part, Pace):
                columns.append(
                    [deriver.spelled(self._algebra.of(part.ratio_at(term(1)).node), self._settings[0])]
                )
            else:
                read = [[(samples[one][0], samples[one][1][at]) for one in group] for group in members]
                columns.append(
                    deriver.formulas(Scale(self._statement, part), [x.condition for x in regions], read)
                )
        for own in dict.fromkeys(tuple(column[end] for column in columns) for end in (0, -1)):
            parts = (
                replace(part, ratio=self._statement.term_of(Bound(x.text)))
                if isinstance(part, Ladder)
                else part
                for part, x in zip(plan.parts, own, strict=True)
            )
            text = f"1/({' + '.join(x.inverse for x in own)})" if own[1:] else own[0].text
            yield bound or Bound(text), SymbolicPlan(replace(plan, parts=tuple(parts)), regions)

    def _prove(self, ratio: Bound, plan: SymbolicPlan) -> None:
        prover = self._prover
        statement = SymbolicStatement(self._statement.step, self._statement.domain, ratio)
        prover.shown.clear()
        obligations = argue(statement, plan, prover).obligations()
        for obligation in obligations:
            if prover.decide(obligation)[0] != ("unsat" if obligation.purpose == "step" else "sat"):
                raise UnprovedError(f"the solver did not confirm this step: {obligation.name}")
        kept = SymbolicProver(None, prover.shown)
        kept.derivations = prover.derivations
        self.proved = Proved(statement, plan, kept, obligations)
