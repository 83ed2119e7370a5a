"""ZCL, Lemma A.3, on fractional and on whole items.

Both proofs follow the threshold y. The profit pays for the threshold's integral, and beyond that for the
excess over any level from y up, so weak duality bounds the optimum.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from ..kernel.knapsack import VALID, VALUE, WEIGHT, Run, values_from, values_up_to, weights_up_to
from ..kernel.statements import (
    OPTIMUM,
    Algorithm,
    Inputs,
    called,
    competitive,
    feasible,
    for_all,
    for_some,
    holds,
    parsed,
)
from ..kernel.terms import Term, all_of, ascending, implies, ln, real, term
from ..tactics.proof import Proof, after, lemma, reals
from ..tactics.runs import state_of
from .guarantees import profit_is_not_negative, restate, tight_on_one_item
from .limits import logarithm_of_a_range
from .optimum import LEVEL, excess, play, weak_duality

L, U, EPSILON = reals("L U max_weight")
ALPHA = "1 + ln(U/L)"
alpha = parsed(ALPHA)
IN_RANGE = Inputs("L", "U")
SMALL = IN_RANGE._replace(max_weight="max_weight")
INTEGRAL_BOUND = f"({ALPHA})/(1 - ({ALPHA})*max_weight)^2"
_ALLOWED = all_of(VALID, values_from(L), values_up_to(U))


def zcl(integral: bool = False) -> Algorithm:
    return called("ZCL(L, U, integral=True)" if integral else "ZCL(L, U)")


def assume_range(proof: Proof) -> None:
    proof.assume(L > 0, L <= U)
    proof.use(logarithm_of_a_range())


def _threshold(fill: Term) -> Term:
    return L * (alpha * fill - 1).maximum(0).exp()


@lemma
def zcl_feasibility(proof: Proof, integral: bool = False) -> None:
    run = zcl(integral).run
    assume_range(proof)
    in_order = all_of(
        run.feasible, state_of(run) == run.fill, ascending(0, run.fill, 1), implies(integral, run.integral)
    )
    proof.by_induction("the state holds the fill", in_order, given=VALID)
    with proof.showing("on any values", feasible(zcl(integral), integral=integral).formula):
        pass


@lemma
def _the_threshold(proof: Proof) -> None:
    z = real("z")
    y = _threshold(z)
    assume_range(proof)
    proof.assume(z <= 1)
    logarithm = proof.have("its logarithm", y > 0, ln(y) == ln(L) + (alpha * z - 1).maximum(0))
    proof.hide(y)
    proof.logarithms([L, y], [y, U])
    proof.have(
        "it lies in the range", logarithm.conclusion, ascending(L, y, U), implies(alpha * z <= 1, y == L)
    )


@contextmanager
def _one_step(proof: Proof, run: Run) -> Iterator[tuple[Term, Term]]:
    """Yields the threshold before and after an item. Facts about the step itself belong in the block."""
    z, before, y = run.fill, _threshold(run.fill), _threshold(after(run.fill))
    proof.have(
        "the amount fits", ascending(0, run.amount, WEIGHT), after(z) <= 1, after(state_of(run)) == after(z)
    )
    for fill in (z, after(z)):
        proof.use(_the_threshold(), z=fill)
    proof.hide(before, y)
    yield before, y
    proof.hide(run.amount, after(state_of(run)))
    with proof.block():
        proof.logarithms([before, y])
        proof.have(
            "the threshold rises at rate alpha y at most", before <= y, y - before <= y * (ln(y) - ln(before))
        )


@lemma
def _zcl_keeps_up(proof: Proof) -> None:
    run = zcl().run
    z, A, y = run.fill, run.profit, _threshold(run.fill)
    assume_range(proof)
    proof.assume(LEVEL >= L)
    invariant = {
        "the state holds the fill": (state_of(run) == z) & ascending(0, z, 1),
        "below fill 1/alpha everything is taken": implies(
            alpha * z < 1, A == excess(0), A >= L * z + excess(LEVEL)
        ),
        "from there on, the profit covers y/alpha and the excess": implies(
            (alpha * z >= 1) & (y <= LEVEL), alpha * (A - excess(LEVEL)) >= y
        ),
        "the excess is not negative": excess(LEVEL) >= 0,
    }
    with proof.induction(invariant, given=_ALLOWED), _one_step(proof, run) as (_, y), proof.block():
        proof.logarithms([VALUE, y], [L, VALUE], [VALUE, U])
        proof.have(
            "what is taken is worth the threshold, and what is left no more",
            implies(run.amount > 0, VALUE >= y),
            implies(run.amount < WEIGHT, VALUE <= y, alpha * after(z) >= 1),
        )


@lemma
def zcl_ratio(proof: Proof) -> None:
    run = zcl().run
    y = _threshold(run.fill)
    assume_range(proof)
    with proof.showing(
        "the ratio is at most alpha", competitive(zcl(), ALPHA, IN_RANGE).formula, tightened=True
    ):
        proof.use(_zcl_keeps_up(), level=L)
        proof.use(_the_threshold(), z=run.fill)
        proof.hide(y)
        proof.use(_zcl_keeps_up(), level=y)
        for level in (y, 0):
            proof.use(weak_duality(), level=level, whole=False)


@lemma
def zcl_tightness(proof: Proof) -> None:
    assume_range(proof)
    tight_on_one_item(proof, zcl(), ALPHA, IN_RANGE, L, term(1))


_GROWTH = real("g")
"""Within one item the threshold grows by at most this factor, which is lost twice."""


def _assume_small(proof: Proof) -> None:
    assume_range(proof)
    proof.assume(EPSILON > 0, alpha * EPSILON < 1)


@lemma
def _integral_zcl_keeps_up(proof: Proof) -> None:
    run, g = zcl(integral=True).run, _GROWTH
    z, A, y, x = run.fill, run.profit, _threshold(run.fill), run.amount
    _assume_small(proof)
    proof.assume(g * (1 - alpha * EPSILON) == 1, g >= 1, LEVEL >= g * L)
    invariant = {
        "the state holds the fill": (state_of(run) == z) & ascending(0, z, 1),
        "below fill 1/alpha all that fits is taken": implies(
            alpha * z < 1, implies(z + EPSILON <= 1, A == excess(0)), A >= L * z + excess(LEVEL)
        ),
        "from there on, the profit covers y/(g alpha) and the excess": implies(
            (alpha * z >= 1) & (g * y <= LEVEL), g * alpha * (A - excess(LEVEL)) >= y
        ),
        "the excess is not negative": excess(LEVEL) >= 0,
    }
    with proof.induction(invariant, given=_ALLOWED & weights_up_to(EPSILON)):
        with _one_step(proof, run) as (before, y), proof.block():
            left, fits = x < WEIGHT, z + WEIGHT <= 1
            proof.logarithms([VALUE, before], [L, VALUE])
            proof.have(
                "what is taken is worth the threshold, and what fits but is left is worth less",
                implies(x > 0, VALUE >= before, x == WEIGHT),
                implies(left & fits, VALUE <= before, alpha * z >= 1),
            )
        with proof.block():
            proof.logarithms([before, U])
            proof.have("when an item does not fit, the threshold is near U", implies(~fits, g * before >= U))
        proof.have("one item lifts the threshold by g at most", y <= g * before)
        gain = after(excess(LEVEL)) - excess(LEVEL)
        proof.have(
            "the item pays for its excess",
            implies(g * before <= LEVEL, gain <= x * (VALUE - before)),
            gain >= 0,
        )
        proof.hide(after(excess(LEVEL)))


@lemma
def integral_zcl_ratio(proof: Proof) -> None:
    algorithm = zcl(integral=True)
    z, A = algorithm.run.fill, algorithm.run.profit
    y, g = _threshold(z), 1 / (1 - alpha * EPSILON)
    _assume_small(proof)
    proof.have(
        "g is at least 1", g * (1 - alpha * EPSILON) == 1, g >= 1, parsed(INTEGRAL_BOUND) == g * g * alpha
    )
    proof.hide(g, parsed(INTEGRAL_BOUND))
    with proof.showing(
        "the ratio is at most alpha g^2",
        competitive(algorithm, INTEGRAL_BOUND, SMALL).formula,
        tightened=True,
    ):
        proof.use(_integral_zcl_keeps_up(), g=g, level=g * L)
        proof.use(_the_threshold(), z=z)
        proof.hide(y)
        proof.use(_integral_zcl_keeps_up(), g=g, level=g * y)
        for level in (g * y, 0):
            proof.use(weak_duality(), level=level, whole=False)
        spare = A - excess(g * y)
        proof.have(
            "below fill 1/alpha, it may be nearly full",
            implies((alpha * z < 1) & (z + EPSILON > 1), g * z >= 1),
        )
        covered = all_of(
            g * alpha * spare >= y, OPTIMUM <= g * y + A - spare, spare <= A, y > 0, g >= 1, alpha >= 1
        )
        either = covered | all_of(OPTIMUM <= A, A >= 0, g >= 1, alpha >= 1)
        proof.because("the profit covers the optimum", either, OPTIMUM <= g * g * alpha * A)


@lemma
def integral_zcl_limit(proof: Proof) -> None:
    slack, algorithm = real("slack"), zcl(integral=True)
    near = competitive(algorithm, f"{ALPHA} + slack", SMALL)
    small_enough = for_some("max_weight", holds("0 < max_weight"), near)
    assume_range(proof)
    with proof.showing(
        "it tends to alpha", for_all("slack", holds("0 < slack"), small_enough).formula, slack
    ):
        weight = slack / (2 * alpha * (alpha + slack))
        bound = parsed(INTEGRAL_BOUND).at(max_weight=weight)
        proof.have(
            "this weight is small enough", weight > 0, alpha * weight < 1, bound <= alpha + slack, bound > 0
        )
        proof.hide(weight, bound)
        proof.use(integral_zcl_ratio(), max_weight=weight)
        proof.use(profit_is_not_negative(algorithm.run))
        proof.use(zcl_feasibility(True))
        restate(proof, "so is the ratio", near.formula.at(max_weight=weight))
        proof.instance(small_enough.formula, weight)


@lemma
def large_items_beat_integral_zcl(proof: Proof) -> None:
    guarantee = competitive(zcl(integral=True), ALPHA, SMALL._replace(whole=True)).formula.at(
        L=1, U=1, max_weight=1
    )
    play(proof, guarantee, [(1, term(1) / 2), (1, 1)], [0, 1], whole=True)
    proof.have("after half a knapsack, a full one does not fit", ~guarantee)
