"""What a ladder says of the optimum where the values come from a list, as fare classes do.

A threshold may then jump from one fare to the next, as nothing between them can be left. So each fare keeps
its own account: the profit with no value counted above that fare. Leaving the fare shows that its account
pays for the whole capacity, and the rest of the profit pays for the excess of the optimum.
"""

from fractions import Fraction
from itertools import pairwise

from ....kernel import theorem as rules
from ....kernel.knapsack import VALUE, WEIGHT
from ....kernel.terms import Formula, Term, all_of, any_of, implies, term, where
from ....kernel.theorem import Theorem
from ....tactics.proof import Proof, lemma, reals
from ....theorems.optimum import LEVEL, excess
from ...argument.ratios import Share, floor_of
from ...notation import figure_of
from ...plan import Ladder, Piece
from .shares import Profits

_x, _ratio = reals("x ratio")


@lemma
def _a_share_pays_for_the_excess(proof: Proof) -> None:
    is_paid = WEIGHT * (VALUE - LEVEL) <= _ratio * (VALUE * _x - LEVEL * _x)
    proof.have("it does", implies((VALUE >= LEVEL) & (_ratio * _x >= WEIGHT), is_paid))


class Fares(Profits):
    def _ladder(self, number: int, part: Ladder) -> Share:
        if part.band is not None:
            return super()._ladder(number, part)
        quantities, prover, name = self.quantities, self.prover, f"part {number}"
        fares, ratio, x, floor = (
            quantities.setting.values or (),
            part.ratio,
            part.amount,
            floor_of(quantities, part),
        )
        profit, fill = quantities.profit_of(number, x), quantities.fill_of(number, part)
        accounts = {
            fare: quantities.total("account", where(VALUE < fare, VALUE * x, fare * x)) for fare in fares
        }
        in_order = [term(0), *accounts.values(), profit]
        paid = [a <= b for a, b in pairwise(in_order)]
        paid += [one.tangent(fill) <= accounts[fare] for fare in fares for one in _reached(part, fare)[-1:]]
        covers = {fare: fare <= ratio * account for fare, account in accounts.items() if fare >= floor}
        early, _ = self._early(~any_of(*covers.values()), floor, ratio * profit)
        clauses = list(early.values())
        for fare in covers:
            higher = (is_covered for other, is_covered in covers.items() if other > fare)
            beyond = quantities.ghost("excess_at_fare", excess(fare))
            clauses.append(any_of(*higher, beyond <= ratio * (profit - accounts[fare])))
        products = all_of(*(implies(VALUE == fare, VALUE * x == fare * x) for fare in fares))
        known = [self._of_the_code(number, part, fare, floor) for fare in fares]
        known.append(prover.show(f"{name} earns its fare", products, [], [x]))
        known.append(rules.assume(all_of(quantities.statement.item, *paid)))
        is_left = ratio * x < WEIGHT
        rises = all_of(x >= 0, *(quantities.next(one) >= one for one in in_order))
        covered = all_of(
            *(implies((VALUE == fare) & is_left, quantities.next(covers[fare])) for fare in covers)
        )
        step = prover.routine(
            f"{name} pays each fare", quantities.next(all_of(*paid)) & rises & covered, known, [x]
        )
        shares = [
            rules.instantiate(_a_share_pays_for_the_excess(), x=x, ratio=ratio, level=level)
            for level in (*covers, floor, 0)
        ]
        known = [step, *known[-2:], *shares, rules.assume(all_of(*clauses))]
        kept = prover.routine(f"{name} pays each excess", quantities.next(all_of(*clauses)), known, [x])
        whole = self.runs.induction(f"{name}'s fares", [*paid, *clauses], [step, kept], [self.invariant])
        known = [whole.theorem, *self._about_the_optimum(list(map(term, covers)), floor)]
        return self._share(number, ratio, quantities.meant(profit), known)

    def _of_the_code(self, number: int, part: Ladder, fare: Fraction, floor: Term) -> Theorem:
        x, pieces, shown = part.amount, _reached(part, fare), figure_of(term(fare))
        later, end = self.quantities.fill_of(number, part) + x, part.pieces[len(pieces)].start
        is_paid = any_of(*(fare <= part.ratio * piece.tangent(later) for piece in pieces))
        goals: dict[str, Formula] = {
            "it takes a negative amount": x >= 0,
            f"it takes the value {shown} beyond a fill of {figure_of(end)}": implies(x > 0, later <= end),
            f"it leaves the value {shown} too early for a ratio of {figure_of(part.ratio)}": implies(
                (fare >= floor) & (part.ratio * x < WEIGHT), is_paid
            ),
        }
        near = self.near(number, len(pieces) - 1) if pieces else []
        goals = {doubt: implies(VALUE == fare, goal) for doubt, goal in goals.items()}
        return self.runs.show(f"part {number}, value {fare}: the code keeps to it", goals, near=near)


def _reached(part: Ladder, fare: Fraction) -> list[Piece]:
    """Returns the pieces on which this fare is taken."""
    return [piece for piece in part.pieces[:-1] if piece.first_price <= fare]
