"""In each bin Fr2Int is ahead of its share of the profit, and at most an item over its share of weight."""

from typing import NamedTuple

from ...kernel.amounts import always_takes
from ...kernel.knapsack import VALID, VALUE, WEIGHT, Run, total, weights_up_to
from ...kernel.terms import (
    Formula,
    Term,
    all_of,
    ascending,
    empty,
    equal,
    forall,
    implies,
    where,
)
from ...kernel.theorem import Theorem
from ...tactics.proof import Proof, after, lemma, reals
from ...tactics.runs import linked, rule_of, state_of
from ..zcl import EPSILON, L
from .bins import (
    BIN,
    DELTA,
    IN_RANGE,
    OWN_BIN,
    SHARE,
    SPARE,
    K,
    assume_bins,
    each_value_has_a_bin,
    floor_of,
    in_bin,
    sum_bins,
)


@lemma
def _one_bin_stays_sound(proof: Proof) -> None:
    """Shows that an item keeps its bin sound, by the weight `over` its share and the profit `behind` it."""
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


class _Sums(NamedTuple):
    """What each item adds to its bin."""

    over: Term
    behind: Term

    @staticmethod
    def of(run: Run, inner: Run) -> "_Sums":
        return _Sums(run.amount - SPARE * inner.amount, SHARE * VALUE * inner.amount - VALUE * run.amount)


def _is_sound(run: Run, inner: Run) -> Formula:
    """Says that the invariant holds of the bin BIN."""
    state, (over, behind) = state_of(run), map(in_bin, _Sums.of(run, inner))
    tabled = behind == SHARE * state.simulated.cell - state.earned.cell
    return all_of(tabled, floor_of(BIN) * over <= -behind, behind <= 0, over <= EPSILON)


def _takes_just_when_behind(
    proof: Proof, run: Run, inner: Run, given: Formula, links: Theorem, same: tuple[Term, ...]
) -> None:
    state, sound = state_of(run), _is_sound(run, inner)
    over, behind = (in_bin(each).at(index=OWN_BIN) for each in _Sums.of(run, inner))
    has_bin = proof.use(each_value_has_a_bin())
    sum_bins(proof, forall([BIN], sound), _Sums.of(run, inner).over, EPSILON, OWN_BIN)
    proof.instance(forall([BIN], sound), OWN_BIN)
    with proof.block():
        proof.hide(run.amount)
        amounts = {"followed": inner.amount, "taken": run.amount, "spare": SPARE, "share": SHARE}
        proof.use(_one_bin_stays_sound(), over=over, behind=behind, floor=floor_of(OWN_BIN), **amounts)
    others = run.fill - SPARE * inner.fill - over <= EPSILON * K
    reason = all_of(others, inner.fill + inner.amount <= 1, SPARE > 0, WEIGHT <= EPSILON)
    proof.because(
        "the other bins leave room", reason, implies(over < SPARE * inner.amount, run.fill + WEIGHT <= 1)
    )
    earned, simulated = (table.cell.at(index=OWN_BIN) for table in (state.earned, state.simulated))
    asks, short = (
        earned < (simulated + inner.amount * VALUE) * SHARE,
        behind + SHARE * VALUE * inner.amount > 0,
    )
    tests = proof.because(
        "the code tests whether the bin is behind", sound.at(index=OWN_BIN), equal(asks, short)
    )
    with proof.block():
        proof.hide(short)
        fits = all_of(
            run.feasible, state.filled == run.fill, run.fill <= 1, implies(short, run.fill + WEIGHT <= 1)
        )
        facts = [has_bin, tests, proof.have("it has room if so", fits, after(given), L > 0, DELTA > 0)]
        booked = (
            *(amount == where(short, WEIGHT, 0) for amount in (run.amount, *same)),
            after(run.feasible),
            after(state.filled) == after(run.fill),
        )
        proof.have("it takes the item just if its bin is behind", *booked, by=facts, rewriting=links)


def _every_bin_stays_sound(proof: Proof, run: Run, inner: Run, links: Theorem) -> None:
    state, sound = state_of(run), _is_sound(run, inner)
    with proof.showing("each bin", after(forall([BIN], sound)), BIN):
        with proof.suppose(OWN_BIN == BIN):
            own = proof.have("it is the item's bin", equal(BIN, OWN_BIN))
            for table, amount in ((state.simulated, inner.amount), (state.earned, run.amount)):
                old, new = (cell.at(index=OWN_BIN) for cell in (table.cell, after(table.cell)))
                proof.have("a table gains the profit", new == old + VALUE * amount, rewriting=links)
                proof.hide(new)
            proof.hide(run.amount)
            proof.have("the item's bin stays sound", after(sound), rewriting=own)
        with proof.suppose(OWN_BIN != BIN) as elsewhere:
            proof.instance(forall([BIN], sound), BIN)
            proof.have(
                "another bin is untouched", after(sound), by=[elsewhere, proof.have("it was sound", sound)]
            )
        proof.cases(OWN_BIN == BIN, after(sound))


@lemma
def fr2int_keeps_up(proof: Proof, run: Run, inner: Run, same: tuple[Term, ...] = ()) -> None:
    """Shows that Fr2Int keeps up with `inner`. `same` holds other terms that its amount always equals."""
    rule, state, (over, behind) = rule_of(run), state_of(run), _Sums.of(run, inner)
    assume_bins(proof)
    proof.assume(EPSILON > 0, SPARE > 0)
    proof.use(each_value_has_a_bin(), value=L)
    proof.have("the share is a part", SHARE * (1 + DELTA) == SPARE, SPARE <= 1)
    every_bin = forall([BIN], _is_sound(run, inner))
    invariant = {
        "the state holds the fill": all_of(
            run.feasible, run.integral, state.filled == run.fill, run.fill <= 1
        ),
        "the bins hold all the weight": total("in_all_bins", over) == run.fill - SPARE * inner.fill,
        "and all the profit": total("in_all_bins", behind) == SHARE * inner.profit - run.profit,
        "every bin is sound": every_bin,
    }
    agrees = [always_takes(run, amount) for amount in same]
    invariant |= {"the amounts have agreed": all_of(*agrees)} if same else {}
    given = all_of(VALID, IN_RANGE, weights_up_to(EPSILON), inner.feasible)
    proof.hide(SHARE, floor_of(BIN))
    proof.witnesses(every_bin.at(items=empty(2)))
    with proof.induction(invariant, given=given, links=linked(rule.inner, state.inner, inner)) as links:
        proof.hide(inner.amount, floor_of(OWN_BIN))
        _takes_just_when_behind(proof, run, inner, given, links, same)
        _every_bin_stays_sound(proof, run, inner, links)
        proof.hide(run.amount, *same, after(run.feasible), after(state.filled))
    with proof.suppose(given):
        sum_bins(proof, every_bin, behind, 0, K)
        proof.instance(every_bin, K)
        proof.have(
            "it keeps its share", run.feasible, run.integral, run.profit >= SHARE * inner.profit, *agrees
        )
