"""Python's own files are told from the user's in each layout, which is built here from empty folders."""

import os
import site
import sys
import sysconfig
from typing import NamedTuple

import pytest

from okpverify.execution import installation
from okpverify.execution.installation import is_installed, is_library


class Layout(NamedTuple):
    prefix: str
    imported_from: str
    """The standard library's folder, as its modules name it. `reported` is what sysconfig says."""
    reported: str
    listed: list[str]
    packages: str
    links: tuple[tuple[str, str], ...] = ()


CELLAR, OPT = "brew/Cellar/python/3.13.2", "brew/opt/python"
LAYOUTS = {
    "Homebrew": Layout(
        OPT,
        f"{CELLAR}/lib/python3",
        f"{OPT}/lib/python3",
        [f"{OPT}/lib/python3/site-packages"],
        "brew/lib/packages",
        ((OPT, CELLAR), (f"{CELLAR}/lib/python3/site-packages", "brew/lib/packages")),
    ),
    "Windows": Layout("Py", "Py/lib", "Py/Lib", ["Py", "Py/Lib/site-packages"], "Py/lib/site-packages"),
    "Windows, in a venv that is the project": Layout(
        "work", "Py/Lib", "Py/Lib", ["work", "work/Lib/site-packages"], "work/Lib/site-packages"
    ),
    "conda": Layout("c", "c/lib/py", "c/lib/py", ["c/lib/py/site-packages"], "c/lib/py/site-packages"),
    "Debian": Layout(
        "usr", "usr/lib/py", "usr/lib/py", ["usr/local/lib/py/dist-packages"], "usr/lib/python3/dist-packages"
    ),
    "Nix": Layout("s/a-py", "s/a-py/lib/py", "s/a-py/lib/py", [], "s/b-numpy/lib/py/site-packages"),
    "embedded": Layout("app", "app/python.zip", "app/Lib", ["app"], "app/Lib/site-packages"),
}


def forget():
    for cached in (installation.folders, is_library, is_installed):
        cached.cache_clear()


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_layout(name, tmp_path, monkeypatch, request):
    layout = LAYOUTS[name]

    def at(*parts):
        return str(tmp_path.joinpath(*parts))

    for folder in (layout.imported_from, layout.packages):
        os.makedirs(at(folder), exist_ok=True)
    for link, target in layout.links:
        os.makedirs(os.path.dirname(at(link)), exist_ok=True)
        os.symlink(at(target), at(link))
    monkeypatch.setattr(sysconfig, "get_path", lambda key: at(layout.reported if key == "stdlib" else "none"))
    monkeypatch.setattr(site, "getsitepackages", lambda: list(map(at, layout.listed)))
    monkeypatch.setattr(
        sys.modules["collections"], "__file__", at(layout.imported_from, "collections", "x.py")
    )
    monkeypatch.setattr(sys, "prefix", at(layout.prefix))
    if name.startswith("Windows"):
        monkeypatch.setattr(os.path, "normcase", str.lower)
    request.addfinalizer(forget)
    forget()

    def kind(*parts):
        return is_library(at(*parts)), is_installed(at(*parts))

    for folder in (layout.imported_from, layout.reported):
        assert kind(folder, "fractions.py") == kind(folder, "logging", "config.py") == (True, True)
    assert (
        kind(layout.packages, "numpy", "lib.py") == kind(layout.packages, "IPython", "x.py") == (True, True)
    )
    assert kind(layout.packages, "my_rules", "zcl.py") == (False, True)
    for own in (
        ("work", "rule.py"),
        ("work", "random.py"),
        ("work", "numpy", "x.py"),
        (layout.prefix, "my.py"),
    ):
        assert kind(*own) == (False, False)


def test_this_installation():
    assert all(is_library(module.__file__) for module in (sysconfig, pytest, installation))
    assert is_library("<frozen os>")
    assert not any(map(is_library, (__file__, "<string>", "<timed exec>")))
