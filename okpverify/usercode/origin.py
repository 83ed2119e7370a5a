"""Which classes and modules are the user's own, and which of their lines an error comes from."""

import sys
import traceback
from typing import Any

from okpverify.execution.installation import GENERATED as GENERATED
from okpverify.execution.installation import is_installed as is_installed
from okpverify.execution.installation import is_library as is_library
from okpverify.model.text import place as place
from okpverify.model.text import short_path as short_path


def is_own(part: Any) -> bool:
    """Whether a class or a module is the user's."""
    name = part.__module__ if isinstance(part, type) else getattr(part, "__name__", "")
    home = sys.modules.get(name) if isinstance(part, type) else part
    if home is None or name == "__main__":
        return True
    file = vars(home).get("__file__") or next(iter(vars(home).get("__path__") or ()), None)
    return not is_library(file) if file else vars(home).get("__spec__") is None


def blame(error: BaseException, otherwise: str = "the algorithm") -> str:
    """The innermost line of the user's own code that the error passed through."""
    if isinstance(error, SyntaxError) and error.filename:
        return place(error.filename, error.lineno)
    lines = [(frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(error.__traceback__)]
    own = [entry for entry in lines if not is_library(entry[0]) and entry[0] != "<string>"]
    return place(*own[-1]) if own else otherwise


def described(error: BaseException, otherwise: str = "the algorithm") -> str:
    """One line: where the user's code failed, and how."""
    cause = error.msg if isinstance(error, SyntaxError) else " ".join(str(error).split())[:300]
    return f"{blame(error, otherwise)}: {type(error).__name__}{': ' if cause else ''}{cause}"
