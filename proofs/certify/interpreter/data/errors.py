"""Errors of which the class is known, so that the code's own handlers can be followed."""

import math
from typing import Any

from .paths import UnmodelledError
from .unknowns import check_key

PLAIN_ERRORS = (
    *(BaseException, Exception, ArithmeticError, AssertionError, IndexError, KeyError, LookupError),
    *(NotImplementedError, OverflowError, RuntimeError, TypeError, ValueError, ZeroDivisionError),
)
"""These only store their arguments, and mean nothing special to Python."""


class RaisedError(UnmodelledError):
    """The code surely raises an error of this class. It is a fault unless the code catches it."""

    def __init__(self, doing: str, kind: type, thing: Any = None) -> None:
        super().__init__(doing)
        self.kind, self.thing = kind, thing


def missing_key(key: Any) -> UnmodelledError:
    check_key(key)
    doing = "looks up a key that is not there"
    is_nan = isinstance(key, float) and math.isnan(key)  # It may be found by its identity.
    return UnmodelledError(doing) if is_nan else RaisedError(doing, KeyError)
