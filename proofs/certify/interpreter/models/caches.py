"""A cache is invisible if its function takes and gives plain data, and reads nothing that changes."""

import functools
import math
from typing import Any

from ..data.numbers import Number, is_number
from ..data.paths import UnmodelledError
from ..data.unknowns import is_scalar
from ..data.values import Row
from ..language.expressions import Expressions

CACHE = type(functools.cache(abs))


def cached(run: Expressions, cache: Any, arguments: list[Any], keywords: dict[str, Any]) -> Any:
    name, given = getattr(cache, "__name__", "a function"), _leaves((*arguments, *keywords.values()))
    refusal = UnmodelledError(
        f"calls {name}, which is cached, and takes or gives more than numbers, words and tuples"
    )
    if not all(map(is_scalar, given)):
        raise refusal
    # An entry may date from other globals. For constants the real cache can be asked.
    is_filled, is_constant = cache.cache_info().currsize > 0, not any(isinstance(x, Number) for x in given)
    with run.shared.unchanging(name, is_filled=is_filled and not is_constant):
        result = run.call(run.shared.read(cache, name, cache.__wrapped__), *arguments, **keywords)
    for part in _leaves(result):
        if isinstance(part, Row) and part.dtype:
            part.is_view = True  # Later calls would give this very array.
        elif not is_scalar(part):
            raise refusal
    if is_filled and is_constant and not _agrees(result, cache(*arguments, **keywords)):
        raise UnmodelledError(f"calls {name}, whose cache holds what it would not give now")
    return result


def _leaves(thing: Any) -> list[Any]:
    return [leaf for part in thing for leaf in _leaves(part)] if isinstance(thing, tuple) else [thing]


def _agrees(mine: Any, real: Any) -> bool:
    if isinstance(mine, tuple | Row):
        parts = mine.entries() if isinstance(mine, Row) else mine
        is_alike = real.dtype == mine.dtype if isinstance(mine, Row) else type(real) is type(mine)
        return is_alike and len(parts) == len(real) and all(map(_agrees, parts, real))
    if isinstance(mine, Number):
        return mine.form.constant is not None and _agrees(float(mine.form.constant), real)
    if is_number(mine) and isinstance(mine, float):
        return math.isclose(mine, real, rel_tol=1e-14)
    return bool(mine == real)
