"""The `operator` module, whose functions do what the operators do."""

import operator
from functools import partial, reduce
from typing import Any

from ..data.paths import UnmodelledError
from ..language.expressions import OPERATORS, Expressions
from ..language.overloads import operated
from .entry import Entry, Style

GETTERS = (operator.attrgetter, operator.itemgetter)


def picked(run: Expressions, getter: Any, whole: Any) -> Any:
    """Applies a real getter, which cannot change, and so stands for itself."""
    keys = getter.__reduce__()[1]
    if not all(type(key) in (int, str) and "__" not in str(key) for key in keys):
        raise UnmodelledError("picks a part by something other than a position or a plain name")
    if isinstance(getter, operator.itemgetter):
        parts = tuple(run.entry(whole, key) for key in keys)
    else:
        parts = tuple(reduce(run.attribute, key.split("."), whole) for key in keys)
    return parts if len(parts) > 1 else parts[0]


def _binary(operation: Any, run: Expressions, a: Any, b: Any) -> Any:
    return operated(run, operation, a, b)


_OPERAND = "number | flag | unfollowed | text | sequence | object"
ENTRIES = [
    *(
        Entry(
            f"operator.{operation.__name__}", f"a: {_OPERAND}, b: {_OPERAND}, /", partial(_binary, operation)
        )
        for operation in OPERATORS.values()
        if operation not in (operator.lshift, operator.rshift, operator.matmul)
    ),
    Entry("operator.neg", "a: number, /", lambda run, a: run.operate(operator.mul, -1, a)),
    Entry("operator.not_", "a: anything, /", lambda run, a: not run.truth(a)),
    Entry("operator.attrgetter", "name: name, /, *more: name", operator.attrgetter, Style.PLAIN),
    Entry(
        "operator.itemgetter", "key: count | text, /, *more: count | text", operator.itemgetter, Style.PLAIN
    ),
]
