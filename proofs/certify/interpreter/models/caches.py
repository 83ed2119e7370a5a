"""A cache is invisible if its function takes and gives plain data, and reads nothing that changes."""

import functools
import gc
import math
from typing import Any

from ..data.numbers import Boxed, Number, is_number
from ..data.paths import UnmodelledError, current
from ..data.rows import Row
from ..data.tables import key_type
from ..data.unknowns import is_scalar
from ..language.expressions import Expressions

CACHE = type(functools.cache(abs))


def cached(run: Expressions, cache: Any, arguments: list[Any], keywords: dict[str, Any]) -> Any:
    name, given = getattr(cache, "__name__", "a function"), _leaves((*arguments, *keywords.values()))
    refusal = UnmodelledError(
        f"calls {name}, which is cached, and takes or gives more than numbers, words and tuples"
    )
    if not all(is_scalar(part) and not isinstance(part, Boxed) for part in given):
        raise refusal
    if not any(part is cache.__wrapped__ for part in gc.get_referents(cache)):
        raise UnmodelledError(f"calls {name}, whose cache is wrapped to look like another function")
    # An entry may date from other globals. For constants the real cache can be asked.
    is_filled, is_constant = cache.cache_info().currsize > 0, not any(isinstance(x, Number) for x in given)
    with run.shared.unchanging(name, is_filled=is_filled and not is_constant):
        result = run.call(run.shared.read(cache, name, cache.__wrapped__), *arguments, **keywords)
    for part in _leaves(result):
        if isinstance(part, Row) and part.dtype:
            part.is_view = True  # Later calls would give this very array.
        elif not is_scalar(part):
            raise refusal
    _note_types(cache, given, _leaves(result), is_filled and not is_constant)
    if is_filled and is_constant and not _agrees(result, cache(*arguments, **keywords)):
        raise UnmodelledError(f"calls {name}, whose cache holds what it would not give now")
    return result


def _note_types(cache: Any, given: list[Any], results: list[Any], has_old_entries: bool) -> None:
    """A cache may answer for 1 with what it gave for 1.0. So where the result shows the type, all agree."""
    path, doing = current.get(), "gives a cached function numbers of several types, which it may confuse"
    shown = {x.dtype if isinstance(x, Row) else key_type(x) for x in results if _holds_numbers(x)}
    for at, argument in enumerate(given):
        for kind in (bool, int, float) if is_number(argument) else ():
            claim, is_of_kind = f"argument {at} of cache {id(cache)} is a {kind}", key_type(argument) is kind
            if is_of_kind and kind in shown:
                path.assume(claim, doing)
            if (has_old_entries and kind is not float) or (not is_of_kind and shown != {kind}):
                path.denied.add(claim)


def _holds_numbers(thing: Any) -> bool:
    return is_number(thing) or isinstance(thing, Row)


def _leaves(thing: Any) -> list[Any]:
    return [leaf for part in thing for leaf in _leaves(part)] if isinstance(thing, tuple) else [thing]


def _agrees(mine: Any, real: Any) -> bool:
    if isinstance(mine, tuple | Row):
        parts = mine.entries() if isinstance(mine, Row) else mine
        is_alike = real.dtype == mine.dtype if isinstance(mine, Row) else type(real) is type(mine)
        return is_alike and len(parts) == len(real) and all(map(_agrees, parts, real))
    real = real.item() if type(real).__module__ == "numpy" else real
    if key_type(mine) not in (Number, key_type(real)):
        return False
    if isinstance(mine, Number):
        return mine.form.constant is not None and math.isclose(mine.form.constant, real, rel_tol=1e-14)
    return math.isclose(mine, real, rel_tol=1e-14) if isinstance(mine, float) else bool(mine == real)
