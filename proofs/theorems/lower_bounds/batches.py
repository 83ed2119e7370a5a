"""A batch: some weight of one value, in whole items that are as small as is asked.

The algorithm is arbitrary. Its amounts stand as well for the mean amounts of a randomized one.
"""

from typing import Any

from ...kernel.knapsack import (
    ITEMS,
    VALID,
    VALUE,
    WEIGHT,
    can_earn,
    values_from,
    values_up_to,
    weight_above,
    weight_at,
    weight_below,
    weights_up_to,
)
from ...kernel.statements import ANY
from ...kernel.terms import Formula, Listing, all_of, define, exists, implies, size, variable, where
from ...tactics.proof import Proof, lemma, reals
from ..limits import BY_COUNTING, COUNTER, TICK, counter_for
from ..optimum import LEVEL, empty_packing, levels_are_ordered, packing_grows, relax

L, EPSILON, TOTAL = reals("L max_weight total")
_LATER = variable("later", 2)


def allowed(top: Any) -> Formula:
    return all_of(VALID, values_from(L), values_up_to(top), weights_up_to(EPSILON))


def _adds(later: Listing, weight: Any) -> Formula:
    """Says what a batch of VALUE changes, other than what can be earned offline."""
    tallies = (weight_above, VALUE > LEVEL), (weight_at, VALUE == LEVEL), (weight_below, VALUE < LEVEL)
    return all_of(
        allowed(VALUE).at(items=later),
        ANY.profit.at(items=later) - ANY.profit == VALUE * (ANY.fill.at(items=later) - ANY.fill),
        *(
            tally(LEVEL).at(items=later) == tally(LEVEL) + where(counts, weight, 0)
            for tally, counts in tallies
        ),
    )


@lemma
def a_batch_can_follow(proof: Proof) -> None:
    so_far, n = variable("batch", 2), size(COUNTER)
    (batch,) = define(COUNTER, TICK, (so_far, ITEMS, so_far.then(VALUE, WEIGHT)))
    proof.assume(allowed(VALUE), L > 0, VALUE >= L)
    with proof.suppose(WEIGHT >= 0, WEIGHT <= EPSILON):
        proof.use(empty_packing(), whole=True)
        packed = can_earn(VALUE * (n * WEIGHT), n * WEIGHT, True).at(items=batch)
        with proof.induction(
            {"n more items": _adds(batch, n * WEIGHT), "can all be taken": packed}, **BY_COUNTING
        ):
            old, new = n * WEIGHT, (n + 1) * WEIGHT
            proof.use(
                packing_grows(),
                items=batch,
                whole=True,
                taken=WEIGHT,
                used=old,
                before=VALUE * old,
                room=new,
                earned=VALUE * new,
            )
    repeated = proof.facts[-1]
    proof.assume(TOTAL >= 0, EPSILON > 0)
    counter = counter_for(proof, 1 + TOTAL / EPSILON)
    count = size(counter)
    each = TOTAL / count
    proof.have("enough items make up the total", each >= 0, each <= EPSILON, count * each == TOTAL)
    proof.hide(each)
    proof.use(repeated, counter=counter, weight=each)
    later = batch.at(counter=counter, weight=each)
    relax(proof, later, (VALUE * (count * each), count * each, True), (VALUE * TOTAL, 1, True))
    some = exists(
        [_LATER],
        _adds(_LATER, TOTAL) & implies(TOTAL <= 1, can_earn(VALUE * TOTAL, 1, True).at(items=_LATER)),
    )
    proof.instance(some, later)
    proof.have("so there is such a batch", some)


def append(proof: Proof, items: Listing, top: Any, value: Any, total: Any, level: Any) -> Listing:
    """Returns the input with a batch appended. The proof learns how its weight lies against `level`."""
    with proof.block():
        proof.use(levels_are_ordered(), items=items, low=top, high=value)
        some = proof.use(a_batch_can_follow(), items=items, value=value, total=total, level=level)
    return proof.witnesses(some.conclusion)[0]
