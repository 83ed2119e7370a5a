"""What a ledger says of the optimum of the knapsack.

Each band of values has three accounts: the weight that was offered, the amount that was taken, and the weight
that was missed, which is whatever exceeds `rate` times the amount. At worst all that was missed has the
band's highest value, and all that was taken its lowest. So the excess at each level is linear in the
accounts, and the ledger's own clauses must leave some level at which weak duality gives the ratio.
"""

from fractions import Fraction
from typing import Any, NamedTuple

from ....kernel import binding
from ....kernel import theorem as rules
from ....kernel.knapsack import VALUE, WEIGHT, weight_above, weight_at, weight_below
from ....kernel.nodes import Node
from ....kernel.terms import Term, all_of, ascending, implies, real, term, where
from ....kernel.theorem import Theorem
from ....tactics.proof import Proof, lemma, reals
from ....theorems.optimum import LEVEL, excess
from ...argument.runs import Invariant, Runs
from ...arithmetic import values_at
from ...notation import spelled
from ...plan import Band, Ledger

_x, _served, _low, _high, _rate = reals("x served low high rate")


@lemma
def _an_item_in_a_band(proof: Proof) -> None:
    given = all_of(ascending(_low, VALUE, _high), ascending(0, _served, WEIGHT), _served <= _rate * _x)
    worth = _low * _served + _high * (WEIGHT - _served) + _rate * (VALUE * _x - _low * _x)
    proof.have(
        "it is worth at most this",
        implies(given & (_x >= 0), _low * _x <= VALUE * _x, WEIGHT * VALUE <= worth),
    )


@lemma
def _the_excess_of_an_item(proof: Proof) -> None:
    proof.have("it is a difference", WEIGHT * (VALUE - LEVEL) == WEIGHT * VALUE - LEVEL * WEIGHT)


class Account(NamedTuple):
    taken: Term
    offered: Term
    missed: Term

    @staticmethod
    def of_an_item(amount: Term, rate: Term) -> "Account":
        return Account(amount, WEIGHT, WEIGHT - WEIGHT.minimum(rate * amount))


def flow_named(number: int) -> Term:
    return real(f"flow{number}")


class Accounts:
    """The variables in which a ledger's clauses are written, and the sums that the argument makes of them."""

    def __init__(self, bands: tuple[Band, ...], floor: Term) -> None:
        self.bands = bands
        self.each = [
            Account._make(real(f"{name}_in_band{at}") for name in Account._fields)
            for at in range(1, len(bands) + 1)
        ]
        self.levels = [Fraction(0), *(band.high for band in bands)]
        at_floor = values_at({VALUE.node: floor.node.label}, [band.values.node for band in bands])
        self.first = at_floor.index(True) if True in at_floor else 0
        """The optimum takes nothing from the bands before this one."""
        self.below, self.from_floor = (
            sum((account.offered for account in side), term(0))
            for side in (self.each[: self.first], self.each[self.first :])
        )
        self.earned = self.earned_up_to(self.levels[-1])

    def earned_up_to(self, level: Fraction) -> Term:
        """Returns what is surely earned, with no value counted above the level."""
        pairs = zip(self.bands, self.each, strict=True)
        return sum((min(band.low, level) * account.taken for band, account in pairs), term(0))

    def excess_at(self, level: Fraction) -> Term:
        """Bounds the excess, but for what the items that were taken have beyond their band's lowest value."""
        total = term(0)
        for band, (_, offered, missed) in zip(self.bands, self.each, strict=True):
            total += max(0, band.low - level) * (offered - missed) + max(0, band.high - level) * missed
        return total


def kept_ledger(
    runs: Runs, invariant: Invariant, number: int, part: Ledger, floor: Term
) -> tuple[Theorem, list[Term]]:
    """Proves the ledger's clauses of every run. It also returns the levels at which they bound the excess."""
    quantities, prover, name, x = runs.quantities, runs.prover, f"part {number}", part.amount
    accounts, item = Accounts(part.bands, floor), Account.of_an_item(x, part.rate)
    added = [(flow_named(at), flow) for at, flow in enumerate(part.flows, 1)]
    for band, account in zip(part.bands, accounts.each, strict=True):
        added += [(total, where(band.values, each, 0)) for total, each in zip(account, item, strict=True)]
    ghosts: dict[Node, Node] = {
        total.node: quantities.total(total.node.label, each).node for total, each in added
    }

    def in_ghosts(expression: Any) -> Any:
        return type(expression)(binding.substitute(expression.node, ghosts))

    own = list(map(in_ghosts, part.clauses))
    goals = {"it takes a negative amount": x >= 0}
    for at, clause in enumerate(own, 1):
        goals[f"an item breaks this: {spelled(clause)} (clause {at} on its bands)"] = quantities.next(clause)
    of_the_code = runs.show(f"{name} keeps its ledger", goals, rules.assume(all_of(*own)))

    profit, earned = quantities.profit_of(number, x), in_ghosts(accounts.earned)
    above, at_floor, below = (
        quantities.ghost("weight_by_floor", f(floor)) for f in (weight_above, weight_at, weight_below)
    )
    general = [
        earned <= profit,
        above + at_floor <= in_ghosts(accounts.from_floor),
        in_ghosts(accounts.below) <= below,
    ]
    for level in accounts.levels:
        bounded = in_ghosts(accounts.excess_at(level)) + part.rate * (profit - earned)
        general.append(quantities.ghost("excess_at_edge", excess(level)) <= bounded)

    allowed = rules.assume(quantities.statement.item)
    known = [rules.follows("", x >= 0, [of_the_code]), allowed, rules.assume(all_of(*general))]
    for at, (values, low, high) in enumerate(part.bands, 1):
        within = implies(values, ascending(low, VALUE, high))
        ends = [{VALUE.node: low}, {VALUE.node: high}]
        numbers = {"low": low, "high": high, "rate": part.rate}
        known += [
            prover.show(f"{name}, band {at}: its ends", within, [allowed], near=ends),
            rules.instantiate(_an_item_in_a_band(), x=x, served=WEIGHT - item.missed, **numbers),
            rules.instantiate(_the_excess_of_an_item(), level=high),
        ]
    steps = [
        prover.routine(f"{name}'s bands bound the excess", quantities.next(all_of(*general)), known, [x])
    ]
    whole = runs.induction(f"{name}'s ledger", [*own, *general], [of_the_code, *steps], [invariant])
    return whole.theorem, list(map(term, accounts.levels[1:]))
