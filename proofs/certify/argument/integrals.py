"""Lemmas on paying a threshold's integral, for any numbers."""

from ...kernel.knapsack import VALUE
from ...kernel.terms import Formula, Term, all_of, implies, real, term, where
from ...tactics.proof import Proof, lemma, reals
from ..plan import Piece

_z, _x, _paid, _price, _floor, _ratio, _f, _F = reals("z x paid price floor ratio f F")
_FIELDS = [f"piece.{name}" for name in Piece._fields]


def any_piece(is_exponential: bool) -> Piece:
    piece = Piece(*reals(" ".join(_FIELDS)))
    return piece if is_exponential else piece._replace(rate=None)


def numbers_of(piece: Piece) -> dict[str, Term]:
    """Returns what makes `any_piece` this one."""
    return {name: number for name, number in zip(_FIELDS, piece, strict=True) if number is not None}


def rises(piece: Piece) -> Formula:
    return all_of(piece.size >= 0, piece.rate is None or piece.rate > 0)


def counted_price(paid: Term, x: Term, floor: Term, ratio: Term) -> Term:
    """Returns the value, up to the floor or the ratio times what is paid afterwards."""
    return where(ratio * x < 1, VALUE.minimum((ratio * paid / (1 - ratio * x)).maximum(floor)), VALUE)


def is_counted(price: Term, paid: Term, x: Term, floor: Term, ratio: Term) -> Formula:
    level = ratio * (paid + x * price)
    capped = all_of(price >= floor, ratio * x < 1, price >= level)
    return all_of(price > 0, price <= VALUE, (price <= floor) | (price <= level), (price == VALUE) | capped)


@lemma
def the_counted_price(proof: Proof) -> None:
    given = all_of(_paid >= 0, _x >= 0, VALUE > 0, _floor > 0, _ratio > 0)
    price = counted_price(_paid, _x, _floor, _ratio)
    proof.have("it is as said", implies(given, is_counted(price, _paid, _x, _floor, _ratio), _x * price >= 0))


@lemma
def paying_the_threshold(proof: Proof) -> None:
    """If paying the threshold f for x would reach F, and the value does, so does the counted price."""
    capped = all_of(_price >= _floor, _ratio * _x < 1, _price >= _ratio * (_paid + _x * _price))
    in_full = (_price == VALUE) & (implies(_x > 0, VALUE >= _f) | (_F <= _paid + _x * VALUE))
    enough = in_full | (capped & ((_f <= _floor) | (_f <= _ratio * _F)))
    given = all_of(_x >= 0, _ratio > 0, _F <= _paid + _x * _f, enough)
    now = _paid + _x * _price
    proof.have("the counted price does too", implies(given, _F <= now, _ratio * _F <= _ratio * now))


@lemma
def climbing_a_piece(proof: Proof, is_exponential: bool) -> None:
    piece, later = any_piece(is_exponential), _z + _x
    rising = all_of(rises(piece), _x >= 0, later >= piece.start)
    if piece.rate is not None:
        now, then = ((piece.rate * (fill - piece.start)).exp() for fill in (_z, later))
        proof.logarithms([now, then], [term(1), then])
        slopes = then - now <= then * piece.rate * _x, then - 1 <= then * piece.rate * (later - piece.start)
        proof.facts = [proof.have("the exponential is convex", implies(rising, *slopes, then >= 1))]
    under = implies(_z >= piece.start, piece.integral(_z) <= _paid) & (piece.tangent(_z) <= _paid)
    reached = piece.integral(later) <= _paid + _x * piece.price(later)
    proof.have("the integral is convex", implies(rising & under, reached))


@lemma
def striding_along_a_piece(proof: Proof, is_exponential: bool) -> None:
    """A value that would pay for a whole stride pays for any part of it."""
    piece, later, stride = any_piece(is_exponential), _z + _x, real("stride")
    F, f, further = piece.integral(later), piece.price(later), piece.integral(_z + stride)
    if piece.rate is not None:
        then, last = ((piece.rate * (fill - piece.start)).exp() for fill in (later, _z + stride))
        proof.logarithms([then, last])
        proof.facts = [
            proof.have("the exponential is convex", last - then >= then * piece.rate * (stride - _x))
        ]
    proof.facts = [
        proof.have("the integral is convex", implies(rises(piece), F + (stride - _x) * f <= further))
    ]
    given = all_of(rises(piece), _x > 0, _x <= stride, F <= _paid + _x * f, further <= _paid + stride * VALUE)
    hiding = [F, f, further]
    proof.have("so the part is paid for", implies(given, F <= _paid + _x * VALUE), hiding=hiding)


@lemma
def a_stride_on_a_line(proof: Proof) -> None:
    """This is a difference of squares, which linear arithmetic would not see."""
    piece, stride = any_piece(False), real("stride")
    rise = stride * (piece.price(_z) + piece.size * stride)
    proof.have("it costs the price at its middle", piece.integral(_z + stride) == piece.integral(_z) + rise)
