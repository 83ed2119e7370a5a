"""The user's enums. Their members stand for themselves, and their methods are interpreted."""

import inspect
import operator
from enum import Enum
from types import FunctionType
from typing import Any

from okpverify.usercode.origin import is_own

from ..data.paths import UnmodelledError
from ..data.unknowns import UNSET, is_scalar, known
from ..language.expressions import Expressions


def part_of_enum(run: Expressions, owner: Any, name: str) -> Any:
    """Returns UNSET unless it is a method, a property or a member's own data."""
    member, kind = (owner, type(owner)) if isinstance(owner, Enum) else (None, owner)
    if not (isinstance(kind, type) and issubclass(kind, Enum) and is_own(kind)):
        return UNSET
    found = inspect.getattr_static(owner, name, UNSET)
    if isinstance(found, FunctionType | property | staticmethod | classmethod):
        for base in filter(is_own, kind.__mro__):
            if vars(base).get(name) is found:
                return run.bound(run.shared.read(base, name, found), member, kind, name)
    if member is not None and (name == "value" or name in vars(member)):
        real = getattr(member, name)
        return run.shared.copy(real) if is_scalar(real) else run.shared.read(member, name, real)
    return UNSET


def member_for(run: Expressions, kind: Any, value: Any) -> Enum:
    """Python looks a member up by the value that it was made with, which its `__init__` may have changed."""
    if type(known(value)) is kind:
        return value
    for own, member in kind._value2member_map_.items():
        if run.truth(run.operate(operator.eq, own, value)):
            return member
    raise UnmodelledError(f"gives {kind.__name__} a value that none of its members has")
