"""Signatures and annotations of a user's code.

From Python 3.14 an annotation is evaluated only when it is asked for, so sound code may have one that fails.
"""

import inspect
import sys
from contextlib import suppress
from typing import Any

_FORMATS: list[Any] = []
if sys.version_info >= (3, 14):
    from annotationlib import Format, get_annotations

    _FORMATS += [Format.FORWARDREF, Format.STRING]


def signature_of(function: Any) -> inspect.Signature:
    for form in _FORMATS:
        with suppress(Exception):
            return inspect.signature(function, **{"annotation_format": form})  # noqa: PIE804
    return inspect.signature(function)


def annotations_of(owner: Any) -> dict[str, Any]:
    """Returns the annotations of a function or a class, and none for anything else."""
    if sys.version_info >= (3, 14):
        for form in _FORMATS if callable(owner) else ():
            with suppress(Exception):
                return get_annotations(owner, format=form)
        return {}
    return getattr(owner, "__annotations__", {})
