"""Every chain must fit. Each of its values is sent with the weight kappa, just below 1, and then with 1."""

from typing import Any

from ...kernel.knapsack import ITEMS, VALID, at, values_from, values_up_to, weight_at
from ...kernel.profiles import CHAIN, CLIMB, IN_RANGE, POINT, SHARE, earns_its_profile, keeps_profile
from ...kernel.statements import any_algorithm, feasible
from ...kernel.terms import Formula, Listing, all_of, ascending, empty, exists
from ...tactics.proof import TIGHTER, Proof, lemma, reals
from ..limits import NEARLY_ONE, for_all_nearly_one, limit_at_one
from ..optimum import (
    empty_packing,
    feasible_runs_are_bounded,
    levels_are_ordered,
    packing_grows,
    weights_add_up,
)
from .hypotheses import FIT, NOT_NEGATIVE, RANGE, L, U

_ANY = any_algorithm()
_RUN, _FEASIBLE, _EARNS = _ANY.run, feasible(_ANY, IN_RANGE).formula, earns_its_profile(_ANY)
_TOP, _HELD, _COST, _BEFORE = reals("top held cost before")


def _forced(top: Any, held: Any, cost: Any) -> Formula:
    """Says that an input that ends in a knapsackful at `top` forces kappa times this profit and cost."""
    surplus = _RUN.profit - NEARLY_ONE * _HELD
    spent = ascending(0, surplus, (_RUN.fill - NEARLY_ONE * _COST) * _TOP)
    forces = all_of(VALID, values_from(L), values_up_to(_TOP), weight_at(_TOP) >= 1, spent)
    return exists([ITEMS], forces).at(top=top, held=held, cost=cost)


def _offered(proof: Proof, items: Listing, weight: Any, critical: Any) -> Listing:
    """Appends an item at POINT, and holds the algorithm to its share of that item alone."""
    with proof.block():
        proof.use(empty_packing(), items=items, whole=False)
        packed = {"taken": weight, "used": 0, "before": 0, "room": 1, "earned": POINT * weight}
        proof.use(packing_grows(), items=items, value=POINT, weight=weight, whole=False, **packed)
        proof.instance(_EARNS, later := items.then(POINT, weight), critical, POINT * weight)
        owed = SHARE(critical) * (POINT * weight) <= _RUN.profit.at(items=later)
        proof.have("the share of the critical value is owed", owed, hiding=[owed])
    return later


@lemma
def _one_more_value(proof: Proof) -> None:
    proof.assume(L > 0, ascending(L, _TOP, POINT, U), NEARLY_ONE > 0, NEARLY_ONE < 1, _FEASIBLE, _EARNS)
    proof.assume(_forced(_TOP, _HELD, _COST), _BEFORE <= SHARE(_TOP), SHARE(POINT) >= 0)
    (items,) = proof.witnesses(_forced(_TOP, _HELD, _COST))
    for low, high in ((_TOP, POINT), (POINT, U)):
        proof.use(weights_add_up(), items=items, level=low)
        proof.use(levels_are_ordered(), items=items, low=low, high=high)
    first = _offered(proof, items, NEARLY_ONE, _TOP)
    second = _offered(proof, first, 1, POINT)
    proof.instance(_FEASIBLE, second, 0, 0)
    (fill, profit), (_, between), (new_fill, new_profit) = (
        at((_RUN.fill, _RUN.profit), items=one) for one in (items, first, second)
    )
    raised = _HELD.maximum(POINT * _BEFORE.maximum(SHARE(POINT)))
    cost, signs = _COST + (raised - _HELD) / POINT, all_of(POINT > 0, NEARLY_ONE > 0, NEARLY_ONE < 1)
    owed = all_of(
        ascending(NEARLY_ONE * _HELD, profit, between, new_profit),
        SHARE(_TOP) * (POINT * NEARLY_ONE) <= between,
        ascending(0, SHARE(POINT) * POINT, new_profit),
        _BEFORE <= SHARE(_TOP),
    )
    proof.because(
        "the profit is held",
        signs & owed,
        new_profit - NEARLY_ONE * raised >= 0,
        hiding=[between, new_profit],
    )
    bought = all_of(
        ascending(0, profit - NEARLY_ONE * _HELD, (fill - NEARLY_ONE * _COST) * _TOP),
        (_TOP > 0) & (_TOP <= POINT),
        new_profit - profit == POINT * (new_fill - fill),
    )
    spent = new_profit - NEARLY_ONE * raised <= (new_fill - NEARLY_ONE * cost) * POINT
    proof.because(
        "its rise is bought at this value at best", bought, spent, hiding=[raised, new_fill, new_profit]
    )
    proof.instance(_forced(POINT, raised, cost), second)
    proof.have("so the longer chain is forced", _forced(POINT, raised, cost), hiding=[raised, cost])


@lemma
def _a_chain_is_forced(proof: Proof) -> None:
    proof.assume(RANGE, NOT_NEGATIVE, NEARLY_ONE > 0, NEARLY_ONE < 1, _FEASIBLE, _EARNS)
    top, share, held, cost, rises = CLIMB
    proof.instance(NOT_NEGATIVE, L)
    proof.instance(_FEASIBLE, start := empty(2).then(L, 1), 0, 0)
    proof.instance(_forced(L, 0, 0), start)
    invariant = {
        "it is forced": _forced(top, held, cost),
        "its share is owed": (share <= SHARE(top)) & (L <= top),
    }
    with proof.induction(invariant, given=rises & (top <= U), over=CHAIN, entry=[POINT]):
        proof.instance(NOT_NEGATIVE, POINT)
        proof.use(_one_more_value(), top=top, held=held, cost=cost, before=share)
    proof.assume(rises, top <= U)
    (items,) = proof.witnesses(_forced(top, held, cost))
    proof.use(levels_are_ordered(), items=items, low=top, high=U)
    proof.use(feasible_runs_are_bounded(_RUN), items=items)
    proof.instance(_FEASIBLE, items, 0, 0)
    proof.have("and fits the knapsack", NEARLY_ONE * cost <= 1, twin=NEARLY_ONE * cost <= TIGHTER)


@lemma
def chains_must_fit(proof: Proof) -> None:
    proof.assume(RANGE, NOT_NEGATIVE)
    with (
        proof.suppose(keeps_profile(_ANY).formula),
        proof.showing("each chain fits", FIT, CHAIN, tightened=True),
    ):
        with proof.showing("for each kappa below 1", for_all_nearly_one(CLIMB.cost, 1), NEARLY_ONE):
            proof.use(_a_chain_is_forced())
        proof.use(limit_at_one(), scaled=CLIMB.cost, limit=1)
