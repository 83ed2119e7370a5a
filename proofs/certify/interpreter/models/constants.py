"""Functions that depend on their arguments alone. On constants, the real ones are called."""

import sys
from typing import Any

from ..data.numbers import Boxed, Complex, Number, form_of, is_complex, is_whole, lambert
from ..data.paths import UnmodelledError
from ..data.rows import Row
from ..data.unknowns import UNSET, Unknown, is_scalar, known
from ..language.expressions import Expressions
from .entry import Entry, Style, entries
from .kinds import is_callable
from .solvers import Solution

_PARTS = {"RootResults": ("root", "converged", "flag"), "OptimizeResult": ("x", "fun", "success", "message")}


def _real(run: Expressions, thing: Any) -> Any:
    if isinstance(known(thing), Complex):
        raise UnmodelledError("gives a library a complex number that is no constant")
    if isinstance(thing, Number):
        if (fixed := thing.form.constant) is None:
            raise UnmodelledError("gives a solver a function that depends on the items or the state")
        if not (thing.floating or is_whole(thing)):
            raise UnmodelledError("gives a library a constant that may be an int or a float")
        return float(fixed) if thing.floating else int(fixed)
    if isinstance(thing, Row | tuple):
        listed = [_real(run, entry) for entry in run.iterate(thing)]
        if isinstance(thing, Row) and thing.dtype:
            return sys.modules["numpy"].array(listed)
        return tuple(listed) if isinstance(thing, tuple) else listed
    if is_callable(thing):
        return lambda *given: _real(run, run.call(thing, *(_copied(run, part) for part in given)))
    if not (is_scalar(thing) or is_complex(thing) or isinstance(thing, range)):
        raise UnmodelledError(f"gives a solver a function that returns a {type(thing).__name__}")
    return thing


def _copied(run: Expressions, real: Any) -> Any:
    if type(real).__name__ != "ndarray":
        return run.shared.copy(real)
    if real.ndim == 0 and real.dtype == float:
        return Boxed(form_of(float(real)), floating=True)
    return run.shared.copy(real.copy())


def part_of_solution(run: Expressions, solution: Any, name: str) -> Any:
    """Returns UNSET unless this is a known part of what one of scipy's solvers gives."""
    if (kind := type(solution)) is Solution:
        return vars(solution).get(name, UNSET)
    if not (kind.__module__.startswith("scipy.optimize.") and name in _PARTS.get(kind.__name__, ())):
        return UNSET
    found = run.shared.copy(getattr(solution, name))
    if isinstance(found, Row):
        found.is_view = True  # Nothing would see it change.
    return found


def _called(run: Expressions, function: Any, /, *arguments: Any, **keywords: Any) -> Any:
    given = {name: _real(run, part) for name, part in keywords.items()}
    return _copied(run, function(*(_real(run, part) for part in arguments), **given))


def _lambertw(run: Expressions, function: Any, z: Any, k: int = 0) -> Any:
    if not isinstance(z, Number) or z.form.constant is not None:
        return _called(run, function, z, k)
    if k:
        raise UnmodelledError("takes a branch of Lambert's W other than the principal one")
    return lambert(z)


def _real_part(run: Expressions, function: Any, val: Any) -> Any:
    return val.real if isinstance(val, Complex) else _called(run, function, val)


def _bounded(run: Expressions, function: Any, x: Any) -> Any:
    """These cannot fail on a finite number, so their results do no harm until they are used."""
    if isinstance(x, Number):
        return Unknown(f"uses math.{function.__name__}, which is not modelled", like=1.0)
    return function(x)


def _on_constants(module: str, names: str, accepts: str) -> list[Entry]:
    return [Entry(f"{module}.{name}", accepts, _called, Style.REAL) for name in names.split()]


_BRACKET = "f: function, a: constant, b: constant, args: constants = ..."
_STOPS = "*, xtol: constant = ..., rtol: constant = ..., maxiter: count = ..."
ENTRIES = [
    *entries("math.sin math.cos math.atan math.erf", "x: number, /", _bounded, Style.REAL),
    Entry("numpy.real", "val: constant | complex", _real_part, Style.REAL),
    Entry("scipy.special.lambertw", "z: number, k: count = ...", _lambertw, Style.REAL),
    *_on_constants("scipy.optimize", "brentq brenth bisect ridder toms748", f"{_BRACKET}, {_STOPS}"),
    *_on_constants(
        "scipy.optimize",
        "newton",
        "func: function, x0: constant, fprime: function = ..., *, args: constants = ..., "
        "tol: constant = ..., maxiter: count = ..., x1: constant = ...",
    ),
    *_on_constants(
        "scipy.optimize",
        "fsolve fixed_point",
        "func: function, x0: constant | constants, args: constants = ..., *, xtol: constant = ...",
    ),
    *_on_constants(
        "scipy.optimize",
        "root_scalar",
        "f: function, args: constants = ..., *, method: text = ..., bracket: constants = ..., "
        "fprime: function = ..., x0: constant = ..., x1: constant = ..., "
        "xtol: constant = ..., rtol: constant = ..., maxiter: count = ...",
    ),
    *_on_constants(
        "scipy.optimize",
        "root",
        "fun: function, x0: constant | constants, args: constants = ..., *, method: text = ..., "
        "tol: constant = ...",
    ),
    *_on_constants(
        "scipy.optimize",
        "minimize_scalar",
        "fun: function, *, bracket: constants = ..., bounds: constants = ..., args: constants = ..., "
        "method: text = ..., tol: constant = ...",
    ),
    *_on_constants(
        "scipy.integrate",
        "quad",
        "func: function, a: constant, b: constant, args: constants = ..., *, epsabs: constant = ..., "
        "epsrel: constant = ..., limit: count = ..., points: constants = ...",
    ),
]
