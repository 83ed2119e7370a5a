"""Which files belong to Python, to okpverify or to an installed package, however Python is laid out."""

import os
import site
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple

GENERATED = "<okpverify reading>"
"""The file name of the code that makes a reading's calls."""
_PACKAGE_FOLDERS = ("site-packages", "dist-packages")
_LIBRARIES = frozenset(
    """numpy scipy pandas numba llvmlite sympy mpmath matplotlib torch jax sklearn cvxpy tqdm rich hypothesis
    pytest _pytest pluggy cloudpickle dask distributed z3 cvc5 flint attr attrs pydantic pydantic_core
    typer click typing_extensions sortedcontainers IPython ipykernel loguru""".split()  # noqa: SIM905
)
"""Installed packages whose insides are never an algorithm's state. Any other may be the user's own."""


class Folders(NamedTuple):
    ours: set[str]
    standard: set[str]
    packages: set[str]


@cache
def folders() -> Folders:
    root = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))
    # Homebrew's Python reports another folder than the one that it imports from.
    standard = [
        sysconfig.get_path("stdlib"),
        os.path.dirname(os.path.dirname(_inside_the_standard_library())),
    ]
    standard += [path for path in sys.path if os.path.basename(path) in ("lib-dynload", "DLLs")]
    packages = [*map(sysconfig.get_path, ("purelib", "platlib")), *site.getsitepackages()]
    return Folders(
        _spellings(os.path.join(root, name) for name in ("okpverify", "proofs", "adversaries")),
        _spellings(standard),
        # On Windows, Python lists its whole prefix among these, and a project may lie there too.
        _spellings([*packages, site.getusersitepackages()]) - _spellings([sys.prefix, sys.exec_prefix]),
    )


def is_ours(file: str) -> bool:
    return file == GENERATED or any(_tops(file, folders().ours))


@lru_cache(maxsize=4096)
def is_library(file: str) -> bool:
    """Tells whether the file belongs to Python, to okpverify or to a well-known library."""
    if is_ours(file) or _is_standard(file):
        return True
    known = {os.path.normcase(name) for name in _LIBRARIES}
    if not known.isdisjoint(_packages_of(file)):
        return True
    named = _LIBRARIES.intersection(file.replace(os.sep, "/").split("/"))
    homes = (folder for name in named for folder in getattr(sys.modules.get(name), "__path__", ()))
    return any(_tops(file, _spellings(homes)))


@lru_cache(maxsize=4096)
def is_installed(file: str) -> bool:
    return _is_standard(file) or any(_packages_of(file))


def _inside_the_standard_library() -> str:
    """Returns the file of a package that is never frozen into the interpreter."""
    return sys.modules["collections"].__file__ or ""


def _is_standard(file: str) -> bool:
    """The name counts too, since packages and users' files may lie inside the standard library's folder."""
    return file.startswith("<frozen") or any(
        name.startswith("_sysconfig") or name in map(os.path.normcase, sys.stdlib_module_names)
        for name in _tops(file, folders().standard)
    )


def _packages_of(file: str) -> Iterator[str]:
    """Yields the name under which the file is installed. Python may not list every such folder."""
    yield from _tops(file, folders().packages)
    for parts in (path.split(os.sep) for path in _spellings([file])):
        marks = [at for at, part in enumerate(parts[:-1]) if part in _PACKAGE_FOLDERS]
        yield from (parts[at + 1].partition(".")[0] for at in marks[-1:])


def _tops(file: str, roots: set[str]) -> Iterator[str]:
    """For each of the folders that holds the file, yields the first name below it, without its suffix."""
    for path in _spellings([file]):
        below = (path[len(root) + 1 :] for root in roots if path.startswith(root + os.sep))
        yield from (rest.split(os.sep)[0].partition(".")[0] for rest in below)


def _spellings(paths: Iterable[str]) -> set[str]:
    """Returns each path as given and with its links followed, in lower case where case does not count."""
    real = [path for path in paths if path and not path.startswith("<")]
    return {os.path.normcase(form) for path in real for form in _forms(path)}


@lru_cache(maxsize=4096)
def _forms(path: str) -> tuple[str, ...]:
    try:
        return os.path.abspath(path), os.path.realpath(path)
    except (OSError, ValueError):  # Code may be compiled under any name, and the working folder may be gone.
        return (path,)
