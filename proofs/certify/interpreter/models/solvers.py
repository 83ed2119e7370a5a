"""scipy's bracketing solvers, where the function or the bracket depends on the present item.

The answer is any point of the bracket that is within the tolerance of the one change of sign. It is a fault
if the solver might run out of iterations. `bisect` halves the bracket in each of them. `brentq` promises no
such pace, and does run out on some smooth functions, so it is not followed.
"""

import sys
from dataclasses import dataclass
from functools import partial
from typing import Any

from ..data.errors import RaisedError
from ..data.forms import ZERO, comparison
from ..data.numbers import Number, form_of, of_type
from ..data.paths import UnmodelledError, current
from ..data.stretches import POINT, Stretch, within
from ..data.unknowns import known
from ..language.brackets import is_for_one_item, stretches_of, turning_point, watching
from ..language.expressions import Expressions
from .entry import Entry
from .kinds import KINDS

_LEAST_RTOL = 4 * sys.float_info.epsilon
_MOST_HALVINGS = 200
_MAY_STALL = "calls brentq for each item, and nothing shows that it converges within its maxiter"


@dataclass(frozen=True, eq=False)
class Solution:
    """What is followed of the result of `root_scalar`."""

    root: Any
    converged: bool = True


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
    if method == "brentq":
        raise UnmodelledError(_MAY_STALL)
    last = at(b)
    check()
    if not (xtol > 0 and _LEAST_RTOL <= rtol < 0.5 and maxiter > 0):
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
    spare = xtol * 2 ** min(maxiter, _MOST_HALVINGS) - (high - low)
    path.forbid(comparison(ZERO - spare.form), f"gives {method} too small a maxiter for its xtol", False)

    def side(stretch: Stretch) -> int:
        curve = stretch.resolved((at(Number(POINT)) * (1 if rises else -1)).form)
        return -1 if stretch.is_negative(curve) else int(stretch.is_negative(ZERO - curve))

    stretches = stretches_of(
        run, lambda choices, outer: Stretch(choices, outer, low.form, high.form), side, check
    )
    root = turning_point(stretches, [one.result for one in stretches])
    return Number(within(root, (xtol + rtol * abs(root)) * (1 / (1 - rtol)), low, high), floating=True)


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
