"""The one way to a model. It checks a call against the table, and only then runs the entry's meaning."""

import sys
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

from ..data.columns import Column
from ..data.numbers import check_width, is_whole
from ..data.paths import NO_FRACTIONS, NO_NUMPY, NO_NUMPY_INTEGERS, UnmodelledError, current
from ..data.rows import per_item
from ..data.unknowns import UNSET, Unknown
from ..language.descriptions import shown
from ..language.expressions import Expressions
from ..language.lazy import finish, made_lazily, use_up
from ..language.operations import Cursor
from . import TABLE
from .computations import computed, is_data, is_ufunc, pure_names
from .entry import Binding, Entry, Style, binding
from .kinds import KINDS
from .originals import identity, is_original, real_function

_HARMLESS = ("len", "sum", "round", "float", "int", "min", "max", "mean", "median", "std", "print", "zip")
"""The models of these names change nothing by themselves."""
_PLAIN = (Style.PLAIN, Style.SHOWING)
_OF_ONE_ITEM = ("len", "any", "argmax")
"""These need to know nothing of the items that the loop did not stop at."""
_OF_NUMBERS = ("min", "max", "mean")
"""These need only know that those items' entries are numbers."""
_TO_THE_END = ("list", "tuple", "set", "dict", "sum", "fsum", "min", "max", "sorted", "fmean", "fromiter")
"""These run an iterator to its end, and run none of the user's code meanwhile."""
_IN_STEP = ("iter", "enumerate", "map", "tqdm", "starmap", "filter")
"""These give an iterator that ends only when its source has."""
_WITH_OUT = ("numpy.clip", "numpy.ufunc.accumulate")
"""Like a ufunc, these can store their result in an array that they are given."""


def _call(entries: list[Entry], run: Expressions, /, *arguments: Any, **keywords: Any) -> Any:
    name, given, refusal = entries[0].name, (*arguments, *keywords.values()), None
    if (word := name.rpartition(".")[2]) not in _HARMLESS:
        run.effects += 1
    if "out" in keywords and (is_ufunc(real_function(name)) or name in _WITH_OUT):
        out, where = keywords.pop("out"), UNSET if name in _WITH_OUT else keywords.pop("where", UNSET)
        run.fill_array(out, _call(entries, run, *arguments, **keywords), where)
        return out
    lone = per_item(given[0]) if len(given) == 1 else None
    if run.returned_early and word in _OF_NUMBERS and lone and lone.address:
        current.get().assume(lone.numbers_alone, "takes a statistic of what may be other than numbers")
    elif entries[0].style not in _PLAIN and word not in _OF_ONE_ITEM and any(map(per_item, given)):
        run.check_items_are_seen()
    # The sum of a list that began as zeros is followed, so each item's own path checks its entry.
    is_followed = word == "len" or (word == "sum" and lone and lone.is_blank and run.is_deciding)
    if not is_followed and any(map(per_item, given)):
        run.assume_finite()
        only_passes_on = all(entry.style in _PLAIN for entry in entries)
        for column in () if only_passes_on else filter(None, map(per_item, given)):
            column.assume_numbers()
    for entry in entries:
        if bound := binding(entry, len(arguments), tuple(keywords)):
            if entry.style is Style.ELEMENTWISE:
                each = partial(_on_entries, entry, run, bound)
                return _in_numpy(name, partial(run.broadcast, each, *given, name=word))
            if not (refusal := _refusal(name, bound, given)):
                apply = partial(_apply, entry, run, bound, given)
                found = _in_numpy(name, apply) if name.startswith(("numpy.", "scipy.")) else apply()
                if found is not NotImplemented:  # A model may leave the call to a later entry.
                    return found
    named = f" and the keywords {', '.join(keywords)}" if keywords else ""
    shape = f"calls {_shown(name)} with {len(arguments)} arguments{named}, which is not modelled"
    raise UnmodelledError(refusal or shape)


def _refusal(name: str, bound: Binding, given: tuple[Any, ...]) -> str | None:
    for parameter, part in zip(bound.parameters, given, strict=True):
        if not any(KINDS[word].holds(part) for word in parameter.annotation):
            if isinstance(part, Unknown):
                return part.why  # Why a value is not followed says more than its kind does.
            kinds = " or ".join(parameter.annotation)
            return f"calls {_shown(name)}, which is modelled only where `{parameter.name}` is: {kinds}"
    return None


def _apply(entry: Entry, run: Expressions, bound: Binding, given: tuple[Any, ...]) -> Any:
    arguments = [given[at] for at in bound.positional]
    keywords = {name: given[at] for name, at in bound.named.items()}
    if entry.style is Style.SHOWING:
        arguments = [shown(run, part) for part in arguments]
    if entry.style in (*_PLAIN, Style.ELEMENTWISE):
        return entry.meaning(*arguments, **keywords)
    if entry.style is Style.REAL:
        return entry.meaning(run, real_function(entry.name), *arguments, **keywords)
    word = entry.name.rpartition(".")[2]
    for part in given:
        use_up(run, part)
    if word in _TO_THE_END and "key" not in keywords and arguments and isinstance(arguments[0], Column):
        finish(run, arguments[0].ends)
    meaning = partial(entry.meaning, run, *arguments, **keywords)
    return made_lazily(run, meaning, given, word in _IN_STEP) if entry.style is Style.LAZY else meaning()


def _on_entries(entry: Entry, run: Expressions, bound: Binding, *given: Any) -> Any:
    if refusal := _refusal(entry.name, bound, given):
        raise UnmodelledError(refusal)
    check_width(*given)
    return _apply(entry, run, bound, given)


def _in_numpy(name: str, apply: Callable[[], Any]) -> Any:
    """Notes that numpy's own types of number are about from here on."""
    path = current.get()
    path.denied.add(NO_NUMPY)
    path.assume(NO_FRACTIONS, f"gives {name} a number that may be a Fraction")
    if is_whole(result := apply()) and type(result) is not bool:
        path.denied.add(NO_NUMPY_INTEGERS)
    return result


def _shown(name: str) -> str:
    return name.removeprefix("builtins.")


@lru_cache(maxsize=4)
def _names(_modules_loaded: int) -> dict[Any, tuple[str, Any]]:
    """Each function is kept beside its name, so that its id is not used again."""
    found = ((name, real_function(name)) for name in (*pure_names(), *MODELS))
    return {identity(real): (name, real) for name, real in found if is_original(real, name)}


def name_of(function: Any) -> str:
    """Finds it by the function's identity, so that it does not matter how that was imported."""
    return _names(len(sys.modules)).get(identity(function), ("", None))[0]


def model_of(function: Any) -> Callable[..., Any] | None:
    return MODELS.get(name_of(function))


def call_named(name: str, run: Expressions, /, *arguments: Any, **keywords: Any) -> Any:
    """Where the table has no answer, a pure function is really run, if it is given plain data."""
    if (real := real_function(name)) is not None and not is_original(real, name):
        raise UnmodelledError(f"calls {_shown(name)}, in whose place another function has been put")
    try:
        if name in MODELS:
            return MODELS[name](run, *arguments, **keywords)
        if name.startswith("statistics.") and arguments and isinstance(arguments[0], Cursor):
            arguments = (tuple(run.iterate(arguments[0])), *arguments[1:])  # Each of these uses it up.
        raise UnmodelledError(f"calls {_shown(name)}, which is modelled only on constants")
    except UnmodelledError:
        if name not in pure_names() or not is_data((*arguments, *keywords.values())):
            raise
    apply = partial(computed, run, name, real, *arguments, **keywords)
    return _in_numpy(name, apply) if name.startswith(("numpy.", "scipy.")) else apply()


def _gated() -> dict[str, Callable[..., Any]]:
    grouped: dict[str, list[Entry]] = {}
    for entry in TABLE:
        grouped.setdefault(entry.name, []).append(entry)
    return {name: partial(_call, entries) for name, entries in grouped.items()}


MODELS = _gated()
"""Each modelled function by its name. They take the interpreter first."""
