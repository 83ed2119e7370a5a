"""The Python statements in a script or a notebook."""

import ast
import json
import linecache
import re
from functools import lru_cache
from pathlib import Path

from okpverify.model.errors import InputError

LANGUAGES = {
    **dict.fromkeys((".cpp", ".cc", ".cxx", ".hpp"), "C++"),
    **dict.fromkeys((".c", ".h"), "C"),
    **dict.fromkeys((".r", ".R", ".Rmd"), "R"),
    ".java": "Java",
    ".jl": "Julia",
    ".m": "MATLAB",
    ".rs": "Rust",
    ".go": "Go",
    ".js": "JavaScript",
    ".ts": "TypeScript",
    ".cs": "C#",
    ".kt": "Kotlin",
    ".scala": "Scala",
    ".hs": "Haskell",
    ".rb": "Ruby",
    ".ml": "OCaml",
    ".swift": "Swift",
    ".f90": "Fortran",
    ".pyx": "Cython",
    ".lua": "Lua",
    ".php": "PHP",
}
_MAGIC = re.compile(r"^([ \t]*)(?:[%!?][%!?]?[\w./].*|[\w.]+\?\??|\w+ *= *[%!].*)$", re.MULTILINE)
_TIMED_CELL = re.compile(r"\s*%%(time|timeit|capture|prun)\b")


def refuse_other_language(path: Path, language: str | None = None) -> None:
    if language := language or LANGUAGES.get(path.suffix):
        raise InputError(
            f"{path} is {language}, and okpverify runs only Python; write a Python function of values and "
            "weights that calls it, through ctypes or a subprocess, and name that"
        )


def statements(path: Path) -> list[tuple[str, ast.stmt]]:
    """Lists each statement with its file or cell. Raises SyntaxError for a script that has one."""
    data = path.read_bytes()
    if data.startswith((b"\xff\xfe", b"\xfe\xff")) or b"\0" in data[:200]:
        raise InputError(
            f"{path} is not UTF-8 text (it may be UTF-16), so Python cannot run it; save it as UTF-8"
        )
    if path.suffix != ".ipynb":
        return [(str(path), node) for node in _parsed(data, str(path))]
    found = []
    for number, text in enumerate(_cells(path, data), 1):
        name = f"{path}, cell {number}"
        if text.lstrip().startswith("%%") and not _TIMED_CELL.match(text):
            continue
        for variant in (text, _MAGIC.sub(r"\1pass", text)):
            try:
                found += [(name, node) for node in _parsed(variant.encode(), name)]
            except (SyntaxError, ValueError):
                continue  # A notebook runs all the same with a broken cell in it.
            linecache.cache[name] = len(variant), None, variant.splitlines(keepends=True), name
            break
    return found


@lru_cache(maxsize=256)
def _parsed(data: bytes, name: str) -> list[ast.stmt]:
    return ast.parse(data, name).body


def _cells(path: Path, data: bytes) -> list[str]:
    """The text of every cell, so that their numbers are right. Those that hold no code are empty."""
    try:
        notebook = json.loads(data)
        about = notebook.get("metadata", {})
        language = about.get("kernelspec", {}).get("language") or about.get("language_info", {}).get("name")
        cells = notebook["cells"] if "cells" in notebook else notebook["worksheets"][0]["cells"]
        texts = [
            "".join(c.get("source") or c.get("input", "")) if c["cell_type"] == "code" else "" for c in cells
        ]
    except (ValueError, LookupError, TypeError, AttributeError):
        raise InputError(f"{path} is not a Jupyter notebook") from None
    if language and not str(language).lower().startswith(("python", "ipython")):
        refuse_other_language(path, f"a notebook in {language}")
    return texts


def imported_names(path: Path) -> set[str]:
    """The first part of every name that it may import, even in imports yet to run."""
    text = path.read_bytes().decode("latin-1")
    lines = [line for line in re.split(r"\n|\\n", text) if "import" in line]
    return {word.lstrip(".").split(".")[0] for line in lines for word in re.findall(r"[\w.]+", line)}


def relative_depth(path: Path) -> int:
    """How many folders up its relative imports reach."""
    text = path.read_bytes().decode("latin-1")
    return max(map(len, re.findall(r"^\s*from\s+(\.+)[\w.]*\s+import\b", text, re.MULTILINE)), default=0)
