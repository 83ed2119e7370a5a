"""The whole argument, from a plan to a theorem whose conclusion is the statement."""

from dataclasses import replace

from okpverify.problems.instance import instance_names

from ...kernel import theorem as rules
from ...kernel.knapsack import VALUE, WEIGHT
from ...kernel.nodes import bottom_up
from ...kernel.terms import Formula, any_of, empty
from ...kernel.theorem import ProofError, Theorem
from ..approaches.packing.shares import Profits
from ..argument.ratios import Share
from ..argument.runs import Invariant, Runs, discharged
from ..notation import spelled
from ..plan import Ladder, Pace, Plan
from ..quantities import Quantities
from .algebra import is_fixed
from .climbs import Climb
from .plan import Region, SymbolicPlan
from .solving.prover import SymbolicProver
from .statement import SymbolicStatement
from .threats import Threat


class SymbolicRuns(Runs):
    def show(self, name: str, goals: dict[str, Formula], *more: Theorem, **options: object) -> Theorem:
        """It gives all premises at once, since the prover finds those that it needs."""
        return self.prover.show(name, goals, [*self._assumed(self.clauses), *more])

    def keeps(self, clause: Formula, seconds: float = 0.0) -> Theorem:
        """A limit on the fill may follow only from what a clause with a logarithm says after the item."""
        goal = {f"an item breaks this: {spelled(clause)}": self.quantities.next(clause)}
        known = [] if _limits_by_logarithm(clause) or clause.node.op == "=" else self._logarithms_kept()
        return self.show(f"each item keeps {self._named(clause)}", goal, *known)

    def about_any_step(self) -> list[Theorem]:
        return super().about_any_step() + ([] if self.statement.knows_length else self._logarithms_kept())

    def _logarithms_kept(self) -> list[Theorem]:
        return [self.keeps(clause) for clause in self.clauses if _limits_by_logarithm(clause)]


def _limits_by_logarithm(clause: Formula) -> bool:
    return clause.node.op == "not" and any(x.op == "ln" and not is_fixed(x) for x in bottom_up([clause.node]))


class _Packed(Profits):
    def __init__(self, runs: Runs, invariant: Invariant, region: Region) -> None:
        super().__init__(runs, invariant, lambda *_: [])
        self._region = region

    def _pace(self, number: int, part: Pace) -> Share:
        given = rules.assume(self.statement.parameters)
        positive = discharged(self.prover.show(f"part {number} has a share", part.ratio > 0, [given]))
        valid = self.valid.conclusion & (part.ratio > 0)
        self.valid = self.prover.routine(
            f"part {number} is valid", valid, [self.instance, self.valid, positive]
        )
        return super()._pace(number, part)

    def _ladder(self, number: int, part: Ladder) -> Share:
        if not (levels := self._region.levels[number - 1]):
            raise ProofError("a ladder has no levels")
        return self._share(
            number, part.ratio, *Climb(self.runs, self.invariant, number, part, levels).packed()
        )


def argue(statement: SymbolicStatement, made: SymbolicPlan, prover: SymbolicProver) -> Theorem:
    """It is true once its obligations are decided. Raises UnprovedError if one is found to fail."""
    plan, prover.context = made.plan, ""
    runs = SymbolicRuns(Quantities(statement, plan.parts), prover, plan.invariant)
    invariant = runs.invariant()
    proved = [runs.feasibility(invariant)]
    if statement.ratio:
        cases = any_of(*(region.condition for region in made.regions))
        known = [
            discharged(prover.show("the regions cover all", cases, [rules.assume(statement.parameters)]))
        ]
        for number, region in enumerate(made.regions, 1):
            prover.context = f"region {number}, "
            known.append(_within(statement, plan, region, invariant, prover))
        goal = statement.competitive(statement.allowance(statement.ratio))
        proved.append(prover.routine("the ratio holds in every region", goal, known))
    theorem = rules.follows("all together", statement.formula, proved)
    if theorem.hypotheses or theorem.conclusion.node is not statement.formula.node:
        raise ProofError("the argument does not end in the statement")
    one_item = statement.allowed.at(items=empty(2).then(VALUE, WEIGHT))
    return rules.controlled(theorem, "some item is allowed", "satisfiable", one_item)


def _within(
    whole: SymbolicStatement, plan: Plan, region: Region, invariant: Invariant, prover: SymbolicProver
) -> Theorem:
    assert whole.ratio
    statement = SymbolicStatement(whole.step, whole.domain, whole.ratio, region.condition)
    limit = statement.allowance(whole.ratio)
    is_fixed = not instance_names(whole.setting, whole.ratio.names)
    if len(plan.parts) == 1 and isinstance(plan.parts[0], Ladder) and is_fixed:
        plan = replace(plan, parts=(replace(plan.parts[0], ratio=limit),))
    runs = SymbolicRuns(Quantities(statement, plan.parts), prover, plan.invariant)
    if not statement.setting.problem.has_deadline:
        return _Packed(runs, invariant, region).theorems(plan, {"the bound": limit})[0]
    (part,), (levels,) = plan.parts, region.levels
    if isinstance(part, Pace):
        known = [Threat(runs.quantities, part).traded(runs, invariant, limit)]
    elif isinstance(part, Ladder) and levels:
        known = [Climb(runs, invariant, 1, part, levels).traded()]
    else:
        raise ProofError("a trader needs levels")
    return prover.routine("the last trade gives the ratio", statement.competitive(limit), known)
