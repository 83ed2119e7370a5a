"""The load of the hard family, from which the lower bounds follow. See docs/frontier.md.

The family is a ramp from L through the predicted interval, a jump to V that nearly fills the knapsack, and a
ramp on to U. Its items are whole and small, which only makes the result stronger.
"""

from typing import Any

from ...kernel.knapsack import ITEMS
from ...kernel.statements import (
    ANY,
    Algorithm,
    Inputs,
    earns_share,
    feasible,
)
from ...kernel.terms import Formula, Term, all_of, ascending, empty, ln, real
from ...kernel.theorem import Theorem
from ...tactics.proof import TIGHTER, Proof, lemma, reals
from ..guarantees import apply_all
from ..limits import NEARLY_ONE, for_all_nearly_one, limit_at_one
from ..optimum import feasible_runs_are_bounded, levels_are_ordered, relax, weights_add_up
from .batches import EPSILON, L, append
from .envelope import START, VALUE, Stage, climb, keeps_up, ramp

U, lower, upper, sigma, rho, JUMP = reals("U lower upper sigma rho V")
SMALL = Inputs(L, U, max_weight=EPSILON, whole=True)
FEASIBLE = feasible(Algorithm(ANY, ""), SMALL._replace(whole=False)).formula
ROBUST = earns_share(ANY, rho, 1, SMALL)
CONSISTENT = earns_share(ANY, sigma, 1, SMALL._replace(critical=(lower, upper)))
_RAMPS = rho * (ln(lower) - ln(L)) + sigma * (1 + ln(upper) - ln(lower))
LOAD = _RAMPS + sigma * (1 - upper / JUMP)
TAIL = rho * (ln(U) - ln(sigma * JUMP / rho))
"""What the last ramp adds, if robustness comes to ask for more profit than consistency did."""


def _assume_guarantees(proof: Proof) -> None:
    proof.assume(
        L > 0,
        EPSILON > 0,
        ascending(L, lower, upper, JUMP, U),
        sigma > 0,
        rho >= 0,
        FEASIBLE,
        ROBUST,
        CONSISTENT,
    )


@lemma
def _guarantees_bind(proof: Proof) -> None:
    """After a knapsackful, its value is the critical one."""
    proof.assume(ascending(L, lower, upper, U), ROBUST, CONSISTENT)
    shown = []
    for goal in (keeps_up(rho, L, U), keeps_up(sigma, lower, upper)):
        with proof.showing("on each knapsackful", goal, ITEMS, VALUE):
            proof.use(levels_are_ordered(), low=VALUE, high=U)
            apply_all(proof, ITEMS, VALUE, VALUE)
        shown.append(goal)
    proof.have("both", *shown)


def _robust_ramp(proof: Proof, before: Stage, first: Term, last: Term) -> Stage:
    with proof.showing("robustness binds on this ramp", keeps_up(rho, first, last), ITEMS, VALUE):
        proof.instance(keeps_up(rho, L, U), ITEMS, VALUE)
    return ramp(proof, before, rho, first, last)


_JUMPED = Stage(
    JUMP,
    sigma * NEARLY_ONE * JUMP,
    NEARLY_ONE * _RAMPS + sigma * (1 - upper / JUMP) - sigma * (1 - NEARLY_ONE),
)


@lemma
def _up_to_the_jump(proof: Proof) -> None:
    _assume_guarantees(proof)
    proof.assume(NEARLY_ONE > 0, NEARLY_ONE < 1)
    proof.use(_guarantees_bind())
    with proof.block():
        proof.instance(START.reached, empty(2))
        proof.have("the empty input costs nothing", START.reached)
    stage = ramp(proof, _robust_ramp(proof, START, L, lower), sigma, lower, upper)
    proof.because(
        "the ramps' cost", (L > 0) & (lower > 0), stage.cost == NEARLY_ONE * _RAMPS + sigma * (1 - NEARLY_ONE)
    )
    proof.hide(stage.cost, NEARLY_ONE * _RAMPS)
    items = stage.input(proof)
    proof.use(weights_add_up(), items=items, level=upper)
    proof.use(levels_are_ordered(), items=items, low=upper, high=upper)
    # Another knapsackful keeps the critical value at the interval's end, since the jump falls short of one.
    topped = append(proof, items, upper, upper, 1, upper)
    proof.instance(keeps_up(sigma, lower, upper), topped, upper)
    climb(proof, stage, items, stage, topped)
    later = append(proof, topped, upper, JUMP, NEARLY_ONE, upper)
    proof.use(levels_are_ordered(), items=later, low=JUMP, high=U)
    proof.instance(CONSISTENT, later, upper, JUMP * NEARLY_ONE)
    climb(proof, stage, topped, _JUMPED, later)
    proof.have("the jump is paid for too", _JUMPED.reached)


def within_capacity(proof: Proof, stage: Stage) -> None:
    with proof.block():
        proof.hide(stage.cost)
        items = stage.input(proof)
        proof.use(levels_are_ordered(), items=items, low=stage.top, high=U)
        proof.use(feasible_runs_are_bounded(ANY), items=items)
        proof.instance(FEASIBLE, items, 0, 0)
        proof.have("the cost fits the knapsack", stage.cost <= 1)


@lemma
def the_load_fits(proof: Proof, with_tail: bool = False) -> None:
    _assume_guarantees(proof)
    if with_tail:
        proof.assume(rho <= sigma, sigma * JUMP < U * rho)
    scaled, limit = _RAMPS + sigma + (TAIL if with_tail else 0), 1 + sigma * upper / JUMP
    with proof.showing("for each kappa below 1", for_all_nearly_one(scaled, limit), NEARLY_ONE):
        proof.use(_up_to_the_jump())
        stage = _JUMPED
        if with_tail:
            turn = sigma * JUMP / rho
            proof.have(
                "robustness takes over after the jump", ascending(JUMP, turn, U), rho * turn == sigma * JUMP
            )
            proof.hide(turn)
            proof.use(_guarantees_bind())
            stage = _robust_ramp(proof, stage, turn, U)
            reason = all_of(rho * turn == sigma * JUMP, turn > 0, sigma > 0, JUMP > 0, NEARLY_ONE < 1)
            proof.because(
                "the tail's cost",
                reason,
                stage.cost >= _JUMPED.cost + NEARLY_ONE * TAIL,
                hiding=[_JUMPED.cost],
            )
            proof.hide(stage.cost)
        within_capacity(proof, stage)
    proof.use(limit_at_one(), scaled=scaled, limit=limit)
    load = LOAD + (TAIL if with_tail else 0)
    proof.have("and in the limit", load <= 1, twin=load <= TIGHTER)


@lemma
def _splitting_only_helps(proof: Proof) -> None:
    relax(proof, ITEMS, (real("optimum"), 1, True), (real("optimum"), 1, False))


def told(algorithm: Algorithm) -> dict[str, Any]:
    """Returns what an arbitrary algorithm has been told, for instantiating a lemma."""
    return {f"told{position}": Term(one) for position, one in enumerate(algorithm.run.amount.node.args[3:])}


def meet_the_family(proof: Proof, algorithm: Algorithm, *guarantees: Formula, **values: Any) -> None:
    """Shows that what is known of the algorithm covers the inputs of the hard family."""
    proof.use(_splitting_only_helps())
    proof.use(feasible_runs_are_bounded(algorithm.run))
    for guarantee in guarantees:
        with proof.showing("the guarantees cover the family", guarantee.at(**values, **told(algorithm))):
            apply_all(proof)


def load_fits(proof: Proof, algorithm: Algorithm, with_tail: bool = False, **values: Any) -> Theorem:
    """Shows that the load fits. `values` gives the family's parameters that are not their own variables."""
    with proof.block():
        meet_the_family(proof, algorithm, FEASIBLE, ROBUST, CONSISTENT, **values)
        proof.use(the_load_fits(with_tail), **values, **told(algorithm))
    return proof.facts[-1]
