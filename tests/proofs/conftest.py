"""Mutants of the shipped code."""

import inspect
import linecache
from itertools import count
from types import CodeType

import pytest

from okpverify.proofs.kernel import memory

_files = count()


def _inside(code):
    return [
        code,
        *(part for inner in code.co_consts if isinstance(inner, CodeType) for part in _inside(inner)),
    ]


@pytest.fixture
def mutate(monkeypatch):
    """Edits a function's source, which the proofs read, along with its code."""
    built = dict(memory.MADE)

    def swap(function, old, new):
        function, name = inspect.unwrap(function), f"mutant-{next(_files)}.py"
        own, whole = inspect.getsource(function), "".join(linecache.getlines(function.__code__.co_filename))
        assert own.count(old) == 1
        text = whole.replace(own, own.replace(old, new))
        monkeypatch.setitem(linecache.cache, name, (len(text), None, text.splitlines(keepends=True), name))
        codes = _inside(compile(text, name, "exec", dont_inherit=True))
        (code,) = (one for one in codes if one.co_qualname == function.__code__.co_qualname)
        monkeypatch.setattr(function, "__code__", code)
        # The lemmas about no algorithm stay as they are.
        general = ("optimum", "limits", "envelope", "batches")
        for key in [key for key in memory.MADE if not key[0].__module__.endswith(general)]:
            del memory.MADE[key]

    yield swap
    memory.MADE.clear()
    memory.MADE.update(built)
