"""Pure library functions, which read only their arguments and change nothing. On plain data they are run."""

import sys
import warnings
from configparser import SectionProxy
from contextlib import nullcontext
from functools import lru_cache
from typing import Any

from ....symbolic.models import REAL
from ..data.columns import Either
from ..data.numbers import Boxed, Number, Rounded, form_of, is_constant, is_whole
from ..data.paths import NO_NUMPY, NO_NUMPY_INTEGERS, UnmodelledError, current
from ..data.rows import Row
from ..data.shared import DTYPES
from ..data.utilities import is_value
from ..language.expressions import Expressions, table
from .kinds import dtype_named

_OF_ARRAYS = (
    "all any argmax argmin argsort clip copy cumprod cumsum dot max mean min nonzero prod ravel repeat "
    "reshape round searchsorted squeeze std sum take var"
)
PURE = {
    "builtins.int": "bit_length",
    "builtins.str": (
        "capitalize casefold center count find index isdigit ljust lstrip partition removeprefix "
        "removesuffix replace rjust rpartition rsplit rstrip split splitlines title zfill"
    ),
    "datetime": "date datetime time timedelta timezone",
    "datetime.date": "fromisoformat",
    "datetime.datetime": "combine fromisoformat strptime",
    "fractions.Fraction": "as_integer_ratio limit_denominator",
    "json": "loads",
    "logging": "getLevelName",
    "numpy": (
        f"{_OF_ARRAYS} allclose amax amin append arange argwhere around array array_equal array_split "
        "asarray atleast_1d average bincount column_stack concatenate convolve count_nonzero delete diag "
        "diff digitize ediff1d eye finfo flatnonzero flip full full_like geomspace gradient histogram "
        "hstack imag inner insert int64 interp isclose isin linspace logspace median ndim ones "
        "ones_like outer pad percentile polyder polyfit polyint polyval ptp quantile real real_if_close "
        "roll roots select shape size sort split stack tile trapezoid tri tril triu "
        "unique vstack where zeros zeros_like"
    ),
    "numpy.linalg": "det inv lstsq norm solve",
    "numpy.ndarray": f"{_OF_ARRAYS} flatten item",
    "numpy.polynomial.polynomial": "polyder polyfit polyint polyroots polyval",
    "numpy.ufunc": "accumulate outer reduce",
    "os": "getenv",
    "os.path": "basename dirname join splitext",
    "pathlib": "Path PurePath",
    "re": "compile findall fullmatch match search split sub",
    "scipy.integrate": "cumulative_trapezoid simpson trapezoid",
    "scipy.special": "comb factorial lambertw logsumexp perm softmax zeta",
    "scipy.stats": "gmean hmean",
    "scipy.stats.rv_continuous": "cdf isf pdf ppf sf",
    "statistics": (
        "fmean geometric_mean harmonic_mean mean median median_high median_low pstdev pvariance quantiles "
        "stdev variance"
    ),
    "textwrap": "dedent",
    "tomllib": "loads",
}
"""The names in each module or class. All the functions of `math`, and all ufuncs, are pure too."""
_BY_VALUE = ("numpy.", "scipy.", "builtins.str.", "statistics.fmean", "statistics.geometric_mean")
"""These treat numpy's integers as they do Python's."""


@lru_cache(maxsize=4)
def _pure_names(_modules_loaded: int) -> frozenset[str]:
    names = [f"{home}.{name}" for home, listed in PURE.items() for name in listed.split()]
    names += [f"math.{name}" for name in REAL if not name.startswith("_")]
    for home in ("numpy", "scipy.special"):
        parts = vars(sys.modules[home]) if home in sys.modules else {}
        names += [f"{home}.{name}" for name, part in parts.items() if is_ufunc(part)]
    return frozenset(names)


def pure_names() -> frozenset[str]:
    return _pure_names(len(sys.modules))


def is_ufunc(thing: Any) -> bool:
    """One that `frompyfunc` made would run the user's code, and has no name of this form."""
    return type(thing) is getattr(sys.modules.get("numpy"), "ufunc", None) and thing.__name__.isidentifier()


def is_distribution(thing: Any) -> bool:
    """Tells whether it is one of the continuous distributions that scipy comes with."""
    if not (stats := sys.modules.get("scipy.stats")) or not isinstance(thing, base := stats.rv_continuous):
        return False
    names = PURE["scipy.stats.rv_continuous"].split()
    is_usual = all(getattr(type(thing), name) is getattr(base, name) for name in names)
    return is_usual and getattr(stats, thing.name, None) is thing


def is_data(thing: Any) -> bool:
    """Tells whether the real thing can be made from it."""
    if isinstance(thing, Row):
        is_sure = not (thing.grows or thing.is_queue or thing.dtype is Either)
        return is_sure and all(map(is_data, thing.entries()))
    if isinstance(thing, tuple):
        return all(map(is_data, thing))
    if isinstance(thing, Number):
        return thing.form.constant is not None and (thing.floating or thing.whole)
    if thing is None or is_constant(thing) or isinstance(thing, float | complex | str | range):
        return True
    return is_value(thing) or bool(dtype_named(thing)) or is_ufunc(thing) or is_distribution(thing)


def computed(run: Expressions, name: str, function: Any, /, *arguments: Any, **keywords: Any) -> Any:
    """Returns what the real function gives for this data. It is a fault if that raises or warns."""
    if "where" in keywords or any(type(x) is str and x == "empty" for x in (*arguments, *keywords.values())):
        raise UnmodelledError(f"asks {name} to leave some entries unset")
    if "order" in keywords:
        raise UnmodelledError(f"gives {name} an order, although how an array lies in memory is not followed")
    call, numpy = _Call(run, name), sys.modules.get("numpy")
    given, named = call.real(arguments), {key: call.real(part) for key, part in keywords.items()}
    strict = numpy.errstate(divide="raise", over="raise", invalid="raise") if numpy else nullcontext()
    try:
        with warnings.catch_warnings(action="error"), strict:
            result = function(*given, **named)
    except Exception as error:
        raise UnmodelledError(f"calls {name}, which fails on these constants ({error!r:.80})") from None
    return call.taken_in(result)


def _read_only(entries: Any, dtype: type) -> Any:
    """Returns an array on which any call that would change it fails."""
    array = sys.modules["numpy"].array(entries, dtype)
    array.flags.writeable = False
    return array


class _Call:
    """Turns the arguments of one call into real things, and its result into the interpreter's."""

    def __init__(self, run: Expressions, name: str) -> None:
        self._run, self._name = run, name
        self._rows: list[tuple[Row, Any]] = []
        """Each list and array of the call, with the real one."""
        self._exact: dict[float, Rounded] = {}

    def real(self, thing: Any) -> Any:
        if isinstance(thing, Row):
            return self._real_row(thing)
        if isinstance(thing, tuple):
            return tuple.__new__(type(thing), map(self.real, thing))
        if isinstance(thing, Rounded):
            self._exact[thing] = thing
            return float(thing)
        if is_whole(thing):
            self._note_integer(thing)
        if isinstance(thing, Number):
            number = (int if thing.whole else float)(thing.form.offset)
            return _read_only(number, type(number)) if isinstance(thing, Boxed) else number
        return thing

    def _real_row(self, row: Row) -> Any:
        for own, made in self._rows:
            if own is row:
                return made
        made = [self.real(entry) for entry in row.entries()]
        made = _read_only(made, row.dtype) if row.dtype else made
        self._rows.append((row, made))
        return made

    def _note_integer(self, number: Any) -> None:
        is_exact = self._name.startswith("math.") and not self._name.endswith("prod")
        if isinstance(number, bool) and not self._name.startswith(("numpy.", "scipy.")):
            current.get().assume(NO_NUMPY, f"gives {self._name} what may be numpy's flags")
        elif not (is_exact or self._name.startswith(_BY_VALUE)):
            current.get().assume(NO_NUMPY_INTEGERS, f"gives {self._name} what may be numpy's integers")

    def taken_in(self, real: Any) -> Any:
        kind = type(real)
        for row, made in self._rows:
            if made is real:
                return row
        if is_value(real) or kind is SectionProxy or (real is None and not self._name.startswith(_BY_VALUE)):
            return real
        if kind is dict:
            return table((key, self.taken_in(part)) for key, part in real.items())
        if kind in (tuple, list):
            return (tuple if kind is tuple else Row)(map(self.taken_in, real))
        if kind.__module__ == "numpy" and kind.__name__ == "ndarray":
            return self._array(real)
        if kind.__module__ == "numpy" and kind.__name__ in ("complex128", "finfo"):
            return real
        if kind.__module__ == "numpy" and kind.__name__ in DTYPES:
            real = self._run.shared.copy(real)
        elif kind.__module__ == "numpy" or not (is_constant(real) or kind in (float, str)):
            raise UnmodelledError(f"gets a {kind.__name__} from {self._name}, which is not modelled")
        return self._exactly(self._run.shared.copy(real))

    def _exactly(self, number: Any) -> Any:
        """A float that comes back as it went in stands for the same rational number."""
        return self._exact.get(number, number) if type(number) is float and number else number

    def _array(self, real: Any) -> Any:
        overlaps = sys.modules["numpy"].may_share_memory
        sharing = [row for row, made in self._rows if row.dtype and overlaps(made, real)]
        for row in sharing:
            row.is_view = True
        if real.ndim == 0 and real.dtype == float:
            return Boxed(form_of(float(real)), floating=True)
        if isinstance(array := self._run.shared.copy(real.copy()), Row):
            array = Row(map(self._exactly, array.entries()), array.dtype)
            array.is_view = bool(sharing) or not real.flags.writeable
            self._rows.append((array, real))
        return array
