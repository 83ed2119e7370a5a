"""The errors that callers tell apart."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Raised for bad input or usage. Its message is one line that names the cause."""


class UndecidedError(ArithmeticError):
    """Raised when two intervals overlap, so that the order of their numbers is not known."""


class UnknownNameError(InputError):
    name = ""


def unknown_name(kind: str, name: str, known: Iterable[str]) -> InputError:
    choices = list(known)
    close = get_close_matches(name.lower(), choices, n=1)
    hint = f"did you mean {close[0]}?" if close else f"choose from: {', '.join(choices) or 'none'}"
    error = UnknownNameError(f"unknown {kind} {name!r}; {hint}")
    error.name = name
    return error
