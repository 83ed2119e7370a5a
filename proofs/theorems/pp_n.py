"""PP-n, Theorem A.4, and the remark on items of weight 1."""

from ..kernel.knapsack import VALID, values_from, weight_at, weights_from, weights_up_to
from ..kernel.statements import Algorithm, called, competitive, feasible, tight
from ..kernel.terms import all_of, ascending, implies
from ..tactics.proof import Proof, lemma, reals
from ..tactics.runs import state_of
from .limits import NEARLY_ONE, for_all_nearly_one, limit_at_one
from .optimum import excess, levels_are_ordered, play, weak_duality
from .point_prediction import CORRECT, H, W, bound_optimum, p

L, U, c = reals("L U c")
IN_RANGE = CORRECT._replace(least="L", most="U")


def pp_n(strict: bool = False) -> Algorithm:
    return called("PPn(prediction, strict=True)" if strict else "PPn(prediction)")


@lemma
def pp_n_feasibility(proof: Proof, strict: bool = False) -> None:
    run = pp_n(strict).run
    in_order = all_of(run.feasible, state_of(run) == run.fill, run.fill <= 1)
    proof.by_induction("the state holds the fill", in_order, given=VALID)
    with proof.showing("under any prediction", feasible(pp_n(strict)).formula):
        pass


@lemma
def pp_n_ratio(proof: Proof) -> None:
    run = pp_n().run
    proof.assume(L > 0, L <= U)
    invariant = {
        "the state holds the fill": (state_of(run) == run.fill) & ascending(0, run.fill, 1),
        "the profit is at least L per unit": run.profit >= L * run.fill,
        "until it is full it takes all from p up": implies(run.fill < 1, run.profit == H + p * weight_at(p)),
    }
    with proof.induction(invariant, given=VALID & values_from(L)):
        pass
    proof.assume(p > 0)
    with proof.showing(
        "the ratio is at most U/L", competitive(pp_n(), "U/L", IN_RANGE).formula, tightened=True
    ):
        bound_optimum(proof)
        proof.use(weak_duality(), level=U, whole=False)
        proof.use(levels_are_ordered(), low=U, high=U)


@lemma
def pp_n_tightness(proof: Proof) -> None:
    at_bottom, inputs = called("PPn(L)"), IN_RANGE._replace(critical=("L", "L"))
    proof.assume(L > 0, L <= U)
    with proof.showing("no ratio is below U/L", tight(at_bottom, "U/L", inputs).formula, c):
        with proof.showing(
            "after (L, 1) it has no room for (U, kappa)", for_all_nearly_one(U, c * L), NEARLY_ONE
        ):
            items = [(L, 1), (U, NEARLY_ONE)]
            play(proof, competitive(at_bottom, c, inputs).formula, items, [0, NEARLY_ONE], critical=L)
        proof.use(limit_at_one(), scaled=U, limit=c * L)


@lemma
def strict_pp_n_has_no_ratio(proof: Proof) -> None:
    guarantee = competitive(pp_n(strict=True), c, CORRECT).formula
    proof.assume(p > 0)
    play(proof, guarantee, [(p, 1)], [1], critical=p)
    proof.have("it refuses the item (p, 1)", ~guarantee)


@lemma
def pp_n_on_unit_weights(proof: Proof) -> None:
    run, omega = pp_n().run, weight_at(p)
    proof.assume(p > 0)
    invariant = {
        "the state holds the fill": state_of(run) == run.fill,
        "weights come in units": all_of(*((weight == 0) | (weight >= 1) for weight in (W, omega))),
        "it is full, at value p, once p has come": implies(
            W == 0, excess(p) == 0, run.fill == omega.minimum(1), run.profit == p * run.fill
        ),
    }
    with proof.induction(invariant, given=weights_from(1) & weights_up_to(1)):
        pass
    units = CORRECT._replace(min_weight="1", max_weight="1")
    with proof.showing("it earns the optimum", competitive(pp_n(), "1", units).formula, tightened=True):
        bound_optimum(proof)
