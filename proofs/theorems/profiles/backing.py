"""Why pursuit has room: what it has spent on a segment, some chain would have cost too.

No supremum is needed. A segment is backed by a chain for each price that the next purchase may have, and
which chain that is may depend on the price. That is what lets two segments merge.
"""

from typing import Any

from ...kernel.knapsack import VALUE, at
from ...kernel.profiles import CHAIN, CLIMB, GREATEST, SHARE
from ...kernel.terms import Formula, Listing, Term, all_of, ascending, empty, exists, forall, implies
from ...tactics.proof import Proof, lemma, reals
from .hypotheses import FIT, LOOKS_UP, L, U, place_of_greatest

OLD, HELD, SPENT, _RATE = reals("old held spent rate")
"""A segment's value, its profit held and capacity spent per unit of weight, and one over a later price."""
_MATCHED = exists(
    [CHAIN],
    all_of(CLIMB.rises, CLIMB.top <= OLD.maximum(L), SPENT - HELD * _RATE <= CLIMB.cost - CLIMB.held * _RATE),
)
_BACKED = forall([_RATE], implies((_RATE >= 0) & (_RATE * OLD <= 1), _MATCHED))


def backed(value: Any, held: Any, spent: Any) -> Formula:
    """Says that at each later price, some chain up to this value has spent no less, net of its profit."""
    return _BACKED.at(old=value, held=held, spent=spent)


def raised(old: Term, held: Term) -> Term:
    """Returns the profit to hold once VALUE has displaced this segment."""
    return held.maximum(VALUE * GREATEST(old.maximum(L), VALUE))


def _matched(value: Any, held: Any, spent: Any, *, rate: Any = _RATE) -> Formula:
    return _MATCHED.at(old=value, held=held, spent=spent, rate=rate)


def _chain_behind(proof: Proof, segment: tuple[Any, ...], rate: Any) -> Listing:
    proof.instance(backed(*segment), rate)
    return proof.witnesses(_matched(*segment, rate=rate))[0]


@lemma
def nothing_needs_backing(proof: Proof) -> None:
    with proof.showing("but the empty chain", backed(OLD, 0, 0), _RATE):
        proof.instance(_matched(OLD, 0, 0), empty(1))


@lemma
def what_is_backed_fits(proof: Proof) -> None:
    proof.assume(FIT, L <= U, OLD <= U, backed(OLD, HELD, SPENT))
    proof.instance(FIT, _chain_behind(proof, (OLD, HELD, SPENT), 0))
    proof.have("as its chain does", SPENT <= 1, twin=SPENT < 1)


@lemma
def a_purchase_is_backed(proof: Proof) -> None:
    new, total, price = reals("new total price")
    proof.assume(LOOKS_UP, L > 0, ascending(L, VALUE, U), ascending(0, OLD, VALUE), backed(OLD, HELD, SPENT))
    proof.assume(new == raised(OLD, HELD), price * VALUE == 1, total == SPENT + (new - HELD) * price)
    with proof.showing("at each later price", backed(VALUE, new, total), _RATE) as goal:
        with proof.suppose(new == HELD):
            proof.because(
                "the price was possible before",
                (_RATE >= 0) & (_RATE * VALUE <= 1) & (OLD <= VALUE),
                _RATE * OLD <= 1,
            )
            proof.instance(goal, _chain_behind(proof, (OLD, HELD, SPENT), _RATE))
            proof.have("if nothing is bought, the same chain serves", goal)
        with proof.suppose(new != HELD):
            prices = all_of(price * VALUE == 1, VALUE > 0, OLD <= VALUE, _RATE * VALUE <= 1)
            proof.because("this price was possible", prices, price >= 0, price * OLD <= 1, _RATE <= price)
            chain = _chain_behind(proof, (OLD, HELD, SPENT), price)
            peak = place_of_greatest(proof, OLD.maximum(L), VALUE)
            before, via, after = (
                at(CLIMB, chain=one) for one in (chain, chain.then(peak), chain.then(peak).then(VALUE))
            )
            proof.have(
                "the peak lies on the way",
                ascending(L, peak, VALUE),
                before.top <= peak,
                new == VALUE * SHARE(peak),
            )
            proof.because(
                "its share is held",
                (VALUE > 0) & (new == VALUE * SHARE(peak)),
                ascending(before.held, via.held, after.held),
                new <= after.held,
            )
            proof.hide(via.held, after.held)
            no_less = before.cost - before.held * price <= after.cost - after.held * price
            cheaper = all_of(peak > 0, peak <= VALUE, price * VALUE == 1, before.held <= via.held)
            proof.because("no profit came cheaper than at this price", cheaper, no_less)
            proof.hide(after.cost)
            reason = all_of(
                no_less,
                SPENT - HELD * price <= before.cost - before.held * price,
                total == SPENT + (new - HELD) * price,
                (new <= after.held) & (_RATE <= price),
            )
            proof.because(
                "so it has spent no less", reason, total - new * _RATE <= after.cost - after.held * _RATE
            )
            proof.instance(goal, chain.then(peak).then(VALUE))
            proof.have("otherwise a chain through the peak does", goal)
        proof.cases(new == HELD, goal)


@lemma
def a_merger_is_backed(proof: Proof) -> None:
    before, piece, mean, average = reals("before piece mean average")
    parts = [(VALUE, *reals(f"held.{number} spent.{number}")) for number in (1, 2)]
    (_, *first), (_, *second) = parts
    means = [
        (before + piece) * both == before * a + piece * b
        for both, a, b in zip((mean, average), first, second, strict=True)
    ]
    weighted = all_of(before >= 0, piece > 0, *means)
    proof.assume(weighted, *(backed(*part) for part in parts))
    with proof.showing("by the better of the two chains", backed(VALUE, mean, average), _RATE) as goal:
        net, *nets = (spent - held * _RATE for held, spent in ((mean, average), first, second))
        averaged = (before + piece) * net == before * nets[0] + piece * nets[1]
        proof.because("what is spent, net, is a mean", all_of(*means), averaged)
        proof.hide(net, *nets)
        proof.because(
            "and no more than both",
            averaged & (before >= 0) & (piece > 0),
            (net <= nets[0]) | (net <= nets[1]),
        )
        for part in parts:
            proof.instance(goal, _chain_behind(proof, part, _RATE))
