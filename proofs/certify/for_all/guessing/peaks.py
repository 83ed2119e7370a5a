"""Where the ratio is stationary within one piece of a level."""

from collections.abc import Iterator
from typing import NamedTuple

from ..algebra import Algebra, Quotient
from ..moments import Moment
from .levels import MARGIN, exponential

_ZERO = Quotient.of(0)
_LEAST_FOR_W = -0.367879


class Peak(NamedTuple):
    margin: Quotient
    ratio: Quotient
    """It is the optimum over the result."""
    offset: Quotient
    square: Quotient | None
    """On a linear piece, this is the square of the margin plus the offset."""


def peaks(algebra: Algebra, optimum: Quotient, result: Quotient, setting: Moment) -> Iterator[Peak]:
    """The optimum is linear in the margin. The result is quadratic, or linear in it and in a logarithm."""
    own = algebra.place(MARGIN.node)
    logs = [at for at in algebra.depending(result, lambda x: x is MARGIN.node) if at != own]
    if not (line := optimum.line(own)):
        return
    sizes, rise, offset = result.split({own, *logs}), line[0], line[1] / line[0]
    d0, d1 = sizes.get((), _ZERO), sizes.get(((own, 1),), _ZERO)
    if d2 := sizes.get(((own, 2),)):
        square = offset * offset + (d0 - d1 * offset) / d2
        for sign in (1, -1) if setting(algebra.term(square)) > 0 else ():
            margin = algebra.apply("exp", algebra.log(square) / 2) * sign - offset
            yield Peak(margin, rise / (d1 + d2 * margin * 2), offset, square)
    elif logs and (d2 := sizes.get(((logs[0], 1),))) and (inner := algebra.inside[logs[0]].line(own)):
        # With y = margin - pole, the result is d0 + d1 y + d2 ln|y|, and the optimum a multiple of y + u.
        pole, d2 = -inner[1] / inner[0], d2 * 2
        d0, u = d0 + d1 * pole + d2 * algebra.log(inner[0]), offset + pole
        for sign in 1, -1:
            size = exponential(algebra, (u * d1 - d0) / d2 + 1, setting) * sign
            if not u or setting(algebra.term(u / size)) > _LEAST_FOR_W:
                y = u / algebra.apply("W", u / size) if u else size
                yield Peak(y + pole, rise / (d1 + d2 / y), offset, None)
