"""A part that follows a threshold has paid at least the threshold's integral, and so covers what it left.

Each piece of the threshold takes one fact about the code, and one about its own shape.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import reduce
from itertools import pairwise

from ...kernel import theorem as rules
from ...kernel.knapsack import VALUE
from ...kernel.terms import Formula, Term, all_of, ascending, implies, real, term
from ...kernel.theorem import Theorem
from ..axis import mirrored
from ..notation import figure_of
from ..plan import Ladder, Piece, counted
from . import integrals
from .prover import Point
from .runs import Invariant, Runs

_FILL = real("any_fill")
_FOLLOWING = Piece(real("next.start"), real("next.paid"), real("next.price"), term(0), None)


class Climb(ABC):
    """The argument along one ladder. Only values from `floor` up have to be covered."""

    def __init__(self, runs: Runs, number: int, ladder: Ladder, floor: Term) -> None:
        self.runs, self.prover, self.name = runs, runs.prover, f"part {number}"
        self.ladder, self.floor, self.ratio = ladder, floor, ladder.ratio
        self.quantities = quantities = runs.quantities
        self.value = mirrored(quantities.setting, VALUE)
        self.z, self.x = quantities.fill_of(number, ladder), counted(ladder)
        self.later = self.z + self.x
        self.paid, self.price, self.left = self._accounts(number)
        self.now_paid, self.hiding = quantities.next(self.paid), [ladder.amount, self.price]
        self.is_within = all_of() if ladder.own is None else ascending(0, ladder.own, ladder.amount)
        self.hiding += [] if ladder.own is None else [ladder.own]

    @abstractmethod
    def _accounts(self, number: int) -> tuple[Term, Term, Formula]:
        """Returns what has been paid, the price at which this item counts, and whether it must be covered."""

    @abstractmethod
    def _about_the_price(self) -> tuple[Formula, list[Theorem]]:
        """Returns what the argument uses of that price, and the lemmas that show it."""

    @abstractmethod
    def _counts(self, price: Term, paid: Term) -> Formula:
        """Says that a price counts in full once this much has been paid."""

    @abstractmethod
    def worth(self, paid: Term) -> Term:
        """Returns the highest value that may be left once this much has been paid."""

    def prove(self, invariant: Invariant, near: Callable[[int], list[Point]]) -> tuple[Invariant, Theorem]:
        """Proves the ladder's invariant, and that each step before the last covers what it leaves."""
        prover, name, pieces, hiding = self.prover, self.name, self.ladder.pieces, self.hiding
        first, end = pieces[0], pieces[-1]
        basic = all_of(self.z >= 0, self.z <= end.start, self.paid >= 0)
        goals = {"it takes a negative amount": self.ladder.amount >= 0}
        goals["it takes less than one of its budgets pays for"] = self.is_within
        goals[f"it fills more than the {figure_of(end.start)} that was measured"] = implies(
            self.x > 0, self.later <= end.start
        )
        amounts = self.runs.show(f"{name} stays within its ladder", goals, near=near(len(pieces) - 2)[-1:])
        common = self._in_order(basic, amounts)
        of_the_code = self._of_the_code(amounts, near)
        clauses, steps = (
            [basic],
            [prover.routine(f"{name} stays in order", self.quantities.next(basic), [common], hiding)],
        )
        # No piece lies below the first, so it covers a fill of 0 itself.
        known = [common, of_the_code[0], self._shape(0)]
        below = prover.show(f"{name} starts from nothing", self._done_below(first), known, hiding)
        general = {
            shape: self._any_step(shape, common)
            for shape in {piece.rate is not None for piece in pieces[:-1]}
        }
        for at, (piece, following) in enumerate(pairwise(pieces)):
            numbers = {
                "next.start": following.start,
                "next.paid": following.paid,
                "next.price": following.first_price,
            }
            step = rules.instantiate(
                general[piece.rate is not None], **integrals.numbers_of(piece), **numbers
            )
            steps.append(reduce(rules.cut, (below, of_the_code[at], self._shape(at)), step))
            clauses.append(self._kept(piece, following))
            below = rules.follows("", self._done_below(following), steps[-1:])
        clauses.append(end.tangent(self.z) <= self.paid)
        steps.append(
            prover.routine(f"{name} ends", self.quantities.next(clauses[-1]), [below, common], hiding)
        )
        covered = common.conclusion & implies(self.left, self.value <= self.worth(self.now_paid))
        whole = self.runs.induction(f"{name}'s ladder", clauses, steps, [invariant])
        return whole, prover.routine(f"{name} covers what it leaves", covered, [below, common], hiding)

    def _in_order(self, basic: Formula, amounts: Theorem) -> Theorem:
        priced, lemmas = self._about_the_price()
        known = [amounts, rules.assume(basic), *self.runs.about(all_of()), *lemmas]
        positive = self.floor > 0, self.ratio > 0, VALUE > 0, self.ladder.amount >= 0, self.is_within
        goal = all_of(*positive, basic, self.now_paid >= self.paid)
        goal = goal & (self.later <= self.ladder.pieces[-1].start) & priced
        return self.prover.show(f"{self.name} counts a price", goal, known, self.hiding)

    def _demands(self, piece: Piece, following: Piece) -> dict[str, Formula]:
        """Returns what the code must do within a piece, keyed by what it would mean if it did not."""
        place = f"at a fill from {figure_of(piece.start)} to {figure_of(following.start)}"
        within = ascending(piece.start, self.later, following.start)
        taken = implies(within & (self.x > 0), self._pays(piece))
        left = implies(within & self.left, self.value <= self.worth(piece.integral(self.later)))
        return {
            f"{place}, it takes an item worse than the threshold that was measured": self._is_dear(
                piece, following
            )
            & taken,
            f"{place}, it leaves an item too good for a ratio of {figure_of(self.ratio)}": left,
        }

    def _pays(self, piece: Piece) -> Formula:
        return self.value >= piece.price(self.later)

    def _paid_so_far(self, at: int) -> list[Theorem]:
        """Returns what `_pays` needs of the invariant."""
        return []

    def _is_dear(self, piece: Piece, following: Piece) -> Formula:
        return implies((self.x > 0) & (self.later > piece.start), self.value >= piece.first_price)

    def _of_the_code(self, amounts: Theorem, near: Callable[[int], list[Point]]) -> list[Theorem]:
        """Shows each piece's demands from the top down, so that each need only look at its own stretch."""
        pieces, shown = self.ladder.pieces, [amounts]
        for at in reversed(range(len(pieces) - 1)):
            name, demands = f"{self.name}, piece {at + 1}", self._demands(*pieces[at : at + 2])
            above = self.prover.routine(
                f"{name}: nothing lies above",
                self._is_dear(*(*pieces, pieces[-1])[at + 1 : at + 3]),
                shown[:1],
                self.hiding,
            )
            known = [above, *self._paid_so_far(at)]
            shown.insert(0, self._met(f"{name}: the code keeps to it", demands, known, near(at)))
        return shown

    def _met(
        self, name: str, demands: dict[str, Formula], known: list[Theorem], near: list[Point]
    ) -> Theorem:
        return self.runs.show(name, demands, *known, near=near)

    def _well_shaped(self, piece: Piece, following: Piece, fill: Term) -> Formula:
        """Its price is one that counts, and it joins the next piece convexly."""
        integral, tangent, onward = piece.integral(fill), piece.tangent(fill), following.tangent(fill)
        return all_of(
            integrals.rises(piece),
            piece.start <= following.start,
            implies(
                ascending(piece.start, fill, following.start),
                self._counts(piece.price(fill), integral),
                integral >= onward,
            ),
            implies(fill >= piece.start, self._counts(piece.first_price, tangent)),
            implies(fill <= piece.start, tangent >= onward),
        )

    def _shape(self, at: int) -> Theorem:
        piece, following = self.ladder.pieces[at : at + 2]
        ends = [one.start.node for one in (piece, following)]
        points = [{_FILL.node: end.label} for end in ends if ends[1].op == following.paid.node.op == "const"]
        known = [rules.assume(self.quantities.statement.parameters)]
        shape = self.prover.show(
            f"{self.name}, piece {at + 1}: its shape",
            self._well_shaped(piece, following, _FILL),
            known,
            near=points,
        )
        return rules.instantiate(shape, any_fill=self.later)

    def _kept(self, piece: Piece, following: Piece) -> Formula:
        """Returns the piece's clause of the invariant."""
        within = ascending(piece.start, self.z, following.start)
        return (piece.tangent(self.z) <= self.paid) & implies(within, piece.integral(self.z) <= self.paid)

    def _done_below(self, piece: Piece) -> Formula:
        """Returns all that has to be shown if the fill ends up no higher than this piece's start."""
        covered = implies(self.left, self.value <= self.worth(self.now_paid))
        return implies(self.later <= piece.start, piece.tangent(self.later) <= self.now_paid, covered)

    def _any_step(self, is_exponential: bool, common: Theorem) -> Theorem:
        """Shows the step from one piece to the next, for any numbers."""
        piece = integrals.any_piece(is_exponential)
        kept, demands = self._kept(piece, _FOLLOWING), self._demands(piece, _FOLLOWING).values()
        supposed = all_of(
            kept, self._done_below(piece), self._well_shaped(piece, _FOLLOWING, self.later), *demands
        )
        name = f"{self.name}: {'an exponential' if is_exponential else 'a linear'} piece is paid for"
        goal = self.quantities.next(kept) & self._done_below(_FOLLOWING)
        return self.prover.routine(
            name, goal, [common, rules.assume(supposed), *self._lemmas(piece)], self.hiding
        )

    def _lemmas(self, piece: Piece) -> list[Theorem]:
        """Returns the lemmas for the piece, and for the tangent at its start."""
        run, known = {"x": self.x, "paid": self.paid}, []
        for curve in (piece, Piece(piece.start, piece.paid, piece.first_price, term(0), None)):
            climbing = integrals.climbing_a_piece(curve.rate is not None)
            known.append(rules.instantiate(climbing, **run, **integrals.numbers_of(curve), z=self.z))
            paying = {"value": self.value, "price": self.price, "floor": self.floor, "ratio": self.ratio}
            heights = {"f": curve.price(self.later), "F": curve.integral(self.later)}
            known.append(rules.instantiate(integrals.paying_the_threshold(), **run, **paying, **heights))
        return known
