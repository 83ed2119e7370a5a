"""What any algorithm must spend on an input of rising values, if it has to keep up with the optimum."""

from typing import Any, NamedTuple

from ...kernel.knapsack import ITEMS, at, can_earn, weight_at
from ...kernel.statements import ANY
from ...kernel.terms import (
    Formula,
    Listing,
    Term,
    all_of,
    ascending,
    empty,
    exists,
    forall,
    implies,
    ln,
    real,
    size,
    term,
)
from ...tactics.proof import Proof, lemma, reals
from ..limits import BY_COUNTING, COUNTER, NEARLY_ONE, TICK, counter_for
from ..optimum import weights_add_up
from .batches import EPSILON, L, allowed, append

SHARE, FIRST, LAST, VALUE = reals("share first last v")


class Stage(NamedTuple):
    """An input of values up to `top`, on which the algorithm had to hold and spend this much."""

    top: Any
    held: Any
    cost: Any

    def on(self, items: Listing) -> Formula:
        """Says that the items reach this stage, and that any further profit was bought at most at `top`."""
        fill, profit = at((ANY.fill, ANY.profit), items=items)
        within = allowed(_STAGE.top).at(items=items, top=self.top)
        return all_of(within, profit >= self.held, (fill - self.cost) * self.top >= profit - self.held)

    @property
    def reached(self) -> Formula:
        return exists([ITEMS], _STAGE.on(ITEMS)).at(**self._asdict())

    def input(self, proof: Proof) -> Listing:
        return proof.witnesses(self.reached)[0]


_STAGE = Stage(*reals("top held cost"))
START = Stage(L, 0, 0)


def keeps_up(share: Any, first: Any, last: Any) -> Formula:
    """Says that it holds this share of any knapsackful between these values that is the best on offer."""
    knapsackful = all_of(
        allowed(VALUE), ascending(FIRST, VALUE, LAST), weight_at(VALUE) >= 1, can_earn(VALUE, 1, True)
    )
    return forall([ITEMS, VALUE], implies(knapsackful, ANY.profit >= SHARE * VALUE)).at(
        share=share, first=first, last=last
    )


def climb(proof: Proof, before: Stage, items: Listing, stage: Stage, later: Listing) -> None:
    """Shows that lifting the profit held costs a capacity of the rise over the new value."""
    (fill, profit), (new_fill, new_profit) = (at((ANY.fill, ANY.profit), items=one) for one in (items, later))
    reason = all_of(
        ascending(0, profit - before.held, (fill - before.cost) * before.top),
        (before.top > 0) & (before.top <= stage.top),
        new_profit - profit == stage.top * (new_fill - fill),
        (stage.cost - before.cost) * stage.top <= stage.held - before.held,
    )
    spent = (new_fill - stage.cost) * stage.top >= new_profit - stage.held
    proof.because("the capacity is spent", reason, spent, hiding=[term(stage.cost), term(before.cost)])
    proof.instance(stage.reached, later)


@lemma
def one_knapsackful(proof: Proof) -> None:
    before, stage = _STAGE, Stage(VALUE, SHARE * VALUE, real("spent"))
    proof.assume(L > 0, EPSILON > 0, before.reached, ascending(L, before.top, VALUE))
    proof.assume(keeps_up(SHARE, FIRST, LAST), ascending(FIRST, VALUE, LAST))
    proof.assume((stage.cost - before.cost) * VALUE <= stage.held - before.held)
    items = before.input(proof)
    proof.use(weights_add_up(), items=items, level=VALUE)
    later = append(proof, items, before.top, VALUE, 1, VALUE)
    proof.instance(keeps_up(SHARE, FIRST, LAST), later, VALUE)
    climb(proof, before, items, stage, later)
    proof.have("it has to keep up", stage.reached)


def _ramped(before: Stage, share: Any, first: Any, last: Any) -> Stage:
    lift = (share * first - before.held) / first
    return Stage(last, share * last, before.cost + lift + share * NEARLY_ONE * (ln(last) - ln(first)))


@lemma
def a_ramp(proof: Proof) -> None:
    """Knapsackfuls that rise by at most 1/kappa each cost kappa times the logarithm, per unit of share."""
    proof.assume(L > 0, EPSILON > 0, _STAGE.reached, ascending(L, _STAGE.top, FIRST, LAST))
    proof.assume(keeps_up(SHARE, FIRST, LAST), SHARE >= 0, NEARLY_ONE > 0, NEARLY_ONE < 1)
    stride, n, stage = FIRST * (1 - NEARLY_ONE), size(COUNTER), _ramped(_STAGE, SHARE, FIRST, VALUE)
    within = forall(
        [VALUE], implies(ascending(FIRST, VALUE, LAST) & (VALUE <= FIRST + n * stride), stage.reached)
    )
    with proof.showing("its first step", within.at(counter=empty(1)), VALUE):
        proof.logarithms([FIRST, VALUE])
        proof.have("it is at the first value", VALUE == FIRST, ln(VALUE) == ln(FIRST))
        proof.use(one_knapsackful(), spent=stage.cost)
    with proof.induction({"n steps reach this far": within, "n is not negative": n >= 0}, **BY_COUNTING):
        with proof.showing("one more step", within.at(counter=COUNTER.then(*TICK)), VALUE):
            earlier = FIRST.maximum(VALUE - stride)
            before = at(stage, v=earlier)
            close = ascending(FIRST, earlier, VALUE) & (NEARLY_ONE * VALUE <= earlier)
            proof.have("the value before it", close, earlier <= FIRST + n * stride)
            proof.hide(earlier)
            proof.instance(within, earlier)
            (bounds,) = proof.logarithms([earlier, VALUE])
            rise = ln(VALUE) - ln(earlier)
            reason = all_of(close, bounds.conclusion, FIRST > 0, NEARLY_ONE > 0)
            proof.because(
                "the logarithm rises no faster", reason, NEARLY_ONE * rise * VALUE <= VALUE - earlier
            )
            paid = (stage.cost - before.cost) * VALUE <= stage.held - before.held
            proof.because("so the step pays for it", proof.facts[-1].conclusion & (SHARE >= 0), paid)
            proof.hide(stage.cost, before.cost)
            proof.use(one_knapsackful(), **before._asdict(), spent=stage.cost)
    ramped = proof.facts[-1]
    counter = counter_for(proof, (LAST - FIRST) / stride)
    proof.use(ramped, counter=counter)
    proof.instance(within.at(counter=counter), LAST)
    proof.have("enough steps reach its end", stage.reached.at(v=LAST))


def ramp(proof: Proof, before: Stage, share: Term, first: Term, last: Term) -> Stage:
    proof.use(a_ramp(), **before._asdict(), share=share, first=first, last=last)
    return _ramped(before, share, first, last)
