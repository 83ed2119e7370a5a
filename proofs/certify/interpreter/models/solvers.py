"""scipy's bracketing solvers, where the function or the bracket depends on the present item.

The answer is any point of the bracket that is within the tolerance of the one change of sign. It is a fault
if the solver might run out of iterations. `bisect` halves the bracket in each of them.

`brentq` halves it at least in every second one, if the slope of the function's inverse is convex in size.
For it accepts no step that is as long as half the step before last, and a secant that falls short of the root
is followed by a halving or by an inverse quadratic step. The error of that step has the sign of the inverse's
third derivative, so it passes the root. This holds for a line, an exponential, a logarithm and most powers,
and also if one of those levels off.
"""

import sys
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import combinations
from typing import Any, NamedTuple

from ..data.errors import RaisedError
from ..data.forms import ZERO, Form, comparison, constant
from ..data.numbers import Number, form_of, of_type
from ..data.paths import UnmodelledError, current
from ..data.stretches import POINT, Cut, Stretch, forbid_together, layer_of, moves, within
from ..data.unknowns import known
from ..language.brackets import is_for_one_item, stretches_of, turning_point, watching
from ..language.expressions import Expressions
from .entry import Entry
from .kinds import KINDS

_LEAST_RTOL = 4 * sys.float_info.epsilon
_MOST_HALVINGS = 200
_ROUNDING = Fraction(1, 10**14)
"""Two pieces join if they meet this close to the place where the code changes from one to the other."""
_MAY_STALL = "gives brentq a function on which it may run out of iterations, unlike scipy's bisect"


@dataclass(frozen=True, eq=False)
class Solution:
    """What is followed of the result of `root_scalar`."""

    root: Any
    converged: bool = True


class Piece(NamedTuple):
    side: int
    """It is -1 where the function has the sign of the lower end, and 1 where it has the other."""
    curve: Form
    is_mirrored: bool
    """Whether it is a power of something negative."""


def halvings(method: str, maxiter: int) -> int:
    """Returns how often the bracket is sure to be halved. `brentq` is left a few iterations to spare."""
    return min(_MOST_HALVINGS, maxiter if method == "bisect" else maxiter // 2 - 2)


def _root(
    method: str,
    run: Expressions,
    /,
    f: Any,
    a: Any,
    b: Any,
    args: Any = (),
    *,
    xtol: Any = 2e-12,
    rtol: Any = _LEAST_RTOL,
    maxiter: int = 100,
) -> Any:
    """Returns NotImplemented if the real solver can run, or if the call is not for one item."""
    if not is_for_one_item(run):
        return NotImplemented
    path, check = current.get(), watching(run, f, args)
    more = args if isinstance(known(args), tuple) else (args,)

    def at(point: Any) -> Number:
        return Number(form_of(run.call(f, of_type(point, floating=True), *more)))

    first = at(a)
    check()
    if all(map(KINDS["constant"].holds, (a, b, first))):
        return NotImplemented
    last = at(b)
    check()
    if not (xtol > 0 and _LEAST_RTOL <= rtol < 0.5 and halvings(method, maxiter) > 0):
        raise UnmodelledError(f"gives {method} an xtol, an rtol or a maxiter that it cannot work with")
    if not (rises := first < 0) and not first > 0:
        return of_type(a, floating=True)
    if not (last > 0 if rises else last < 0):
        if last < 0 if rises else last > 0:
            raise RaisedError(
                f"gives {method} a bracket at whose ends the function has the same sign", ValueError
            )
        return of_type(b, floating=True)
    low, high = Number(form_of(a)), Number(form_of(b))
    xtol, rtol = form_of(xtol).offset, form_of(rtol).offset
    path.forbid(comparison((high - low).form), f"gives {method} a bracket whose upper end comes first")
    spare = xtol * 2 ** halvings(method, maxiter) - (high - low)
    path.forbid(comparison(ZERO - spare.form), f"gives {method} too small a maxiter for its xtol", False)

    def piece(stretch: Stretch) -> Piece:
        curve = stretch.resolved((at(Number(POINT)) * (1 if rises else -1)).form)
        side = -1 if stretch.is_negative(curve) else int(stretch.is_negative(ZERO - curve))
        return Piece(side, curve, method == "brentq" and moves(curve) and _is_mirrored(stretch, curve))

    stretches = stretches_of(
        run, lambda choices, outer: Stretch(choices, outer, low.form, high.form), piece, check
    )
    for pair in combinations(stretches, 2) if method == "brentq" else ():
        for groups in _breaks(*pair):
            forbid_together(path, groups, _MAY_STALL)
    root = turning_point(stretches, [one.result.side for one in stretches])
    return Number(within(root, (xtol + rtol * abs(root)) * (1 / (1 - rtol)), low, high), floating=True)


def _is_mirrored(stretch: Stretch, curve: Form) -> bool:
    """Raises UnmodelledError unless the curve is one on which `brentq` is sure to keep its pace."""
    layer = layer_of(curve)
    if layer.op == "sum":
        return _is_mirrored(stretch, layer.inner)
    inner = layer_of(layer.inner)
    while inner.op == "sum":
        inner = layer_of(inner.inner)
    if inner.op != "var" or Fraction(1, 2) < layer.exponent < 1:
        raise UnmodelledError(_MAY_STALL)
    return layer.op == "^" and stretch.is_negative(layer.inner)


def _breaks(lower: Stretch, upper: Stretch) -> list[list[list[Cut]]]:
    """Returns the ways in which the two may fail to be parts of one unbroken curve, which may level off."""
    below, above = ([*one.ends, *one.limits] for one in (lower, upper))
    curved = [one for one in (lower, upper) if moves(one.result.curve)]
    gaps = (b.place - a.place for a in lower.limits for b in upper.limits if a.is_upper and not b.is_upper)
    if lower.result[1:] == upper.result[1:] or (not curved and any((x.constant or 0) > 0 for x in gaps)):
        return []
    if len(curved) != 1 or isinstance(
        met := curved[0].crossing(upper.result.curve - lower.result.curve), bool
    ):
        return [[below, above]]
    slack = constant(_ROUNDING * abs(met[0].offset))
    late, early = Cut(met[0] + slack, False, False), Cut(met[0] - slack, True, False)
    return [[[*below, late], above], [below, [*above, early]]]


def _root_scalar(
    run: Expressions, /, f: Any, args: Any = (), *, bracket: Any, method: str = "brentq", **stops: Any
) -> Any:
    if method not in ("brentq", "bisect") or isinstance(bracket, range):
        return NotImplemented
    a, b = run.iterate(bracket)
    root = _root(method, run, f, a, b, args, **stops)
    return root if root is NotImplemented else Solution(root)


_STOPS = "xtol: constant = ..., rtol: constant = ..., maxiter: count = ..."
_BRACKET = f"f: function, a: number, b: number, args: anything = ..., *, {_STOPS}"
ENTRIES = [
    *(Entry(f"scipy.optimize.{name}", _BRACKET, partial(_root, name)) for name in ("brentq", "bisect")),
    Entry(
        "scipy.optimize.root_scalar",
        f"f: function, args: anything = ..., *, bracket: sequence, method: text = ..., {_STOPS}",
        _root_scalar,
    ),
]
