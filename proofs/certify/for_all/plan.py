"""What is proposed for all settings, and then argued. A wrong plan costs a proof, and never soundness.

A rule's *level* at a value is the fill up to which it takes that value. It is a sum of ramps in the value's
*margin*, which is how much better the value is than the one that a trader is sure of.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from ...kernel.knapsack import VALUE, WEIGHT
from ...kernel.terms import Formula, Term, all_of, ascending, implies, ln, term, where
from ..plan import Ladder, Part, Plan, counted
from ..statement import heaviest
from ..step import Table, UnprovedError
from .statement import HEAVIEST, SymbolicStatement

Shape = Literal["jump", "jump after", "line", "log", "falling log"]


class Ramp(NamedTuple):
    """From the margin `start` to `end` the level rises by `size` times the rise of some function.

    That is the margin, ln(margin + shift) or -ln(-margin - shift). A jump rises by `size` at once.
    """

    shape: Shape
    start: Term
    end: Term
    size: Term
    shift: Term

    @property
    def sign(self) -> int:
        return -1 if self.shape == "falling log" else 1

    def at(self, margin: Term) -> tuple[Term, Term]:
        """Returns the level, and the integral of the margin over the level up to there."""
        shape, start, end, size, shift = self
        if shape.startswith("jump"):
            level = where(margin >= start if shape == "jump" else margin > start, size, 0)
            return level, start * level
        reached = where(margin < start, start, margin.minimum(end))
        if shape == "line":
            return size * (reached - start), size * (reached * reached - start * start) / 2
        level = self.sign * size * (ln(self.sign * (reached + shift)) - ln(self.sign * (start + shift)))
        return level, self.sign * size * (reached - start) - shift * level

    @property
    def is_well_shaped(self) -> Formula:
        ends = (self.start, self.end) if self.shape.endswith("log") else ()
        defined = (self.sign * (end + self.shift) > 0 for end in ends)
        return all_of(self.size >= 0, ascending(0, self.start, self.end), *defined)


class Levels(NamedTuple):
    ramps: tuple[Ramp, ...]
    share: Term
    """Below its level a part takes at least this share of each item."""

    def at(self, margin: Term) -> tuple[Term, Term]:
        level = paid = term(0)
        for more, dearer in (ramp.at(margin) for ramp in self.ramps):
            level, paid = level + more, paid + dearer
        return level, paid


class Region(NamedTuple):
    """The settings that meet the condition, in which each ladder of the plan has these levels."""

    condition: Formula
    levels: tuple[Levels | None, ...]


@dataclass(frozen=True)
class SymbolicPlan:
    plan: Plan
    """Its ladders have no pieces."""
    regions: tuple[Region, ...]

    def to_json(self, table: Table) -> list[Any]:
        def saved(levels: Levels) -> list[Any]:
            ramps = ([ramp.shape, *map(table.add, ramp[1:])] for ramp in levels.ramps)
            return [table.add(levels.share), *ramps]

        return [[table.add(x.condition), *(one and saved(one) for one in x.levels)] for x in self.regions]

    @staticmethod
    def of(plan: Plan, regions: list[Any], table: Table) -> SymbolicPlan:
        def levels(share: int, *ramps: Any) -> Levels:
            return Levels(tuple(Ramp(row[0], *map(table.term, row[1:])) for row in ramps), table.term(share))

        made = (Region(table.formula(at), tuple(x and levels(*x) for x in rest)) for at, *rest in regions)
        return SymbolicPlan(plan, tuple(made))


class Scale:
    """The margins that matter to one ladder, and what is asked of the code and of its levels there."""

    def __init__(self, statement: SymbolicStatement, part: Part) -> None:
        problem, promised = statement.setting.problem, statement.promised
        self.part, self.trades, self.sense = part, problem.has_deadline, problem.sense
        span = promised if isinstance(part, Ladder) and part.band is not None else statement.span
        if not span:
            raise UnprovedError("no threshold with a finite ratio was found in it; give a range")
        self.sign, self.units = problem.sense.sign, term(problem.capacity)
        self.worst = self.sense.worst_first(*span)[0] if self.trades else term(0)
        self.low, self.high = map(self.margin, self.sense.worst_first(*span))
        self.floor = self.margin(self.sense.worst_first(*promised)[0]) if promised else None
        """The optimum takes nothing below this margin."""
        if promised and self.trades:
            self.high = self.margin(self.sense.worst_first(*promised)[1])
        self.is_whole = bool(problem.packs_whole_items)
        most = HEAVIEST if statement.setting.small_items else heaviest(statement.setting)
        self.stride = term(1 if most is None else most) if self.is_whole else term(0)
        """A whole item may end this far from its level."""

    def margin(self, value: Term) -> Term:
        return value - self.worst if self.sign > 0 else self.worst - value

    def value(self, margin: Term) -> Term:
        return self.worst + margin if self.sign > 0 else self.worst - margin

    def is_needed(self, margin: Term) -> Formula:
        return all_of() if self.floor is None else margin >= self.floor

    def is_left(self, levels: Levels) -> Formula:
        """Says that the optimum may gain on this item."""
        return all_of() if self.trades else self.is_needed(VALUE) & (self.part.amount < levels.share * WEIGHT)

    def demands(self, levels: Levels, fill: Term, stride: Term) -> dict[str, Formula]:
        """Returns what a step must do, keyed by what it would mean if it did not."""
        margin, taken = self.margin(VALUE), counted(self.part)
        level, later = levels.at(margin)[0], fill + taken
        return {
            "it takes a negative amount": (self.part.amount >= 0) & (margin >= 0),
            "it takes an item beyond the level that was read": implies(taken > 0, later <= level + stride),
            "it stops short of the level that was read": implies(
                self.is_left(levels), ascending(self.low, margin, self.high), level <= later + stride
            ),
        }

    def outcome(self, margin: Term, paid: Term, stride: Term) -> tuple[Term, Term]:
        """Returns the result and the optimum if the values rise to this margin, and then are the worst."""
        if self.trades:
            return self.units * self.worst + self.sign * paid, self.units * self.value(margin)
        return paid - 2 * stride * margin, margin

    def is_within(self, ratio: Term, result: Term, optimum: Term) -> Formula:
        numerator, denominator = self.sense.ratio_of(result, optimum)
        return numerator <= ratio * denominator
