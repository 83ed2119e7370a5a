"""Fr2Int, over any gamma-competitive fractional algorithm.

A step touches one bin, so the proof follows that bin and knows only sums about the others.
"""

from typing import Any, NamedTuple

from okpverify.algorithms.fr2int import Fr2IntRule, Fr2IntState, fr2int_over

from ..kernel.contract import Contract, Dealings, competitive, feasible, saw_everything, track_offered
from ..kernel.paths import current_path
from ..kernel.proof import Clauses, Proof
from ..kernel.runs import ITEM, Packing, Run, any_run, show_ratio
from ..kernel.terms import Formula, Term, all_of, ascending, implies, real, term

L, U, DELTA, EPSILON, K, TOP = map(real, ("L", "U", "delta", "epsilon", "K", "top"))
SPARE = 1 - EPSILON * (K + 1)


class Bin(NamedTuple):
    taken: Packing = Packing()
    simulated: Packing = Packing()


def _summed(bins: Bin, count: Any) -> Formula:
    """What holds of one bin, and so of any `count` bins together."""
    taken, simulated = bins
    return all_of(
        (1 + DELTA) * taken.profit >= SPARE * simulated.profit,
        ascending(0, taken.filled, count * EPSILON + SPARE * simulated.filled),
        simulated.filled >= 0,
    )


def _sound(one: Bin) -> Clauses:
    taken, simulated = one
    return {
        "the bin keeps up in profit and is at most one item over in weight": _summed(one, 1),
        "the bin's values lie within a factor 1 + delta of its top": all_of(
            (1 + DELTA) * taken.profit >= L * TOP * taken.filled,
            simulated.profit <= L * TOP * simulated.filled,
        ),
    }


def _proof() -> Proof:
    proof = current_path.get()
    assert isinstance(proof, Proof)
    return proof


class Table:
    """An array of symbolic length, of which one cell is used."""

    def __init__(self, cell: Any, length: Any) -> None:
        self.cell, self.length = cell, length

    def __getitem__(self, index: Any) -> Any:
        _proof().show(
            "only the item's own bin is touched", index == real("index"), ascending(0, index, self.length - 1)
        )
        return self.cell

    def __setitem__(self, index: Any, cell: Any) -> None:
        self[index]
        self.cell = cell


class Limit(Term):
    """U. The number of bins derives from it, and sizes the tables."""

    def ceil_log(self, base: Any) -> Term:
        _proof().show(
            "K is the ceiling of the logarithm of U/L to base 1 + delta", self == U / L, base == 1 + DELTA
        )
        return Limit(K.node)

    def __rmul__(self, other: Any) -> Any:
        return Table(other[0], Term(self.node)) if isinstance(other, list) else Term(self.node) * other


class Binned(Term):
    """The item's value. `top` stands for (1 + delta) to the power of its bin's index."""

    def ceil_log(self, base: Any) -> Term:
        proof, index = _proof(), real("index")
        proof.show("bins have base 1 + delta", base == 1 + DELTA)
        proof.trust("logarithm")
        proof.assume("the ceiling of a logarithm", self <= TOP, self * base > TOP)
        proof.assume("that ceiling is monotone", implies(ascending(1, self, U / L), ascending(0, index, K)))
        return index


class Totals(NamedTuple):
    bins: Bin
    filled: Any
    inner: Dealings


class OneBinAtATime(NamedTuple):
    """Runs the shipped rule on one arbitrary bin, and keeps the totals over all of them."""

    rule: Fr2IntRule

    def start(self, zero: Any) -> Totals:
        state = self.rule.start(zero)
        first = Bin(Packing(zero, state.earned.cell), Packing(zero, state.simulated.cell))
        lengths = (table.length == K + 1 for table in (state.earned, state.simulated))
        apart = state.earned is not state.simulated
        empty = (number == 0 for packing in first for number in packing)
        _proof().show(
            "there are K + 1 bins, each empty and sound", apart, *lengths, *empty, *_sound(first).values()
        )
        return Totals(Bin(), state.filled, state.inner)

    def step(self, state: Totals, value: Any, weight: Any) -> tuple[Any, Totals]:
        proof = _proof()
        before, others = proof.arbitrary(Bin(), "bin"), proof.arbitrary(Bin(), "others")
        proof.assume_all(_sound(before))
        proof.assume("the K other bins are sound", _summed(others, K))
        proof.assume("the bins make up the totals", _same(state.bins, _together(before, others)))
        tables = Table(before.taken.profit, K + 1), Table(before.simulated.profit, K + 1)
        amount, moved = self.rule.step(
            Fr2IntState(state.filled, *tables, state.inner), Binned(value.node), weight
        )
        proof.show("the tables are kept", moved.earned is tables[0], moved.simulated is tables[1])
        fraction = moved.inner.own.filled - state.inner.own.filled
        after = Bin(
            Packing(before.taken.filled + amount, moved.earned.cell),
            Packing(before.simulated.filled + fraction, moved.simulated.cell),
        )
        behind = (1 + DELTA) * before.taken.profit < SPARE * after.simulated.profit
        proof.have(
            "a bin that is behind has room",
            implies(behind, before.taken.filled <= SPARE * after.simulated.filled),
        )
        for name, clause in _sound(after).items():
            proof.have(name, clause)
        return amount, Totals(_together(after, others), moved.filled, moved.inner)


def _together(a: Bin, b: Bin) -> Bin:
    return Bin(*(Packing(x.filled + y.filled, x.profit + y.profit) for x, y in zip(a, b, strict=True)))


def _same(a: Bin, b: Bin) -> Formula:
    return all_of(*(x == y for x, y in zip((*a.taken, *a.simulated), (*b.taken, *b.simulated), strict=True)))


def _assume_parameters(proof: Proof) -> None:
    proof.assume("a range, and bins", L > 0, L <= U, DELTA > 0, K >= 0, TOP > 0)
    proof.assume("items weigh less than 1/(K + 1)", EPSILON > 0, SPARE > 0)


def bins_add_up(proof: Proof) -> None:
    class Sum(NamedTuple):
        bins: Bin
        size: Any

    def add_one(total: Sum) -> Sum:
        one = proof.arbitrary(Bin(), "bin")
        proof.assume_all(_sound(one))
        return Sum(_together(total.bins, one), total.size + 1)

    _assume_parameters(proof)
    proof.induction(Sum(Bin(), term(0)), add_one, lambda total: {"the bins' bounds add up": _summed(*total)})


def fr2int_ratio(proof: Proof, bound: str) -> None:
    gamma = proof.real("gamma")
    _assume_parameters(proof)
    proof.assume("an inner ratio", gamma >= 1)
    proof.trust("composition")

    def invariant(run: Run) -> Clauses:
        bins, filled, inner = run.state
        return {
            "the bins hold both knapsacks": _same(bins, Bin(run.own, inner.own)) & (filled == run.own.filled),
            "the inner algorithm is feasible and saw every item": feasible(inner)
            & saw_everything(inner, run.rival, run.tally),
            "the bins' bounds add up": _summed(bins, K + 1),
        }

    rule = OneBinAtATime(fr2int_over(Contract(proof, "inner", L, U), L, Limit(U.node), DELTA, EPSILON))
    small = ascending(L, ITEM.value, U) & (ITEM.weight <= EPSILON)
    end = any_run(
        proof, rule, allowed=small, invariant=invariant, tally=Packing(), track=track_offered, integral=True
    )
    proof.assume("the inner algorithm is gamma-competitive", competitive(end.state.inner, gamma))
    show_ratio(proof, end, bound, gamma=gamma, delta=DELTA, max_weight=EPSILON, K=K)
