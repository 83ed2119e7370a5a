"""Finding the ledger of a rule that treats all values in a band alike, and keeps count of what it takes.

Within a band the step is linear, piece by piece. So the solver is asked how each counter moves with the
amount, how much each band can take, and how little can have been earned when an item is missed.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ....kernel import binding
from ....kernel import theorem as rules
from ....kernel.knapsack import VALUE, WEIGHT
from ....kernel.nodes import ZERO, Node, bottom_up
from ....kernel.smtlib import script
from ....kernel.terms import Formula, Term, all_of, any_of, real, term, where
from ...argument.facts import atoms_in
from ...argument.prover import Point, Prover
from ...argument.ratios import floor_of
from ...argument.runs import Runs
from ...arithmetic import significant, values_at
from ...invariants.bands import bands_of
from ...invariants.equations import dependences
from ...invariants.parts import EXACT_MARGIN, Guess
from ...plan import Band, Ledger
from ...quantities import Quantities
from ...step import UnprovedError
from .ledgers import Account, Accounts, flow_named

_LIGHT = Fraction(1, 10**9)
_OBJECTIVE = real("objective")


class _Move(NamedTuple):
    """What an item of one band does."""

    allowed: Formula
    added: dict[Node, Node]
    """It holds what the item adds to each of the band's accounts and flows."""

    def change_of(self, expression: Any) -> Any:
        """The expression is a sum of this band's accounts and flows, or compares two such sums."""
        return type(expression)(binding.substitute(expression.node, self.added))

    def after(self, total: Term) -> Term:
        later = {x: (Term(x) + Term(added)).node for x, added in self.added.items()}
        return Term(binding.substitute(total.node, later))


def ledger_for(
    quantities: Quantities, amount: Term, prover: Prover, invariant: Callable[[], Sequence[Formula]]
) -> Guess | None:
    """The invariant takes long to find, so it is asked for only once the amount is seen to have bands."""
    statement = quantities.statement
    cone = Runs(quantities, prover, ()).cone(amount >= 0)
    if amount.node is statement.step.amount.node:
        cone.add(quantities.fill.node)
    counters = [Term(x) for x in quantities.meanings if x in cone]
    floor = floor_of(quantities, None)

    def bands() -> list[tuple[Band, tuple[Node, ...]]]:
        changes = (quantities.next(x) - x for x in counters)
        return bands_of(statement, [x.node for x in (VALUE >= floor, quantities.context, amount, *changes)])

    if not (found := bands()) or any(_is_curved(*roots[2:]) for _, roots in found):
        return None
    known = [clause for clause in invariant() if not _is_curved(clause.node)]
    # A counter that runs on past its limit is tied to the fill by a term such as min(counter, limit).
    choices = bottom_up(clause.node for clause in known)
    if clipped := [Term(x) for x in choices if x.op == "ite" and binding.free(x) <= cone]:
        counters += clipped
        found = bands()
    try:
        return _Audit(quantities, prover, known, Accounts(tuple(band for band, _ in found), floor)).guess(
            amount, counters, [roots[1:] for _, roots in found]
        )
    except UnprovedError:
        return None


def _is_curved(*roots: Node) -> bool:
    return bool(atoms_in(roots, frozenset()))


class _Audit:
    def __init__(
        self, quantities: Quantities, prover: Prover, invariant: list[Formula], accounts: Accounts
    ) -> None:
        self.quantities, self.prover, self.invariant, self.accounts = quantities, prover, invariant, accounts
        self.clauses: list[Formula] = []
        self.flows: list[Term] = []
        self.moves: list[_Move] = []

    def guess(self, amount: Term, counters: list[Term], steps: list[tuple[Node, ...]]) -> Guess | None:
        """Each band's step holds what is assumed of an item, its amount, and the change of each counter."""
        quantities, accounts = self.quantities, self.accounts
        fresh = {x: quantities.first(Term(x)).node for x in quantities.meanings}
        start = dict(zip(fresh, values_at({}, list(fresh.values())), strict=True)) | {WEIGHT.node: _LIGHT}
        shares = [Fraction(x) / _LIGHT for x in values_at(start, [step[1] for step in steps])]
        if (least := min(shares[accounts.first :])) <= 0:
            return None
        rate, totals = term(max(1, 1 / least)), list(map(quantities.first, counters))
        for band, account, step, share in zip(accounts.bands, accounts.each, steps, shares, strict=True):
            moved = self._flows(band, account, step, rate, counters)
            totals = [total + flow for total, flow in zip(totals, moved, strict=True)]
            self._signs(account, moved, rate, share)
        self.clauses += [counter == total for counter, total in zip(counters, totals, strict=True)]
        self._limits()
        ratio = self._least_ratio(rate.node.label, max(rate.node.label, self._misses()))
        clauses = tuple({clause.node: clause for clause in self.clauses}.values())
        return Guess(
            Ledger(amount, term(ratio), rate, accounts.bands, tuple(self.flows), clauses), float(ratio)
        )

    def _flows(
        self, band: Band, account: Account, step: tuple[Node, ...], rate: Term, counters: list[Term]
    ) -> list[Term]:
        """Returns how far this band has moved each counter. That gets a flow if no others determine it."""
        allowed, amount, *changes = step
        item = Account.of_an_item(Term(amount), rate)
        names = [account.taken, account.offered, *(real(f"change{at}") for at in range(len(changes)))]
        columns = [amount, WEIGHT.node, *changes]
        trial = _Move(Formula(allowed), {x.node: y for x, y in zip(names, columns, strict=True)})
        rows = [(Fraction(0),) * len(columns)]
        while True:
            sums = {left.node: right.node for left, right in dependences(names, rows)}
            equal = all_of(*(Term(left) == Term(right) for left, right in sums.items()))
            if (point := self._against(trial.change_of(equal), trial.allowed)) is None:
                break
            rows.append(tuple(map(Fraction, values_at(point, columns))))
        self.clauses += [x == Term(sums[x.node]) for x in names[:2] if x.node in sums]
        added, flows = {x.node: y.node for x, y in zip(account, item, strict=True)}, {}
        for name, counter, change in zip(names[2:], counters, changes, strict=True):
            if name.node not in sums:
                self.flows.append(where(band.values, self.quantities.next(counter) - counter, 0))
                flows[name.node] = flow_named(len(self.flows)).node
                added[flows[name.node]] = change
        self.moves.append(_Move(trial.allowed, added))
        return [Term(binding.substitute(sums.get(x.node, x.node), flows)) for x in names[2:]]

    def _signs(self, account: Account, moved: list[Term], rate: Term, share: Fraction) -> None:
        """Adds the inequalities that hold of each item of the latest band, and so of their sums."""
        (taken, offered, missed), move = account, self.moves[-1]
        served = offered - missed
        likely = [taken >= 0, missed >= 0, missed <= 0, served >= 0, served >= taken, served <= rate * taken]
        likely.append(taken <= share * offered)
        likely += [sign for flow in moved if flow.node is not ZERO for sign in (flow >= 0, flow <= 0)]
        while (point := self._against(move.change_of(all_of(*likely)), move.allowed)) is not None:
            held = values_at(point, [move.change_of(clause).node for clause in likely])
            if all(held):
                raise UnprovedError("the solver's model is not exact")
            likely = [clause for clause, holds in zip(likely, held, strict=True) if holds]
        self.clauses += likely

    def _limits(self) -> None:
        """Adds the most that each band can take, alone and together with all the cheaper ones."""
        pairs = list(zip(self.accounts.each, self.moves, strict=True))
        alone, nested = ([pair] for pair in pairs), (pairs[:at] for at in range(2, len(pairs) + 1))
        for group in (*alone, *nested):
            total = sum((account.taken for account, _ in group), term(0))
            steps = (
                all_of(move.allowed, move.change_of(account.taken) > 0, _OBJECTIVE == move.after(total))
                for account, move in group
            )
            if (most := self._greatest(any_of(*steps))) < math.inf:
                self.clauses.append(total <= Fraction(max(0, most)))

    def _misses(self) -> Fraction:
        """Adds what is earned once each band has missed an item. Returns a ratio for which that is enough."""
        accounts, promised, ratio = self.accounts, self.quantities.setting.promised, Fraction(1)
        for band, account, move in list(zip(accounts.bands, accounts.each, self.moves, strict=True))[
            accounts.first :
        ]:
            # A promise limits the weight above it, so there it matters how much of that was taken.
            is_limited = promised and band.high > promised[1]
            for at, total in enumerate(
                [accounts.earned_up_to(band.high), account.taken][: 2 if is_limited else 1]
            ):
                misses = move.change_of(account.missed) > 0
                least = -self._greatest(all_of(move.allowed, misses, _OBJECTIVE == -move.after(total)))
                if least == math.inf:
                    self.clauses.append(account.missed <= 0)
                elif least > 0:
                    self.clauses.append((account.missed <= 0) | (total >= Fraction(least)))
                    ratio = ratio if at else max(ratio, band.high / Fraction(least))
                elif not at:
                    raise UnprovedError("it may miss an item before it has earned anything")
        return ratio

    def _least_ratio(self, low: Fraction, high: Fraction) -> Fraction:
        accounts, above = self.accounts, self.quantities.above
        given = ((accounts.from_floor >= 1) | (accounts.below <= 0)) & (above is None or above < 1)

        def is_enough(ratio: Fraction) -> bool:
            bounds = (
                level + accounts.excess_at(level) <= ratio * accounts.earned for level in accounts.levels
            )
            return self._against(any_of(*bounds), given) is None

        trial = significant(high * (1 - Fraction(1, 10**7)), 10)
        while high > low * (1 + EXACT_MARGIN) and (trial := max(low, trial)):
            low, high = (low, trial) if is_enough(trial) else (trial, high)
            trial = significant((low + high) / 2, 10)
        return significant(high * (1 + Fraction(EXACT_MARGIN)), 10, math.ceil)

    def _against(self, goal: Formula, given: Formula) -> Point | None:
        """Returns a state and an item at which the goal fails, if there are any."""
        known = rules.assume(all_of(given, *self.invariant, *self.clauses))
        obligation = rules.follows("", goal, [known]).obligation
        answer, point = self.prover.decide(obligation) if obligation else ("unsat", {})
        if answer == "unknown":
            raise UnprovedError("the solver gave up")
        return point if answer == "sat" else None

    def _greatest(self, given: Formula) -> Fraction | float:
        assert self.prover.queries
        known = (("", x.node) for x in (given, *self.invariant, *self.clauses))
        return self.prover.queries.greatest(script(list(known)), _OBJECTIVE.node.label)
