"""Finding the algorithm that the user has named."""

import inspect
from functools import partial, reduce
from pathlib import Path
from typing import Any

from okpverify.algorithms.builtin import BuiltinAlgorithm
from okpverify.algorithms.catalogue import BUILTINS, is_builtin
from okpverify.algorithms.protocol import Algorithm
from okpverify.model.errors import InputError, unknown_name
from okpverify.usercode.algorithm import UserAlgorithm
from okpverify.usercode.configured import Configured
from okpverify.usercode.conventions.clues.overrides import Overrides
from okpverify.usercode.loader.source import Source, is_method
from okpverify.usercode.loader.text import LANGUAGES, refuse_other_language
from okpverify.usercode.origin import is_own


def load_algorithm(
    given: Any, expects_totals: bool = False, args: Any = None, returns: Any = None
) -> UserAlgorithm:
    """Loads `file.py:Name`, `notebook.ipynb:Name`, `module:Name`, or a class, function or object."""
    overrides = Overrides.of(expects_totals, args, returns)
    if not isinstance(given, str | Path):
        if not callable(given):
            given = _configured(given)
        elif is_own(type(given)) and not isinstance(given, type):
            given = Configured(
                given
            )()  # An object that is called keeps its state between runs as a function does.
        inner = given.func if isinstance(given, partial | Configured) else given
        name = f"{getattr(inner, '__module__', '')}:{getattr(inner, '__qualname__', type(inner).__name__)}"
        owner = _owner(given)
        return UserAlgorithm(name, owner or given, given.__name__ if owner else None, overrides)
    location, colon, attribute = str(given).rpartition(":")
    if not (colon and location and all(part.isidentifier() for part in attribute.split("."))):
        file = Path(location if colon and location else attribute)
        refuse_other_language(file)
        if colon or file.suffix in (".py", ".ipynb"):
            raise InputError(f"name the class or function too, as in {str(given).rstrip(':')}:Name")
        raise InputError(f"{unknown_name('algorithm', str(given), BUILTINS)} (your own is file.py:Name)")
    path = Path(location).expanduser()
    is_file = path.suffix in (".py", ".ipynb") or (path.suffix in LANGUAGES and path.is_file())
    if is_file or not all(part.isidentifier() for part in location.split(".")):
        source = Source.of_file(path)
    else:
        source = Source.of_module(location)
    target, method, skipped, doubt, source = source.load(str(given), quiet=False)
    return UserAlgorithm(str(given), target, method, overrides, source, skipped=skipped, doubt=doubt)


def _configured(given: Any) -> Configured:
    if not (is_own(type(given)) or hasattr(given, "offer")):
        kind = type(given).__name__
        raise InputError(
            f"an algorithm is a name, a class, a function or an object of yours, not {kind} {given!r:.30}"
        )
    return Configured(given)


def _owner(function: Any) -> type | None:
    """The class of a method that was given as `Class.method`."""
    if not inspect.isfunction(function):
        return None
    first, *rest = function.__qualname__.split(".")
    owner = reduce(lambda whole, name: getattr(whole, name, None), rest[:-1], function.__globals__.get(first))
    return owner if rest and is_method(owner, rest[-1]) else None


def subject_of(
    algorithm: Any, expects_totals: bool = False, args: Any = None, returns: Any = None
) -> Algorithm:
    """The built-in algorithm of this name, or else the user's code, loaded."""
    if isinstance(algorithm, BuiltinAlgorithm | UserAlgorithm):
        return algorithm
    if not (isinstance(algorithm, str) and is_builtin(algorithm)):
        return load_algorithm(algorithm, expects_totals, args, returns)
    if expects_totals:
        raise InputError(f"--expects-totals is for your own code; {algorithm} takes unit values")
    if args or returns:
        raise InputError(f"--arg and --returns are for your own code, and {algorithm} is built in")
    return BuiltinAlgorithm(algorithm)
