"""Functions that ask what a thing is, or reach its attributes by name. Each takes the interpreter first."""

from collections.abc import Callable
from typing import Any

from .expressions import Expressions
from .numbers import Number, is_number
from .paths import NO_FRACTIONS, UnmodelledError, current
from .unknowns import UNSET, known
from .values import Function, Instance, LocalClass, Model, Partial, Row, Table


def _isinstance(run: Expressions, thing: Any, kinds: Any) -> bool:
    if isinstance(thing, Instance) and isinstance(thing.kind, type):
        return issubclass(thing.kind, kinds)
    if is_number(thing) and not isinstance(thing, bool) and not _tells_numbers_apart(kinds):
        is_float = isinstance(thing, Number) and not thing.whole and thing.form in run.floats
        if is_float or isinstance(1, kinds) == isinstance(1.0, kinds):
            current.get().assume(NO_FRACTIONS, "asks for the type of a number that may be a Fraction")
            return isinstance(1.0, kinds)
    is_list = isinstance(thing, Row) and not (thing.dtype or thing.is_queue)
    if is_list or (isinstance(thing, Table) and not (thing.is_set or thing.is_tally)):
        return issubclass(list if is_list else dict, kinds)
    if thing is None or isinstance(thing, str | tuple):
        return isinstance(thing, kinds)
    raise UnmodelledError("asks for the type of something whose type is not modelled")


def _tells_numbers_apart(kinds: Any) -> bool:
    """Whether one of numpy's types of number is among them."""
    listed = kinds if isinstance(kinds, tuple) else getattr(kinds, "__args__", [kinds])
    return any(
        _tells_numbers_apart(kind)
        if isinstance(kind, tuple)
        else kind.__module__ == "numpy" and kind.__name__ != "ndarray"
        for kind in listed
    )


def _type(run: Expressions, thing: Any) -> Any:
    if not isinstance(thing, Instance):
        raise UnmodelledError("asks for the type of something whose type is not modelled")
    return thing.kind


def _getattr(run: Expressions, owner: Any, name: str, default: Any = UNSET) -> Any:
    found = run.attribute(owner, name) if default is UNSET else run.find(owner, known(name))
    return default if found is UNSET else found


def _is_callable(run: Expressions, thing: Any) -> bool:
    if isinstance(thing, Instance):
        return run.of_class(thing.kind, "__call__") is not UNSET
    return isinstance(thing, LocalClass | Function | Partial | Model) or callable(thing)


REFLECTION: dict[str, Callable[..., Any]] = {
    "builtins.isinstance": _isinstance,
    "builtins.type": _type,
    "builtins.callable": lambda run, thing: _is_callable(run, known(thing)),
    "builtins.getattr": _getattr,
    "builtins.hasattr": lambda run, owner, name: run.find(owner, known(name)) is not UNSET,
    "builtins.setattr": lambda run, owner, name, new: run.set_attribute(owner, known(name), new),
    "builtins.object.__setattr__": lambda run, owner, name, new: run.set_attribute(owner, known(name), new),
    "builtins.object.__init__": lambda run, made: None,
}
