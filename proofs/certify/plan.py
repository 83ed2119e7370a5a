"""What inference proposes, and the argument then checks. A wrong plan costs a proof, and never soundness."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from okpverify.evidence.records.certify import SavedPart, SavedPlan

from ..kernel.terms import Formula, Term, term, where
from .step import Table


class Piece(NamedTuple):
    """From the fill `start` on, the threshold is base + size rate exp(rate d), at a distance d further on.

    If `rate` is None it is base + 2 size d. `paid` is at most the threshold's integral up to `start`.
    """

    start: Term
    paid: Term
    base: Term
    size: Term
    rate: Term | None

    def price(self, fill: Term) -> Term:
        distance = fill - self.start
        if self.rate is None:
            return self.base + 2 * self.size * distance
        return self.base + self.size * self.rate * (self.rate * distance).exp()

    def integral(self, fill: Term) -> Term:
        distance = fill - self.start
        if self.rate is None:
            return self.paid + self.base * distance + self.size * (distance * distance)
        return self.paid + self.base * distance + self.size * ((self.rate * distance).exp() - 1)

    @property
    def first_price(self) -> Term:
        return self.base if self.rate is None else self.base + self.size * self.rate

    def tangent(self, fill: Term) -> Term:
        """Returns the tangent at its start. The whole integral lies above this line."""
        return self.paid + self.first_price * (fill - self.start)


@dataclass(frozen=True)
class Ladder:
    """A share of each amount that follows a threshold, and earns at least the optimum over `ratio`."""

    amount: Term
    band: Formula | None
    """The values that count towards its fill, if not all do: the prediction, to the code's own tolerance."""
    ratio: Term
    pieces: tuple[Piece, ...]
    """The last only marks the end."""
    stride: Term | None = None
    """The greatest weight, if the pieces count on an item being held to the threshold at its start."""
    own: Term | None = None
    """The part of the amount that counts towards its fill, if another budget pays for the rest."""
    top_up: Term | None = None
    """The share of each item above the band that counts as taken, if it may stop when all but full."""


@dataclass(frozen=True)
class Pace:
    """A share of each amount that keeps pace with the optimum, under a correct point prediction.

    Its ratio is `ratio`, and if it `grows` that times 1 + min(1, omega).
    """

    amount: Term
    ratio: Term
    grows: bool

    def ratio_at(self, capped_omega: Term) -> Term:
        return self.ratio * (1 + capped_omega) if self.grows else self.ratio


@dataclass(frozen=True)
class Markup:
    """It takes all of an item, unless the value is at most `markup` times the profit."""

    amount: Term
    ratio: Term
    markup: Term


class Band(NamedTuple):
    """The values that meet this formula all lie from `low` to `high`."""

    values: Formula
    low: Fraction
    high: Fraction


@dataclass(frozen=True)
class Ledger:
    """A share of each amount that treats the values in a band alike, such as one with a budget for each."""

    amount: Term
    ratio: Term
    rate: Term
    """An amount serves for this many times its weight. The rest of the item is missed."""
    bands: tuple[Band, ...]
    flows: tuple[Term, ...]
    """Each is what an item of one band adds to one counter."""
    clauses: tuple[Formula, ...]
    """They are linear in the code's counters, the accounts of the bands, and the sums of the flows."""

    @property
    def legend(self) -> str:
        """Says what the names in the clauses stand for."""
        ends = (dict.fromkeys(f"{float(end):.7g}" for end in band[1:]) for band in self.bands)
        bands = ", ".join(f"band {at} is {' to '.join(own)}" for at, own in enumerate(ends, 1))
        missed = f"an item's weight beyond {float(self.rate.node.label):.7g} times the amount is missed"
        flows = "; a flow is what one band has added to one field" if self.flows else ""
        return f"({bands}; {missed}{flows})"


class Rung(NamedTuple):
    """At one count of units, every price that is left is worse than `leaves`, and none taken than `takes`."""

    leaves: Term
    takes: Term


@dataclass(frozen=True)
class Rungs:
    """Whole units that are traded one at a time, each at a price of its own."""

    amount: Term
    ratio: Term
    rungs: tuple[Rung, ...]
    """There is one for each count from 0 on. At the last, nothing is taken."""


class Line(NamedTuple):
    height: Term
    slope: Term


@dataclass(frozen=True)
class Drift:
    """Whole units that are traded one at a time, at a price that depends on those traded before."""

    amount: Term
    ratio: Term
    price: Term
    """It is the price that the code asks, as a term in its fields."""
    lines: tuple[Line, ...]
    """For each count, this function of that price bounds the harm that leaves room for the other units."""


@dataclass(frozen=True)
class Threat:
    """It trades until the price is `rate` times its result for a unit, were only the worst to follow."""

    amount: Term
    ratio: Term
    rate: Term
    worst: Term | None = None
    """The price that it fears: the range's worst, or 0. The earliest certificates do not say."""


@dataclass(frozen=True)
class Demand:
    """A trader whose invariant says outright that it keeps this ratio."""

    amount: Term
    ratio: Term


Part = Ladder | Pace | Ledger | Markup | Rungs | Drift | Threat | Demand


def band_of(part: Part) -> Formula | None:
    return part.band if isinstance(part, Ladder) else None


def counted(part: Part) -> Term:
    """Returns what an item adds to the part's fill."""
    if isinstance(part, Ladder) and part.own is not None:
        return part.own
    return part.amount if (band := band_of(part)) is None else where(band, part.amount, 0)


@dataclass(frozen=True)
class Plan:
    parts: tuple[Part, ...]
    """Their amounts add up to no more than the algorithm takes."""
    invariant: tuple[Formula, ...]
    upper: Fraction | None
    """The greatest ratio, unless the plan is only for feasibility, or for a bound in an open prediction."""
    for_bound: bool = False
    """Whether it shows the bound as a formula too, in omega or in an open prediction."""

    def to_json(self, table: Table) -> SavedPlan:
        def part(one: Part) -> SavedPart:
            shared: SavedPart = {"amount": table.add(one.amount), "ratio": table.add(one.ratio)}
            if isinstance(one, Pace):
                return shared | {"grows": one.grows}
            if isinstance(one, Markup):
                return shared | {"markup": table.add(one.markup)}
            if isinstance(one, Ledger):
                return shared | {
                    "rate": table.add(one.rate),
                    "bands": [
                        [table.add(x), table.add(term(a)), table.add(term(b))] for x, a, b in one.bands
                    ],
                    "flows": list(map(table.add, one.flows)),
                    "clauses": list(map(table.add, one.clauses)),
                }
            if isinstance(one, Threat):
                shared["rate"] = table.add(one.rate)
                return shared if one.worst is None else shared | {"worst": table.add(one.worst)}
            if isinstance(one, Demand):
                return shared | {"demanded": True}
            if isinstance(one, Rungs):
                return shared | {"rungs": [list(map(table.add, rung)) for rung in one.rungs]}
            if isinstance(one, Drift):
                lines = [list(map(table.add, line)) for line in one.lines]
                return shared | {"price": table.add(one.price), "lines": lines}
            pieces = [[None if x is None else table.add(x) for x in piece] for piece in one.pieces]
            band, stride = (None if x is None else table.add(x) for x in (one.band, one.stride))
            if one.own is not None:
                shared["own"] = table.add(one.own)
            if one.top_up is not None:
                shared["top_up"] = table.add(one.top_up)
            return shared | {"band": band, "pieces": pieces, "stride": stride}

        return {
            "parts": list(map(part, self.parts)),
            "invariant": list(map(table.add, self.invariant)),
            "upper": None if self.upper is None else str(self.upper),
            "for_bound": self.for_bound,
        }

    @staticmethod
    def of(saved: SavedPlan, table: Table) -> Plan:
        def part(one: SavedPart) -> Part:
            amount, ratio = table.term(one["amount"]), table.term(one["ratio"])
            if "markup" in one:
                return Markup(amount, ratio, table.term(one["markup"]))
            if "bands" in one:
                bands = tuple(
                    Band(table.formula(values), *(Fraction(table.term(x).node.label) for x in ends))
                    for values, *ends in one["bands"]
                )
                flows, clauses = map(table.term, one["flows"]), map(table.formula, one["clauses"])
                return Ledger(amount, ratio, table.term(one["rate"]), bands, tuple(flows), tuple(clauses))
            if "rate" in one:
                worst = table.term(one["worst"]) if "worst" in one else None
                return Threat(amount, ratio, table.term(one["rate"]), worst)
            if "demanded" in one:
                return Demand(amount, ratio)
            if "rungs" in one:
                return Rungs(amount, ratio, tuple(Rung._make(map(table.term, row)) for row in one["rungs"]))
            if "lines" in one:
                lines = tuple(Line._make(map(table.term, row)) for row in one["lines"])
                return Drift(amount, ratio, table.term(one["price"]), lines)
            if "pieces" not in one:
                return Pace(amount, ratio, bool(one["grows"]))
            pieces = (Piece._make(None if x is None else table.term(x) for x in row) for row in one["pieces"])
            band = None if one["band"] is None else table.formula(one["band"])
            stride = None if one["stride"] is None else table.term(one["stride"])
            own = table.term(one["own"]) if "own" in one else None
            top_up = table.term(one["top_up"]) if "top_up" in one else None
            return Ladder(amount, band, ratio, tuple(pieces), stride, own, top_up)

        upper = None if saved["upper"] is None else Fraction(saved["upper"])
        invariant = tuple(map(table.formula, saved["invariant"]))
        return Plan(tuple(map(part, saved["parts"])), invariant, upper, bool(saved["for_bound"]))
