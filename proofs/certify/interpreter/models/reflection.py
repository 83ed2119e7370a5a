"""Functions that ask what a thing is, or reach its attributes by name. Each takes the interpreter first."""

from collections import OrderedDict
from enum import Enum
from typing import Any

from ..data.numbers import Boxed, is_floating, is_number
from ..data.paths import NO_FRACTIONS, NO_NUMPY_INTEGERS, UnmodelledError, current
from ..data.rows import Row
from ..data.shared import NO_ORDERED_DICTS
from ..data.tables import Table
from ..data.unknowns import UNSET, known
from ..data.values import Instance
from ..language.expressions import Expressions
from .entry import Entry, Style
from .kinds import is_callable


def _isinstance(run: Expressions, thing: Any, kinds: Any) -> bool:
    if isinstance(thing, Instance) and isinstance(thing.kind, type):
        return issubclass(thing.kind, kinds)
    if thing is None or isinstance(thing, str | tuple | Enum):
        return isinstance(thing, kinds)
    if is_number(thing) and not isinstance(thing, bool | Boxed) and not _tells_numbers_apart(kinds):
        path = current.get()
        if is_floating(thing) or isinstance(1, kinds) == isinstance(1.0, kinds):
            path.assume(NO_FRACTIONS, "asks for the type of a number that may be a Fraction")
            if not is_floating(thing):
                path.assume(NO_NUMPY_INTEGERS, "asks for the type of an integer that may be numpy's")
            return isinstance(1.0, kinds)
    is_list = isinstance(thing, Row) and not (thing.dtype or thing.is_queue)
    if is_list or (isinstance(thing, Table) and not (thing.is_set or thing.is_tally)):
        if not is_list and issubclass(dict, kinds) != issubclass(OrderedDict, kinds):
            current.get().assume(NO_ORDERED_DICTS, "asks whether a dict is an OrderedDict")
        return issubclass(list if is_list else dict, kinds)
    raise UnmodelledError("asks for the type of something whose type is not modelled")


def _tells_numbers_apart(kinds: Any) -> bool:
    """Tells whether one of numpy's types of number is among them."""
    listed = kinds if isinstance(kinds, tuple) else getattr(kinds, "__args__", [kinds])
    return any(
        _tells_numbers_apart(kind)
        if isinstance(kind, tuple)
        else kind.__module__ == "numpy" and kind.__name__ != "ndarray"
        for kind in listed
    )


def _getattr(run: Expressions, owner: Any, name: str, default: Any = UNSET) -> Any:
    found = run.attribute(owner, name) if default is UNSET else run.find(owner, name)
    return default if found is UNSET else found


def _is_callable(run: Expressions, thing: Any) -> bool:
    if isinstance(thing, Instance):
        return run.of_class(thing.kind, "__call__") is not UNSET
    return is_callable(known(thing))


_OWNER = "owner: anything, name: name"
ENTRIES = [
    Entry("builtins.isinstance", "thing: anything, kinds: classes, /", _isinstance),
    Entry("builtins.type", "thing: object, /", lambda thing: thing.kind, Style.PLAIN),
    Entry("builtins.callable", "thing: anything, /", _is_callable),
    Entry("builtins.getattr", f"{_OWNER}, default: anything = ..., /", _getattr),
    Entry("builtins.hasattr", f"{_OWNER}, /", lambda run, owner, name: run.find(owner, name) is not UNSET),
    Entry("builtins.setattr", f"{_OWNER}, value: anything, /", Expressions.set_attribute),
    Entry(
        "builtins.object.__setattr__",
        "self: object, name: name, value: anything, /",
        lambda run, owner, name, new: run.set_attribute(owner, name, new, forced=True),
    ),
    Entry("builtins.object.__init__", "self: object, /", lambda made: None, Style.PLAIN),
]
