"""The real functions behind the names in the table of models. The user's code may have replaced any."""

import sys
from types import BuiltinFunctionType, FunctionType
from typing import Any

from okpverify.usercode.origin import is_library

from .computations import is_ufunc

_ALIASES = {"allocate_lock": "Lock", "lock": "Lock"}
"""What `threading.Lock` calls itself, in different versions of Python."""
_HELPERS = {"threading": ("thread",), "os": ("posixpath", "ntpath", "genericpath")}
"""The modules from which a package takes some of its functions."""
_MOST_WRAPPERS = 20


def real_function(name: str) -> Any:
    """Returns None if its module has not been imported."""
    home, _, last = name.rpartition(".")
    if home in sys.modules or not home:
        return getattr(sys.modules.get(home), last, None)
    return getattr(owner, last, None) if isinstance(owner := real_function(home), type) else None


def identity(function: Any) -> Any:
    """A class method of a built-in type is made anew each time that it is read."""
    if type(function) is BuiltinFunctionType and isinstance(function.__self__, type):
        return id(function.__self__), function.__name__
    return id(function)


def is_original(function: Any, name: str) -> bool:
    """Tells whether it has this name and comes from that package, as does all that it wraps."""
    own = getattr(function, "__name__", "")
    if _ALIASES.get(own, own) != name.rpartition(".")[2]:
        return False
    for _ in range(_MOST_WRAPPERS):
        if not _comes_from(function, name.partition(".")[0]):
            return False
        if (function := getattr(function, "__wrapped__", None)) is None:
            return True
    return False


def _comes_from(function: Any, package: str) -> bool:
    if is_ufunc(function):
        return package in ("numpy", "scipy")
    # `functools.wraps` copies the name of the module, but neither the code nor the type.
    if isinstance(function, FunctionType):
        if not is_library(function.__code__.co_filename):
            return False
    elif not isinstance(function, type) and _package_of(type(function)) not in ("builtins", package):
        return False
    owner = getattr(function, "__objclass__", None) or getattr(function, "__self__", None)
    home = _package_of(owner if isinstance(owner, type) else function)
    return home == package.lstrip("_") or home in _HELPERS.get(package, ())


def _package_of(thing: Any) -> str:
    """The part of a standard module that is written in C has an underscore before its name."""
    return str(getattr(thing, "__module__", "")).partition(".")[0].lstrip("_")
