"""Fr2Int, Theorem 5.2, over any fractional algorithm.

In each bin it stays ahead of its share of the inner profit, and is at most one item over its share of the
inner weight. The sum over the bins is an induction on their number.
"""

from typing import Any

from ..kernel.knapsack import VALID, VALUE, WEIGHT, Run, total, values_from, values_up_to, weights_up_to
from ..kernel.statements import (
    Algorithm,
    Inputs,
    any_algorithm,
    called,
    competitive,
    feasible,
    for_all,
    for_some,
    holds,
    meets,
    parsed,
)
from ..kernel.terms import (
    Formula,
    Term,
    all_of,
    ascending,
    ceil,
    empty,
    equal,
    forall,
    implies,
    ln,
    real,
    size,
    where,
)
from ..tactics.proof import Proof, after, lemma, reals
from ..tactics.runs import linked, rule_of, state_of
from .guarantees import apply_all, restate
from .limits import BY_COUNTING, COUNTER, ceiling_is_natural, is_natural, naturals_are_apart
from .optimum import feasible_runs_are_bounded
from .zcl import EPSILON, SMALL, L, U

DELTA, BIN = reals("delta index")
LAST_BIN = "ceil(ln(U/L)/ln(1 + delta))"
K, OWN_BIN = parsed(LAST_BIN), ceil(ln(VALUE / L) / ln(1 + DELTA))
SPARE = 1 - EPSILON * (K + 1)
SHARE = SPARE / (1 + DELTA)
_IN_RANGE = values_from(L) & values_up_to(U)


def fr2int_over_any() -> Algorithm:
    return called("Fr2Int(A, L, U, max_weight=max_weight, delta=delta)")


def _floor(index: Term) -> Term:
    """The value just below those of a bin."""
    return L * ((index - 1) * ln(1 + DELTA)).exp()


def _assume_bins(proof: Proof) -> None:
    proof.assume(L > 0, L <= U, DELTA > 0)


@lemma
def each_value_has_a_bin(proof: Proof) -> None:
    _assume_bins(proof)
    proof.assume(ascending(L, VALUE, U))
    step, height, top = ln(1 + DELTA), ln(VALUE / L), ln(U / L)
    with proof.block():
        proof.logarithms([L, VALUE], [VALUE, U], [1, 1 + DELTA])
        proof.have(
            "the logarithms are in order", step > 0, ascending(0, height, top), height == ln(VALUE) - ln(L)
        )
    for x in (height / step, top / step):
        proof.use(ceiling_is_natural(), x=x)
    proof.use(naturals_are_apart(), m=OWN_BIN, n=K)
    found = proof.have(
        "it is one of the K + 1", is_natural(OWN_BIN), is_natural(K), ascending(0, OWN_BIN, K), step > 0
    )
    floor = _floor(OWN_BIN)
    proof.have("in logarithms", floor > 0, ln(floor) <= ln(VALUE), ln(VALUE) <= ln(floor * (1 + DELTA)))
    proof.hide(floor)
    bounds = proof.logarithms([floor, VALUE], [VALUE, floor * (1 + DELTA)])
    within = ascending(floor, VALUE, floor * (1 + DELTA))
    positive = proof.have("all is positive", VALUE > 0, DELTA > 0)
    proof.have(
        "its values lie within a factor 1 + delta", within, floor > 0, by=[*bounds, positive, proof.facts[-4]]
    )
    proof.have("both", found.conclusion, within, floor > 0)


def _in_bin(each: Term) -> Term:
    return total("in_bin", where(OWN_BIN == BIN, each, 0))


@lemma
def bins_add_up(proof: Proof, each: Term) -> None:
    """If no bin's sum exceeds `most`, all the bins but one sum to at most K times that."""
    most, spared, count = reals("most spared count")
    _assume_bins(proof)
    proof.assume(is_natural(spared), ascending(0, spared, K))
    proof.hide(each)
    before = total("in_lower_bins", where((OWN_BIN < count) & (OWN_BIN != spared), each, 0))
    with proof.suppose(is_natural(count)):
        one_more = before.at(count=count + 1) == before + where(
            count == spared, 0, _in_bin(each).at(index=count)
        )
        with proof.induction(
            {"one more bin adds its sum": one_more & (before.at(count=0) == 0)}, given=_IN_RANGE
        ):
            proof.use(each_value_has_a_bin())
            for m, n in ((OWN_BIN, count), (count, OWN_BIN)):
                proof.use(naturals_are_apart(), m=m, n=n)
    adds = proof.facts[-1]
    with proof.suppose(count == K + 1):
        everything = before == total("in_all_bins", each) - _in_bin(each).at(index=spared)
        with proof.induction({"K + 1 bins hold everything": everything}, given=_IN_RANGE):
            proof.use(each_value_has_a_bin())
    covers, each_bin, n = proof.facts[-1], forall([BIN], _in_bin(each) <= most), size(COUNTER)
    proof.assume(_IN_RANGE, each_bin)
    proof.use(adds, count=spared)
    proof.use(naturals_are_apart(), m=spared, n=spared)
    with proof.induction(
        {"the first bins add up": before.at(count=n) <= most * where(spared < n, n - 1, n)}, **BY_COUNTING
    ):
        proof.instance(is_natural(n), COUNTER)
        proof.use(adds, count=n)
        proof.instance(each_bin, n)
        for pair in ((spared, n), (n, spared)):
            proof.use(naturals_are_apart(), m=pair[0], n=pair[1])
    summed = proof.facts[-1]
    proof.use(each_value_has_a_bin(), value=L)
    (last,) = proof.witnesses(is_natural(K))
    proof.use(summed, counter=last.then(0))
    proof.use(covers, count=size(last) + 1)
    proof.have("so do they all", total("in_all_bins", each) - _in_bin(each).at(index=spared) <= most * K)


@lemma
def _one_bin_stays_sound(proof: Proof) -> None:
    """`over` is the bin's weight beyond its share, and `behind` the profit that it lacks of its share."""
    over, behind, floor, followed, taken, spare, share = reals("over behind floor followed taken spare share")
    proof.assume(
        DELTA > 0,
        floor > 0,
        ascending(floor, VALUE, floor * (1 + DELTA)),
        ascending(0, followed, WEIGHT, EPSILON),
    )
    proof.assume(
        share * (1 + DELTA) == spare,
        spare > 0,
        spare <= 1,
        floor * over <= -behind,
        behind <= 0,
        over <= EPSILON,
    )
    short = behind + share * VALUE * followed > 0
    proof.have(
        "the inner profit counts for no more than its weight",
        share * VALUE * followed <= floor * spare * followed,
        share * VALUE * followed <= VALUE * WEIGHT,
        spare * followed >= 0,
    )
    room = proof.have("a bin that is behind has room", implies(short, over < spare * followed))
    over, behind = over + taken - spare * followed, behind + share * VALUE * followed - VALUE * taken
    stays = implies(taken == where(short, WEIGHT, 0), floor * over <= -behind, behind <= 0, over <= EPSILON)
    proof.have("it then takes the item, and is ahead again", room.conclusion, stays)


@lemma
def _fr2int_keeps_up(proof: Proof, run: Run, inner: Run) -> None:
    rule, state = rule_of(run), state_of(run)
    _assume_bins(proof)
    proof.assume(EPSILON > 0, SPARE > 0)
    proof.use(each_value_has_a_bin(), value=L)
    proof.have("the share is a part", SHARE * (1 + DELTA) == SPARE, SPARE <= 1)
    over, behind = run.amount - SPARE * inner.amount, SHARE * VALUE * inner.amount - VALUE * run.amount
    sound = all_of(
        _in_bin(behind) == SHARE * state.simulated.cell - state.earned.cell,
        _floor(BIN) * _in_bin(over) <= -_in_bin(behind),
        _in_bin(behind) <= 0,
        _in_bin(over) <= EPSILON,
    )
    invariant = {
        "the state holds the fill": all_of(run.feasible, run.integral, state.filled == run.fill),
        "the sums are of weight and profit": (total("in_all_bins", over) == run.fill - SPARE * inner.fill)
        & (total("in_all_bins", behind) == SHARE * inner.profit - run.profit),
        "every bin is sound": (every_bin := forall([BIN], sound)),
    }
    given = all_of(VALID, _IN_RANGE, weights_up_to(EPSILON), inner.feasible)
    proof.hide(SHARE, _floor(BIN))
    proof.witnesses(every_bin.at(items=empty(2)))
    with proof.induction(invariant, given=given, links=linked(rule.inner, state.inner, inner)) as equations:
        proof.hide(inner.amount, _floor(OWN_BIN))
        proof.use(each_value_has_a_bin())
        _sum_bins(proof, every_bin, over, EPSILON, OWN_BIN)
        proof.instance(every_bin, OWN_BIN)
        own = {name: _in_bin(each).at(index=OWN_BIN) for name, each in (("over", over), ("behind", behind))}
        numbers = {
            "floor": _floor(OWN_BIN),
            "followed": inner.amount,
            "taken": run.amount,
            "spare": SPARE,
            "share": SHARE,
        }
        with proof.block():
            proof.hide(run.amount)
            proof.use(_one_bin_stays_sound(), **own, **numbers)
        short = own["behind"] + SHARE * VALUE * inner.amount > 0
        proof.because(
            "the knapsack has room for a bin that is behind",
            all_of(
                run.fill - SPARE * inner.fill - own["over"] <= EPSILON * K,
                inner.fill + inner.amount <= 1,
                SPARE > 0,
                WEIGHT <= EPSILON,
            ),
            implies(own["over"] < SPARE * inner.amount, run.fill + WEIGHT <= 1),
        )
        whole = run.amount == where(short, WEIGHT, 0)
        booked = all_of(after(run.feasible), after(state.filled) == after(run.fill))
        proof.have("it takes the item just if its bin is behind", whole, booked, rewriting=equations)
        with proof.showing("each bin", after(every_bin), BIN):
            gained = {"simulated": VALUE * inner.amount, "earned": VALUE * run.amount}
            with proof.suppose(OWN_BIN == BIN):
                same = proof.have("it is the item's bin", equal(BIN, OWN_BIN))
                proof.have(
                    "the tables",
                    *(
                        after(getattr(state, name).cell).at(index=OWN_BIN)
                        == getattr(state, name).cell.at(index=OWN_BIN) + gain
                        for name, gain in gained.items()
                    ),
                    rewriting=equations,
                )
                proof.hide(
                    run.amount, *(after(getattr(state, name).cell).at(index=OWN_BIN) for name in gained)
                )
                proof.have("the item's bin stays sound", after(sound), rewriting=same)
            with proof.suppose(OWN_BIN != BIN):
                proof.have(
                    "another bin is untouched",
                    after(sound),
                    by=[
                        proof.instance(every_bin, BIN),
                        proof.facts[-2],
                        proof.have("it was sound", every_bin),
                    ],
                )
            proof.cases(OWN_BIN == BIN, after(sound))
        proof.hide(run.amount, after(run.feasible), after(state.filled))
    with proof.suppose(given):
        proof.have("every bin is sound", every_bin)
        _sum_bins(proof, every_bin, behind, 0, K)
        proof.instance(every_bin, K)
        proof.have("it keeps its share", run.feasible, run.integral, run.profit >= SHARE * inner.profit)


def _sum_bins(proof: Proof, every_bin: Formula, each: Term, most: Any, spared: Term) -> None:
    with proof.block():
        with proof.showing("no bin is over", forall([BIN], _in_bin(each) <= most), BIN):
            proof.instance(every_bin, BIN)
        proof.use(bins_add_up(each), most=most, spared=spared)


@lemma
def fr2int_guarantees(
    proof: Proof, algorithm: Algorithm, inner: Algorithm, inputs: Inputs, gamma: Term
) -> None:
    """Feasibility, and the ratio on the `inputs` on which the inner algorithm has ratio gamma."""
    run, bound = algorithm.run, gamma * (1 + DELTA) / SPARE
    _assume_bins(proof)
    proof.assume(EPSILON > 0, SPARE > 0, feasible(inner, SMALL).formula)
    proof.use(_fr2int_keeps_up(run, inner.run))
    proof.hide(gamma, SPARE)
    fits = restate(proof, "it is feasible", feasible(algorithm, SMALL, integral=True).formula)
    with proof.suppose(inputs.each(gamma > 0), competitive(inner, gamma, inputs).formula):
        with proof.showing(
            "it loses only its share", competitive(algorithm, bound, inputs).formula, tightened=True
        ):
            apply_all(proof)
    proof.have("both", fits.conclusion, proof.facts[-1].conclusion)


@lemma
def fr2int_ratio(proof: Proof) -> None:
    algorithm, gamma = fr2int_over_any(), real("gamma")
    _assume_bins(proof)
    proof.assume(EPSILON > 0, SPARE > 0, gamma >= 1, meets(any_algorithm(), "gamma", SMALL).formula)
    restate(proof, "gamma is positive", SMALL.each(gamma > 0))
    proof.use(fr2int_guarantees(algorithm, any_algorithm(), SMALL, gamma))
    proof.have("both", meets(algorithm, gamma * (1 + DELTA) / SPARE, SMALL, integral=True).formula)


@lemma
def fr2int_with_light_items(proof: Proof) -> None:
    algorithm, gamma = fr2int_over_any(), real("gamma")
    _assume_bins(proof)
    proof.assume(DELTA < 1, EPSILON > 0, EPSILON * (K + 1) <= DELTA, gamma >= 1)
    proof.assume(feasible(any_algorithm(), SMALL).formula, competitive(any_algorithm(), gamma, SMALL).formula)
    proof.use(fr2int_ratio())
    proof.use(feasible_runs_are_bounded(algorithm.run))
    exact, loose = gamma * (1 + DELTA) / SPARE, parsed("gamma*(1 + delta)/(1 - delta)")
    proof.have("the loss is at most (1 + delta)/(1 - delta)", exact <= loose)
    proof.hide(exact, loose)
    goal = feasible(algorithm, SMALL, integral=True).formula & competitive(algorithm, loose, SMALL).formula
    restate(proof, "so is the ratio", goal)


@lemma
def the_loss_tends_to_one(proof: Proof) -> None:
    slack = real("slack")
    near = for_all("delta", holds("0 < delta <= width"), holds("(1 + delta)/(1 - delta) <= 1 + slack"))
    eventually = for_some("width", holds("0 < width < 1"), near)
    with proof.showing("as delta does to 0", for_all("slack", holds("0 < slack"), eventually).formula, slack):
        proof.witnesses(near.formula.at(width=slack / (2 + slack)))
        proof.instance(eventually.formula, slack / (2 + slack))
