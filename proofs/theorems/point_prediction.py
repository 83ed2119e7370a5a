"""What PP-b and PP-a have in common: their state, and the optimum under a correct point prediction."""

from collections.abc import Callable, Mapping

from ..kernel.knapsack import VALID, Run, weight_above, weight_at
from ..kernel.statements import CRITICAL, Algorithm, Inputs, competitive, feasible
from ..kernel.terms import Formula, Term, all_of, ascending, equal, implies, real
from ..kernel.theorem import Theorem
from ..tactics.proof import Proof, lemma
from ..tactics.runs import state_of
from .optimum import excess, optimum_at_critical_value, weights_add_up

p = real("prediction")
CORRECT = Inputs(critical=("prediction", "prediction"))
W, H = weight_above(p), excess(p) + p * weight_above(p)
"""The weight and the profit offered above the prediction."""


def in_order(run: Run) -> Formula:
    filled, c = state_of(run)
    return all_of(
        run.feasible, filled == run.fill, ascending(0, filled, 1), c == weight_at(p).minimum(1), c >= 0
    )


@lemma
def point_feasibility(proof: Proof, algorithm: Algorithm) -> None:
    proof.by_induction("the state holds the fill and min(1, omega)", in_order(algorithm.run), given=VALID)
    with proof.showing("under any prediction", feasible(algorithm).formula):
        pass


def bound_optimum(proof: Proof) -> Theorem:
    """Bounds the optimum, where the prediction is the critical value."""
    correct = proof.have("the prediction is correct", equal(CRITICAL, p))
    with proof.block():
        proof.rewritten(proof.have("so it is critical", CORRECT.parts()[0][0]), correct)
        proof.use(weights_add_up(), level=p)
        bounded = proof.use(optimum_at_critical_value(), critical=p)
        same = proof.have(
            "and has the critical weight", weight_at(CRITICAL) == weight_at(p), rewriting=correct
        )
        proof.have(
            "the optimum",
            bounded.conclusion,
            same.conclusion,
            W < 1,
            W >= 0,
            weight_at(p) > 0,
            excess(p) >= 0,
        )
    return proof.facts[-1]


def show_ratio(
    proof: Proof,
    algorithm: Algorithm,
    bound: str,
    inputs: Inputs,
    pace: Callable[[Term], Mapping[str, Formula]],
) -> None:
    """Shows the ratio from `pace(c)`, which holds of the capped critical weight c until W exceeds 1."""
    run = algorithm.run
    proof.assume(p > 0)
    paced = {name: implies(W <= 1, clause) for name, clause in pace(state_of(run).critical).items()}
    invariant = {
        "the state is in order": in_order(run),
        "weight above p is worth p": (W >= 0) & (excess(p) >= 0),
    }
    with proof.induction(invariant | paced, given=VALID):
        pass
    with proof.showing(
        f"the ratio is at most {bound}", competitive(algorithm, bound, inputs).formula, tightened=True
    ):
        bound_optimum(proof)
