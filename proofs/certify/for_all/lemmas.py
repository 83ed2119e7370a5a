"""The lemmas behind a rule with levels, each for any numbers.

Let Z(m) be the level at the margin m, and A(m) the integral of the margin over the level. What the rule has
gained at the fill z is at least A(r) + r (z - Z(r)), for every margin r. That is its invariant.
"""

from typing import NamedTuple

from okpverify.problems.problem import Sense

from ...kernel.statements import OPTIMUM
from ...kernel.terms import Formula, Term, all_of, ascending, implies, where
from ...tactics.proof import Proof, lemma, reals
from .plan import Ramp, Shape

LOW, HIGH = reals("low_margin high_margin")
m, x, z, gain, cap, stride, c, share, profit = reals("m x z gain cap stride c share profit")


class Place(NamedTuple):
    """A margin, with the level there and the integral up to it."""

    margin: Term
    level: Term
    paid: Term

    def named(self, name: str) -> dict[str, Term]:
        return {f"{name}.{field}": part for field, part in zip(self._fields, self, strict=True)}


def _any_place(name: str) -> Place:
    return Place(*reals(" ".join(f"{name}.{field}" for field in Place._fields)))


ITEM, OTHER = _any_place("item"), _any_place("other")


def rises(low: Place, high: Place) -> Formula:
    added = high.paid - low.paid <= high.margin * (high.level - low.level)
    return all_of(low.level <= high.level, added, high.paid <= high.margin * high.level)


def is_paid(place: Place, gain: Term, fill: Term, stride: Term) -> Formula:
    return gain >= place.paid + place.margin * (fill - stride - place.level)


@lemma
def a_ramp_rises(proof: Proof, shape: Shape) -> None:
    ramp = Ramp(shape, *reals("start end size shift"))
    proof.assume(ramp.is_well_shaped, ascending(0, LOW, HIGH))
    if shape.endswith("log"):
        reached = [where(end < ramp.start, ramp.start, end.minimum(ramp.end)) for end in (LOW, HIGH)]
        first, second, last = (ramp.sign * (end + ramp.shift) for end in (ramp.start, *reached))
        proof.logarithms([first, last], [second, last])
    proof.have("and is convex", rises(Place(LOW, *ramp.at(LOW)), Place(HIGH, *ramp.at(HIGH))))


@lemma
def ramps_add_up(proof: Proof) -> None:
    places = [
        Place(margin, *_any_place(name)[1:]) for name, margin in zip("abcd", (LOW, HIGH) * 2, strict=True)
    ]
    proof.assume(rises(*places[:2]), rises(*places[2:]))
    sums = (Place(a.margin, a.level + b.level, a.paid + b.paid) for a, b in (places[::2], places[1::2]))
    proof.have("to a convex whole", rises(*sums))


@lemma
def nothing_is_owed_at_first(proof: Proof) -> None:
    given = all_of(OTHER.margin >= 0, stride >= 0, OTHER.paid <= OTHER.margin * OTHER.level)
    proof.have("at any margin", implies(given, is_paid(OTHER, 0 * x, 0 * x, stride)))


@lemma
def an_item_pays_its_way(proof: Proof) -> None:
    given = all_of(
        ascending(0, OTHER.margin, cap),
        is_paid(OTHER, gain, z, stride),
        implies(ITEM.margin <= cap, is_paid(ITEM, gain, z, stride)),
        implies(ITEM.margin <= OTHER.margin, rises(ITEM, OTHER)),
        x >= 0,
        implies(x > 0, z + x <= ITEM.level + stride),
    )
    later = is_paid(OTHER, gain + x * ITEM.margin.minimum(cap), z + x, stride)
    proof.have("at any margin", implies(given, later))


@lemma
def an_item_pays_for_its_excess(proof: Proof) -> None:
    """Its last conclusion is for as long as nothing has been left."""
    weight, amount, beyond, above = reals("w amount beyond above")
    known = all_of(ascending(0, x, amount), m > 0, cap >= 0, weight > 0, share > 0)
    more = where(m > cap, weight * (m - cap), 0)
    is_taken, earned = amount >= share * weight, profit + m * amount
    excess = implies(
        all_of(known, implies(m > cap, is_taken), share * beyond <= profit - gain),
        share * (beyond + more) <= earned - (gain + x * m.minimum(cap)),
    )
    offered = implies(
        all_of(known, implies(m >= cap, is_taken), share * (beyond + cap * above) <= profit),
        share * ((beyond + more) + cap * (above + where(m >= cap, weight, 0))) <= earned,
    )
    shown = [proof.have(name, goal, by=[]) for name, goal in (("above", excess), ("in all", offered))]
    proof.have("both", excess, offered, by=shown)


@lemma
def the_profit_covers_the_optimum(proof: Proof) -> None:
    beyond, rest, above, packed = reals("beyond rest above packed")
    ratio, goal = all_of(share > 0, c * share >= 1), (OPTIMUM <= c * profit) & (profit >= 0)
    margin, level, paid = OTHER
    covered = all_of(margin >= 0, is_paid(OTHER, gain, z, stride), level <= z + stride)
    covered &= margin <= c * (paid - 2 * stride * margin)
    some = all_of(margin >= 0, margin <= c * gain, beyond >= 0, OPTIMUM <= margin + beyond)
    none = all_of(rest >= 0, m >= 0, ascending(0, packed, above), OPTIMUM <= rest + m * packed)
    claims = {
        "the highest value left": implies(ratio & covered, margin <= c * gain),
        "with its excess": implies(all_of(ratio, some, share * beyond <= profit - gain), goal),
        "if nothing was left": implies(all_of(ratio, none, share * (rest + m * above) <= profit), goal),
    }
    shown = [proof.have(name, claim, by=[]) for name, claim in claims.items()]
    proof.have("in either case", *claims.values(), by=shown)


@lemma
def the_last_price_is_covered(proof: Proof, sense: Sense) -> None:
    """The rest is traded at the last price, whatever the code does there."""
    units, worst, value, rest = reals("units worst price rest")
    sign, gained = sense.sign, gain + m * (units - z)
    result = (profit + value * x) + value * rest
    same = all_of(gain == sign * (profit - worst * z), m == sign * (value - worst), rest == units - (z + x))
    now = all_of(m >= 0, is_paid(ITEM._replace(margin=m), gain, z, 0 * x), ITEM.level <= units)
    before = all_of(m >= 0, z <= units, OTHER.margin >= 0, is_paid(OTHER, gain, z, 0 * x), OTHER.level <= z)
    claims = {
        "the result": implies(same, result == units * worst + sign * gained),
        "at the best price so far": implies(now, ITEM.paid <= gained),
        "after the best price": implies(before, OTHER.paid <= gained),
    }
    shown = [proof.have(name, claim, by=[]) for name, claim in claims.items()]
    proof.have("in either case", *claims.values(), by=shown)


@lemma
def a_better_result_will_do(proof: Proof, sense: Sense) -> None:
    result, best, secured = reals("result best secured")
    (a, b), (top, bottom) = sense.ratio_of(secured, best), sense.ratio_of(result, OPTIMUM)
    given = all_of(a <= c * b, c > 0, OPTIMUM == best, sense.sign * secured <= sense.sign * result)
    proof.have("for the same ratio", implies(given, top <= c * bottom))
