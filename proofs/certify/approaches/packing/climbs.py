"""Climbing a ladder in the knapsack.

`paid` is a part's profit, with no value counted higher than the ratio times `paid`. What it earned beyond
that pays for the excess of the optimum.
"""

from itertools import pairwise

from ....kernel import theorem as rules
from ....kernel.knapsack import VALUE, WEIGHT
from ....kernel.terms import Formula, Term, all_of, ascending, implies
from ....kernel.theorem import Theorem
from ...argument import integrals
from ...argument.ladders import Climb
from ...objectives import latest
from ...plan import Piece


class Filling(Climb):
    def _accounts(self, number: int) -> tuple[Term, Term, Formula]:
        floor, ratio, meant = self.floor, self.ratio, self.quantities.meant(self.x)
        ghost = latest(
            "paid", 0, lambda paid: paid + meant * integrals.counted_price(paid, meant, floor, ratio)
        )
        paid = self.quantities.ghost(f"paid{number}", ghost)
        left = (VALUE >= floor) & (ratio * self.ladder.amount < WEIGHT)
        return paid, integrals.counted_price(paid, self.x, floor, ratio), left

    def _about_the_price(self) -> tuple[Formula, list[Theorem]]:
        given = {"paid": self.paid, "x": self.x, "floor": self.floor, "ratio": self.ratio}
        lemma = rules.instantiate(integrals.the_counted_price(), **given)
        return integrals.is_counted(self.price, **given), [lemma]

    def _counts(self, price: Term, paid: Term) -> Formula:
        return (price <= self.floor) | (price <= self.ratio * paid)

    def worth(self, paid: Term) -> Term:
        return self.ratio * paid


class Strides(Filling):
    """A ladder for whole items, each of which is held to the threshold at the fill before it.

    Such an item pays the threshold at its start, which is less than at its end. The heaviest items gain most
    by that. So it is enough that a value would pay for the integral over a stride of the greatest weight.
    """

    @property
    def stride(self) -> Term:
        assert self.ladder.stride is not None
        return self.ladder.stride

    def _is_dear(self, piece: Piece, following: Piece) -> Formula:
        return implies((self.x > 0) & (self.later > following.start), VALUE >= piece.first_price)

    def _pays(self, piece: Piece) -> Formula:
        would_pay = piece.integral(self.z + self.stride) <= self.paid + self.stride * VALUE
        return super()._pays(piece) | (would_pay & (self.x <= self.stride))

    def _paid_so_far(self, at: int) -> list[Theorem]:
        """Returns the clauses of the pieces from which one item can reach this one."""
        pieces = self.ladder.pieces[: at + 2]
        reach = pieces[at].start.node.label - self.stride.node.label
        near = (self._kept(*pair) for pair in pairwise(pieces) if pair[1].start.node.label >= reach)
        known = [rules.assume(all_of(self.z >= 0, *near))]
        if pieces[at].rate is None:
            known.append(
                rules.instantiate(
                    integrals.a_stride_on_a_line(),
                    **integrals.numbers_of(pieces[at]),
                    z=self.z,
                    stride=self.stride,
                )
            )
        return known

    def _well_shaped(self, piece: Piece, following: Piece, fill: Term) -> Formula:
        within = ascending(piece.start, fill, following.start)
        is_convex = implies(within, piece.tangent(fill) <= piece.integral(fill))
        return super()._well_shaped(piece, following, fill) & is_convex

    def _lemmas(self, piece: Piece) -> list[Theorem]:
        run = {"z": self.z, "x": self.x, "paid": self.paid, "stride": self.stride}
        striding = integrals.striding_along_a_piece(piece.rate is not None)
        return [*super()._lemmas(piece), rules.instantiate(striding, **run)]
