"""Theorems A.1 and A.2: on whole items, a bounded ratio needs both small items and bounded values."""

from ...kernel.knapsack import ITEMS, VALID, weight_above, weight_at, weights_up_to
from ...kernel.statements import Inputs, any_algorithm, competitive, feasible
from ...kernel.terms import Formula, all_of, empty, exists, implies, size
from ...tactics.proof import Proof, lemma, reals
from ..limits import BY_COUNTING, COUNTER, TICK, counter_for
from ..optimum import empty_packing, feasible_runs_are_bounded, listed, packing_grows, play
from .batches import EPSILON, a_batch_can_follow
from .load import told

p, U, c = reals("prediction U c")
CORRECT = Inputs(critical=("prediction", "prediction"), whole=True)


def _guarantees(inputs: Inputs) -> tuple[Formula, Formula]:
    algorithm = any_algorithm()
    return feasible(algorithm, inputs, integral=True).formula, competitive(algorithm, "c", inputs).formula


@lemma
def large_items(proof: Proof) -> None:
    """The item (p, 2 kappa), alone or before (U, 1 - kappa), beats the ratio c."""
    fits, keeps_up = _guarantees(CORRECT._replace(least="prediction", most="U"))
    proof.assume(p > 0, p <= U, c >= 1)
    kappa = 1 / (2 * c + 2)
    items = [(p, 2 * kappa), (U, 1 - kappa)]
    play(proof, keeps_up, items[:1], [2 * kappa], critical=p, whole=True)
    play(proof, keeps_up, items, [0, 1 - kappa], critical=p, whole=True)
    proof.instance(fits, listed(items), p, 0)
    proof.have("it loses on one of the two", ~(fits & keeps_up), twin=~keeps_up)


@lemma
def unbounded_values(proof: Proof) -> None:
    """After a knapsackful at p, each item is worth more than c times the profit so far, so it is taken."""
    fits, keeps_up = _guarantees(CORRECT._replace(max_weight="max_weight"))
    run, n = any_algorithm().run, size(COUNTER)
    kappa = EPSILON.minimum(1 / (4 * c))
    proof.assume(p > 0, c >= 1, EPSILON > 0)
    proof.have("the items are light", kappa > 0, kappa <= EPSILON, 4 * c * kappa <= 1, kappa <= 1)
    proof.hide(kappa)
    correct = all_of(VALID, weights_up_to(EPSILON), weight_at(p) >= 1, weight_above(p) == n * kappa)
    forced = exists([ITEMS], correct & (c * (run.fill - n * kappa) >= 1))
    with proof.suppose(fits, keeps_up):
        with proof.block():
            batch = proof.use(
                a_batch_can_follow(), items=empty(2), L=p, value=p, total=1, level=p, **told(any_algorithm())
            )
            (first,) = proof.witnesses(batch.conclusion)
            proof.instance(keeps_up, first, p, p)
            proof.instance(forced.at(counter=empty(1)), first)
            proof.have("it takes 1/c of the knapsackful", forced.at(counter=empty(1)))
        with proof.induction(
            {"and each of n more items": implies(n * kappa < 1, forced), "n is not negative": n >= 0},
            **BY_COUNTING,
        ):
            with proof.suppose((n + 1) * kappa < 1):
                (items,) = proof.witnesses(forced)
                value = 2 * p + c * run.profit.at(items=items) / kappa
                later = items.then(value, kappa)
                proof.use(feasible_runs_are_bounded(run), items=items)
                for one in (items, later):
                    proof.instance(fits, one, p, 0)
                proof.have(
                    "the next value is high", value > p, value * kappa > c * run.profit.at(items=items)
                )
                proof.hide(value)
                proof.use(empty_packing(), items=items, whole=True)
                packing = {"taken": kappa, "used": 0, "before": 0, "room": 1, "earned": value * kappa}
                proof.use(packing_grows(), items=items, value=value, weight=kappa, whole=True, **packing)
                proof.instance(keeps_up, later, p, value * kappa)
                proof.instance(forced.at(counter=COUNTER.then(*TICK)), later)
                proof.have("so it is taken", forced.at(counter=COUNTER.then(*TICK)))
        lasts = proof.facts[-1]
        counter = counter_for(proof, (1 - 1 / (2 * c)) / kappa - 1)
        proof.use(lasts, counter=counter)
        (last,) = proof.witnesses(forced.at(counter=counter))
        fill = run.fill.at(items=last)
        proof.have("they come to more than 1", fill > 1, twin=fill > 2)
        proof.use(feasible_runs_are_bounded(run), items=last)
        proof.instance(fits, last, p, 0)
        proof.have("until they overfill it", ~all_of())
