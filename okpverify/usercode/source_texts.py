"""The texts from which a user's function may have been compiled. Whoever relies on one must confirm it."""

import ast
import linecache
import sys
import textwrap
from collections.abc import Iterator
from contextlib import suppress
from typing import Any


def texts_of(function: Any) -> Iterator[str]:
    """Yields the likeliest first: the file as it was last read, as it is now, and a session's cells."""
    code = function.__code__
    yield "".join(linecache.getlines(code.co_filename, getattr(function, "__globals__", None)))
    linecache.checkcache(code.co_filename)
    yield "".join(linecache.getlines(code.co_filename, getattr(function, "__globals__", None)))
    if code.co_filename.startswith("<"):
        # Newer Pythons keep what was typed at their prompt apart from the files.
        yield "".join(getattr(linecache, "_getlines_from_code", lambda _: ())(code))
        yield from _magic_cells()


def _magic_cells() -> Iterator[str]:
    """IPython keeps no source for the body of a cell such as %%time, but it keeps the call that ran it."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    for entry in reversed(list(linecache.cache.values())):
        lines = entry[2] if len(entry) > 2 else []
        if lines and lines[0].startswith("get_ipython().run_cell_magic("):
            with suppress(SyntaxError, ValueError):
                match ast.parse("".join(lines)).body:
                    case [ast.Expr(ast.Call(args=[_, _, ast.Constant(str(body))]))]:
                        yield shell.transform_cell(body) if shell else textwrap.dedent(body).lstrip("\n")
