"""Pursuit's potential Phi, as shipped in `Targets`. Sigma is 1/consistency and rho is 1/robustness.

The proof of the loop uses Phi only through `potential_is_a_capacity` and `one_round_pays`.
"""

from typing import Any

from okpverify.algorithms.frontier import Targets
from okpverify.algorithms.pursuit import PursuitRule, Segment

from ...kernel.knapsack import VALUE
from ...kernel.memory import once
from ...kernel.terms import Formula, Term, all_of, ascending, forall, implies, ln, real, term, where
from ...tactics.proof import Proof, lemma, reals
from ...tactics.runs import computed

TARGETS = L, U, lower, upper, sigma, rho = Targets(*reals("L U lower upper sigma rho"))
JUMP = real("V")


@once
def _shipped(method: str, *arguments: Term) -> tuple[Term, Formula]:
    return computed(TARGETS, method, *arguments)


def potential(value: Term, held: Term) -> Term:
    return _shipped("potential", value, held)[0]


def has_potential(value: Term, held: Term) -> Formula:
    return _shipped("potential", value, held)[1]


def tail(held: Term) -> Term:
    return _shipped("tail", held)[0]


def ramp(value: Term) -> Term:
    return _shipped("ramp", value)[0]


def load_at(jump: Term) -> Term:
    return _shipped("load_at", jump)[0]


def raised(lowest: Segment) -> Term:
    return computed(PursuitRule(TARGETS, False), "raised", lowest, VALUE)[0]


def ordered_targets() -> Formula:
    return all_of(L > 0, ascending(L, lower, upper, U), sigma > 0, ascending(0, rho, sigma, 1))


def load_fits() -> Formula:
    """Says that the load F is at most 1."""
    return forall([JUMP], implies(ascending(upper, JUMP, U), load_at(JUMP) <= 1))


def covered(value: Any, held: Any) -> Formula:
    """Says that a segment is the empty one of the start, or holds its share."""
    shares = held >= rho * value, held >= 0, implies(ascending(lower, value, upper), held >= sigma * value)
    return all_of((value == 0) | ascending(L, value, U), *shares)


@lemma
def tail_is_convex(proof: Proof) -> None:
    """Shows that the tail lies above its tangent at any point."""
    held, at = reals("held at")
    cap = U * rho
    proof.assume(U > 0, rho >= 0, held >= 0, at >= 0, implies(rho > 0, held > 0, at > 0))
    proof.logarithms([held, at, cap])
    rise = tail(held) - tail(at)
    with proof.suppose(rho > 0):
        logarithmic = all_of(*(tail(x) == where(x < cap, rho * (ln(cap) - ln(x)), 0) for x in (held, at)))
        proof.have("it is a logarithm, cut off at 0", logarithmic)
    proof.have(
        "without robustness it is 0",
        implies(rho == 0, tail(held) == 0, tail(at) == 0),
        by=[proof.facts[0], *proof.facts[1:4]],
    )
    proof.hide(tail(held), tail(at))
    falls = proof.have(
        "it is not negative, and falls",
        tail(held) >= 0,
        tail(at) >= 0,
        implies(held <= at, rise >= 0),
        implies(at >= cap, tail(at) == 0),
    )
    proof.have(
        "it lies above its tangent", falls.conclusion, implies(at <= cap, at * rise >= rho * (at - held))
    )


@lemma
def _ramp_rises(proof: Proof) -> None:
    """Shows that the ramp rises by at least the cost of buying the profit newly owed at the higher value."""
    low, high = reals("low high")
    proof.assume(ordered_targets(), ascending(L, low, high, upper))
    owed = [where(value >= lower, sigma, rho) * value for value in (low, high)]
    rise = ramp(high) - ramp(low)
    proof.logarithms([low, high, lower], [L, low])
    cases = (high < lower, (low < lower) & (high >= lower), low >= lower)
    closed = (
        rho * (ln(high) - ln(low)),
        rho * (ln(lower) - ln(low)) + sigma * (ln(high) - ln(lower)) + sigma - rho,
        sigma * (ln(high) - ln(low)),
    )
    proof.have(
        "in closed form", *(implies(case, rise == form) for case, form in zip(cases, closed, strict=True))
    )
    proof.logarithms([L, lower])
    proof.have("it starts at the share", ramp(low) >= where(low >= lower, sigma, rho))
    proof.hide(ramp(low), ramp(high))
    for case in cases:
        proof.have("in each zone", implies(case, rise >= 0, high * rise >= owed[1] - owed[0]))
    proof.have(
        "in all", rise >= 0, high * rise >= owed[1] - owed[0], ramp(low) >= where(low >= lower, sigma, rho)
    )


@lemma
def _room_for_a_jump(proof: Proof) -> None:
    proof.assume(ordered_targets(), load_fits(), ascending(upper, JUMP, U))
    proof.hide(ramp(upper), tail(sigma * JUMP))
    proof.instance(load_fits(), JUMP)
    proof.use(tail_is_convex(), held=sigma * JUMP, at=sigma * JUMP)
    fits = JUMP * (1 - ramp(upper) - tail(sigma * JUMP)) >= sigma * (JUMP - upper)
    proof.have("after the ramp", fits, ramp(upper) <= 1)


@lemma
def potential_is_a_capacity(proof: Proof) -> None:
    value, held = reals("old held")
    proof.assume(ordered_targets(), load_fits(), covered(value, held))
    defined = proof.have("it is defined", has_potential(value, held))
    proof.hide(ramp(value), ramp(upper), tail(held), tail(sigma * U), defined.conclusion)
    proof.recall(tail_is_convex(), at=held)
    proof.recall(_ramp_rises(), low=value, high=upper)
    proof.use(_room_for_a_jump(), V=U)
    proof.have("and not negative", defined.conclusion, potential(value, held) >= 0)


@lemma
def _displacing_pays(proof: Proof) -> None:
    """Shows that per unit of weight, the purchase plus the new potential is at most the old potential."""
    old, held, new = reals("old held new")
    proof.assume(ordered_targets(), covered(old, held), old < VALUE, ascending(L, VALUE, U))
    proof.assume(new == raised(Segment(old, term(1), held)))
    proof.hide(*map(ramp, (old, VALUE, upper)), *map(tail, (held, new, sigma * VALUE)))
    pays = new - held <= VALUE * (potential(old, held) - potential(VALUE, new))
    with proof.suppose(old > upper):
        proof.use(tail_is_convex(), at=new)
        proof.have("from above the interval, the tail pays", pays)
    with proof.suppose(old <= upper, VALUE <= upper):
        proof.recall(_ramp_rises(), low=old, high=VALUE)
        proof.use(_ramp_rises(), low=VALUE, high=VALUE)
        proof.have("up to the interval's end, the ramp pays", pays)
    with proof.suppose(old <= upper, VALUE > upper):
        proof.recall(_ramp_rises(), low=old, high=upper)
        proof.use(_ramp_rises(), low=upper, high=upper)
        fall = potential(old, held) - (1 - ramp(upper))
        proof.have("the ramp pays up to the interval's end", fall >= 0, upper * fall >= sigma * upper - held)
        proof.have("so it does at the higher value", VALUE * fall >= sigma * upper - held)
        proof.assume(load_fits())
        proof.use(_room_for_a_jump(), V=VALUE)
        proof.use(tail_is_convex(), held=sigma * VALUE, at=new)
        proof.have("more profit held needs less capacity", tail(new) <= tail(sigma * VALUE))
        proof.use(potential_is_a_capacity(), old=VALUE, held=new)
        proof.have("and F <= 1 pays for the jump", pays)
    proof.have("in each case", pays, by=proof.facts[-3:], hiding=[pays])


@lemma
def _merging_is_free(proof: Proof) -> None:
    first, second, mean, before, piece = reals("first second mean before piece")
    proof.assume(
        ordered_targets(),
        ascending(L, VALUE, U),
        before >= 0,
        piece > 0,
        second >= rho * VALUE,
        implies(before > 0, first >= rho * VALUE),
    )
    proof.assume((before + piece) * mean == before * first + piece * second)
    between = proof.have(
        "the mean is no less than both", mean >= where(before > 0, first.minimum(second), second)
    )
    proof.hide(ramp(VALUE), *map(tail, (first, second, mean)))
    free = (before + piece) * potential(VALUE, mean) <= before * potential(VALUE, first) + piece * potential(
        VALUE, second
    )
    proof.use(tail_is_convex(), held=second, at=mean)
    proof.recall(tail_is_convex(), held=first, at=mean)
    slope = where(mean < U * rho, rho / mean, 0)
    rises = [tail(part) - tail(mean) for part in (first, second)]
    proof.have("the second lies above the tangent", rises[1] >= slope * (mean - second))
    proof.have("so does the first", implies(before > 0, rises[0] >= slope * (mean - first)))
    tangents = all_of(*(fact.conclusion for fact in proof.facts[-2:]), before >= 0, piece > 0)
    average = (before + piece) * mean == before * first + piece * second
    proof.because(
        "and so does their average",
        tangents & average,
        before * rises[0] + piece * rises[1] >= 0,
        hiding=[slope],
    )
    proof.have(
        "merging never raises the potential",
        free,
        between.conclusion,
        by=[between, proof.facts[-1], proof.have("in range", VALUE >= L)],
    )


@lemma
def one_round_pays(proof: Proof) -> None:
    """A piece of the lowest segment joins the merged one, of weight `before`, which then holds `mean`."""
    old, held, first, mean, before, piece, bought = reals("old held first mean before piece bought")
    new = raised(Segment(old, term(1), held))
    proof.assume(ordered_targets(), load_fits(), covered(old, held), old < VALUE, ascending(L, VALUE, U))
    proof.assume(before >= 0, piece > 0, implies(before > 0, first >= rho * VALUE))
    proof.assume(
        (before + piece) * mean == before * first + piece * new, bought * VALUE == piece * (new - held)
    )
    phi = [potential(*state) for state in ((old, held), (VALUE, first), (VALUE, new), (VALUE, mean))]
    proof.have("the rise is at most the value", ascending(0, new - held, VALUE), new >= rho * VALUE)
    proof.hide(*phi)
    pays = proof.use(_displacing_pays(), new=new)
    proof.hide(new)
    merges = proof.use(_merging_is_free(), second=new)
    priced = all_of(
        bought * VALUE == piece * (new - held), ascending(0, new - held, VALUE), VALUE > 0, piece > 0
    )
    fits = proof.because("the purchase fits the piece", priced, ascending(0, bought, piece))
    proof.because(
        "the piece's reserve pays for it", priced & pays.conclusion, bought <= piece * phi[0] - piece * phi[2]
    )
    paid = (before + piece) * phi[3] + bought <= before * phi[1] + piece * phi[0]
    least = mean >= where(before > 0, first.minimum(new), new)
    proof.have("also after the merge", paid, fits.conclusion, least, by=[fits, merges, proof.facts[-1]])
