"""The whole argument, from a plan to a theorem whose conclusion is the statement."""

from dataclasses import replace

from ...kernel import theorem as rules
from ...kernel.knapsack import VALUE, WEIGHT
from ...kernel.terms import Formula, any_of, empty
from ...kernel.theorem import ProofError, Theorem
from ..approaches.packing.shares import Profits
from ..argument.ratios import Share
from ..argument.runs import Invariant, Runs, discharged
from ..plan import Ladder, Plan
from ..quantities import Quantities
from .climbs import Climb
from .plan import Region, SymbolicPlan
from .solving.prover import SymbolicProver
from .statement import SymbolicStatement


class SymbolicRuns(Runs):
    def show(self, name: str, goals: dict[str, Formula], *more: Theorem, **options: object) -> Theorem:
        """It gives all premises at once, since the prover finds those that it needs."""
        return self.prover.show(name, goals, [*self._assumed(self.clauses), *more])


class _Packed(Profits):
    def __init__(self, runs: Runs, invariant: Invariant, region: Region) -> None:
        super().__init__(runs, invariant, lambda *_: [])
        self._region = region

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
    if len(plan.parts) == 1 and isinstance(plan.parts[0], Ladder) and "omega" not in whole.ratio.names:
        plan = replace(plan, parts=(replace(plan.parts[0], ratio=limit),))
    runs = SymbolicRuns(Quantities(statement, plan.parts), prover, plan.invariant)
    if not statement.setting.problem.has_deadline:
        return _Packed(runs, invariant, region).theorems(plan, {"the bound": limit})[0]
    (part,), (levels,) = plan.parts, region.levels
    if not (isinstance(part, Ladder) and levels):
        raise ProofError("a trader needs a ladder")
    known = [Climb(runs, invariant, 1, part, levels).traded()]
    return prover.routine("the last trade gives the ratio", statement.competitive(limit), known)
