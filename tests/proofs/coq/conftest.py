import importlib.util
import inspect
import os
import shutil
import sys
import textwrap
from itertools import count

import pytest

from okpverify.proofs.coq import compiler

_numbers = count()


@pytest.fixture(scope="session")
def coq():
    if not any(map(shutil.which, ("rocq", "coqc"))) and not os.environ.get("CI"):
        pytest.skip("Coq is not installed")
    return compiler.find_coq()


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Imports this text as a new module. The generator reads source, so it must be in a file."""

    def load_text(text):
        path = tmp_path / f"written_{next(_numbers)}.py"
        path.write_text(text, encoding="utf-8")
        specification = importlib.util.spec_from_file_location(path.stem, path)
        module = importlib.util.module_from_spec(specification)
        monkeypatch.setitem(sys.modules, path.stem, module)
        specification.loader.exec_module(module)
        return module

    return load_text


@pytest.fixture
def mutate(load, monkeypatch):
    """Edits the source of one method of a shipped rule, for the length of the test."""

    def edit(rule, method, old, new):
        source = textwrap.dedent(inspect.getsource(getattr(rule, method)))
        assert source.count(old) == 1
        module = load(f"from {rule.__module__} import *\n{source.replace(old, new)}")
        monkeypatch.setattr(rule, method, getattr(module, method))

    return edit
