"""Writes okpverify/__init__.pyi, so that editors see the flags of each function as its keywords.

The functions get those from one table of flags as they are imported. A test holds the stub to them.
"""

import inspect
from pathlib import Path

import okpverify

STUB = Path(okpverify.__file__).with_suffix(".pyi")
HEAD = """# Written by .ci/stub.py.
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from okpverify.api.result import Result
"""


def declaration(name: str) -> str:
    part = getattr(okpverify, name)
    if inspect.isclass(part):
        return f"from {part.__module__} import {name} as {name}"
    signature = str(inspect.signature(part))
    for prefix in ("collections.abc.", "typing.", "pathlib._local.", "pathlib.", "okpverify.api.result."):
        signature = signature.replace(prefix, "")
    return f'def {name}{signature}:\n    """{part.__doc__}"""'


if __name__ == "__main__":
    classes_first = sorted(okpverify.__all__, key=lambda name: name.islower())
    STUB.write_text("\n".join([HEAD, *map(declaration, classes_first), "\n__version__: str\n"]), "utf-8")
