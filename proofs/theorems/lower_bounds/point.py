"""Theorem 3.1: critical weight omega, and then perhaps nearly a knapsackful of a far higher value."""

from ...kernel.statements import ANY, Algorithm, Inputs, any_algorithm, competitive, earns_share, feasible
from ...kernel.terms import empty
from ...tactics.proof import Proof, lemma, reals
from ..limits import NEARLY_ONE, for_all_nearly_one, limit_at_one
from ..optimum import feasible_runs_are_bounded
from .batches import EPSILON, L, append
from .envelope import Stage, climb
from .load import meet_the_family, told

p, omega, sigma, c = reals("prediction omega sigma c")
CORRECT = Inputs(critical=("prediction", "prediction"), critical_weight="omega")
_FEASIBLE = feasible(Algorithm(ANY, ""), Inputs(max_weight=EPSILON)).formula
_CONSISTENT = earns_share(ANY, sigma, 1, CORRECT._replace(max_weight=EPSILON, whole=True))


@lemma
def _two_batches(proof: Proof) -> None:
    proof.assume(p > 0, L == p, omega > 0, sigma > 0, EPSILON > 0, _FEASIBLE, _CONSISTENT)
    usable = omega.minimum(1)
    with proof.showing("for each kappa below 1", for_all_nearly_one(sigma * (1 + usable), 1), NEARLY_ONE):
        start, first = Stage(p, 0, 0), Stage(p, sigma * p * usable, sigma * usable)
        # The part beyond a knapsackful comes first, so that the optimum can take all of the last batch.
        beyond = append(proof, empty(2), p, p, omega - usable, p)
        items = append(proof, beyond, p, p, usable, p)
        proof.instance(_CONSISTENT, items, p, p * usable)
        climb(proof, start, empty(2), first, items)
        jump = p / (1 - NEARLY_ONE)
        proof.have("the jump", jump > p, jump * (1 - NEARLY_ONE) == p)
        proof.hide(jump)
        later = append(proof, items, p, jump, NEARLY_ONE, p)
        proof.instance(_CONSISTENT, later, p, jump * NEARLY_ONE)
        second = Stage(jump, sigma * jump * NEARLY_ONE, NEARLY_ONE * sigma * (1 + usable))
        climb(proof, first, items, second, later)
        proof.use(feasible_runs_are_bounded(ANY), items=later)
        proof.instance(_FEASIBLE, later, 0, 0)
    proof.use(limit_at_one(), scaled=sigma * (1 + usable), limit=1)


@lemma
def point_lower(proof: Proof, whole: bool = False) -> None:
    """Shows the bound. With `whole`, the algorithm is held only to small items and the whole-item optimum."""
    algorithm, inputs = any_algorithm(), Inputs(max_weight="max_weight") if whole else Inputs()
    values = {"L": p, "sigma": 1 / c, "max_weight": EPSILON if whole else 1}
    proof.assume(p > 0, omega > 0, c > 0)
    if whole:
        proof.assume(EPSILON > 0)
    correct = CORRECT._replace(max_weight=inputs.max_weight, whole=whole)
    with proof.suppose(feasible(algorithm, inputs).formula, competitive(algorithm, "c", correct).formula):
        meet_the_family(proof, algorithm, _FEASIBLE, _CONSISTENT, **values)
        proof.use(_two_batches(), **values, **told(algorithm))
        proof.have("the ratio", c >= 1 + omega.minimum(1), twin=c > 1 + omega.minimum(1))
