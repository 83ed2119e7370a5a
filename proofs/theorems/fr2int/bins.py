"""The bins of values, and sums over any number of them."""

from typing import Any

from ...kernel.knapsack import VALUE, total, values_from, values_up_to
from ...kernel.statements import (
    parsed,
)
from ...kernel.terms import (
    Formula,
    Term,
    ascending,
    ceil,
    forall,
    ln,
    size,
    where,
)
from ...tactics.proof import Proof, lemma, reals
from ..limits import BY_COUNTING, COUNTER, ceiling_is_natural, is_natural, naturals_are_apart
from ..zcl import EPSILON, L, U

DELTA, BIN = reals("delta index")
LAST_BIN = "ceil(ln(U/L)/ln(1 + delta))"
K, OWN_BIN = parsed(LAST_BIN), ceil(ln(VALUE / L) / ln(1 + DELTA))
SPARE = 1 - EPSILON * (K + 1)
SHARE = SPARE / (1 + DELTA)
IN_RANGE = values_from(L) & values_up_to(U)


def floor_of(index: Term) -> Term:
    """Returns the value just below those of a bin."""
    return L * ((index - 1) * ln(1 + DELTA)).exp()


def assume_bins(proof: Proof) -> None:
    proof.assume(L > 0, L <= U, DELTA > 0)


@lemma
def each_value_has_a_bin(proof: Proof) -> None:
    assume_bins(proof)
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
    floor = floor_of(OWN_BIN)
    proof.have("in logarithms", floor > 0, ln(floor) <= ln(VALUE), ln(VALUE) <= ln(floor * (1 + DELTA)))
    proof.hide(floor)
    bounds = proof.logarithms([floor, VALUE], [VALUE, floor * (1 + DELTA)])
    within = ascending(floor, VALUE, floor * (1 + DELTA))
    positive = proof.have("all is positive", VALUE > 0, DELTA > 0)
    proof.have(
        "its values lie within a factor 1 + delta", within, floor > 0, by=[*bounds, positive, proof.facts[-4]]
    )
    proof.have("both", found.conclusion, within, floor > 0)


def in_bin(each: Term) -> Term:
    return total("in_bin", where(OWN_BIN == BIN, each, 0))


@lemma
def bins_add_up(proof: Proof, each: Term) -> None:
    """If no bin's sum exceeds `most`, all the bins but one sum to at most K times that."""
    most, spared, count = reals("most spared count")
    assume_bins(proof)
    proof.assume(is_natural(spared), ascending(0, spared, K))
    proof.hide(each)
    before = total("in_lower_bins", where((OWN_BIN < count) & (OWN_BIN != spared), each, 0))
    with proof.suppose(is_natural(count)):
        one_more = before.at(count=count + 1) == before + where(
            count == spared, 0, in_bin(each).at(index=count)
        )
        with proof.induction(
            {"one more bin adds its sum": one_more & (before.at(count=0) == 0)}, given=IN_RANGE
        ):
            proof.use(each_value_has_a_bin())
            for m, n in ((OWN_BIN, count), (count, OWN_BIN)):
                proof.use(naturals_are_apart(), m=m, n=n)
    adds = proof.facts[-1]
    with proof.suppose(count == K + 1):
        everything = before == total("in_all_bins", each) - in_bin(each).at(index=spared)
        with proof.induction({"K + 1 bins hold everything": everything}, given=IN_RANGE):
            proof.use(each_value_has_a_bin())
    covers, each_bin, n = proof.facts[-1], forall([BIN], in_bin(each) <= most), size(COUNTER)
    proof.assume(IN_RANGE, each_bin)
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
    proof.have("so do they all", total("in_all_bins", each) - in_bin(each).at(index=spared) <= most * K)


def sum_bins(proof: Proof, every_bin: Formula, each: Term, most: Any, spared: Term) -> None:
    with proof.block():
        with proof.showing("no bin is over", forall([BIN], in_bin(each) <= most), BIN):
            proof.instance(every_bin, BIN)
        proof.use(bins_add_up(each), most=most, spared=spared)
