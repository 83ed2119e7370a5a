"""Which files are the user's own, and which of their lines an error comes from."""

import os
import site
import sys
import sysconfig
import traceback
from functools import lru_cache
from pathlib import Path
from typing import Any

GENERATED = "<okpverify reading>"
"""The file name of the code that makes a reading's calls."""
_HERE = Path(__file__).resolve().parents[2]
_NEVER_OWN = (
    *(str(_HERE / name) + os.sep for name in ("okpverify", "proofs", "adversaries")),
    str(Path(__file__).parents[1]) + os.sep,
    "<frozen",
    GENERATED,
)
_INSTALLED = tuple(
    dict.fromkeys(
        folder + os.sep
        for folder in (
            *map(sysconfig.get_path, ("purelib", "platlib")),
            *site.getsitepackages(),
            site.getusersitepackages(),
        )
    )
)
_STANDARD = sysconfig.get_path("stdlib") + os.sep
_LIBRARIES = frozenset(
    """numpy scipy pandas numba llvmlite sympy mpmath matplotlib torch jax sklearn cvxpy tqdm rich hypothesis
    pytest _pytest pluggy cloudpickle dask distributed z3 cvc5 flint attr attrs pydantic pydantic_core
    typer click typing_extensions sortedcontainers IPython ipykernel loguru""".split()  # noqa: SIM905
)
"""Installed packages whose insides are never an algorithm's state. Any other may be the user's own."""


@lru_cache(maxsize=4096)
def is_library(file: str) -> bool:
    """Whether the file belongs to Python, to okpverify or to a well-known library."""
    if file.startswith(_NEVER_OWN):
        return True
    for folder in _INSTALLED:
        if file.startswith(folder):
            return file[len(folder) :].split(os.sep)[0].removesuffix(".py") in _LIBRARIES
    homes = (
        getattr(sys.modules.get(name), "__path__", ()) for name in _LIBRARIES.intersection(Path(file).parts)
    )
    return file.startswith((_STANDARD, *(folder + os.sep for home in homes for folder in home)))


def is_installed(file: str) -> bool:
    return file.startswith((*_INSTALLED, _STANDARD))


def is_own(part: Any) -> bool:
    """Whether a class or a module is the user's."""
    name = part.__module__ if isinstance(part, type) else getattr(part, "__name__", "")
    home = sys.modules.get(name) if isinstance(part, type) else part
    if home is None or name == "__main__":
        return True
    file = vars(home).get("__file__") or next(iter(vars(home).get("__path__") or ()), None)
    return not is_library(file) if file else vars(home).get("__spec__") is None


def short_path(path: Path) -> str:
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def place(file: str, line: Any) -> str:
    return f"{short_path(Path(file))}, line {line}"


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
