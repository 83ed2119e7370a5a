"""The whole argument, from a plan to a theorem whose conclusion is the statement."""

from okpverify.model.bound import Bound

from ..kernel import theorem as rules
from ..kernel.knapsack import VALUE, WEIGHT
from ..kernel.terms import empty
from ..kernel.theorem import ProofError, Theorem
from .approaches import approach_to
from .argument.prover import Prover
from .argument.ratios import Near
from .argument.runs import Runs
from .plan import Plan
from .quantities import Quantities
from .statement import Claim, Statement


def claimed(statement: Statement, plan: Plan, bound: Bound | None) -> Claim:
    return Claim(statement, plan.upper, bound if plan.for_bound else None)


def argue(statement: Statement, plan: Plan, bound: Bound | None, prover: Prover, near: Near) -> Theorem:
    """It is true once its obligations are decided. Raises UnprovedError if one is found to fail."""
    claim = claimed(statement, plan, bound)
    if claim.limits and not plan.parts:
        raise ProofError("it claims a ratio, but gives no argument for one")
    runs = Runs(Quantities(statement, plan.parts), prover, plan.invariant)
    invariant = approach_to(statement).invariant(runs, plan)
    proved = [runs.feasibility(invariant)]
    if plan.parts:
        proved += approach_to(statement).ratios(runs, invariant, near).theorems(plan, claim.limits)
    theorem = rules.follows("all together", claim.formula, proved)
    if theorem.hypotheses or theorem.conclusion.node is not claim.formula.node:
        raise ProofError("the argument does not end in the statement")
    one_item = statement.allowed.at(items=empty(2).then(VALUE, WEIGHT))
    return rules.controlled(theorem, "some item is allowed", "satisfiable", one_item)
