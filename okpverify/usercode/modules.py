"""Keeping the modules of each user's folder apart, since two folders may each have a helper.py."""

import sys
from collections.abc import Callable, Sequence
from types import ModuleType


class OwnModules:
    """The modules of one load, and any that its runs import. Only one load has its own in sys.modules."""

    def __init__(self, owns: Callable[[str, str | None], bool]) -> None:
        """`owns` is given the name of a module and its file."""
        self._owns, self._others, self._aside = owns, set[str](), dict[str, ModuleType]()

    def put_aside(self) -> None:
        names = [name for name in sys.modules.keys() - self._others if self._owns(name, _file_of(name))]
        self._aside = {name: sys.modules.pop(name) for name in names}

    def bring_back(self) -> None:
        self._others = set(sys.modules)
        sys.modules.update({name: self._aside[name] for name in self._aside.keys() - self._others})


_latest: dict[tuple[str, ...], OwnModules] = {}
_in_use: list[OwnModules] = []


def use_modules_of(folders: Sequence[str]) -> None:
    """Puts the modules of the latest load from these folders into sys.modules."""
    if (modules := _latest.get(tuple(folders))) and modules not in _in_use:
        put_modules_aside()
        modules.bring_back()
        _in_use.append(modules)


def put_modules_aside() -> None:
    while _in_use:
        _in_use.pop().put_aside()


def begin_load(folders: Sequence[str], modules: OwnModules) -> None:
    _latest[tuple(folders)] = modules
    use_modules_of(folders)


def _file_of(name: str) -> str | None:
    about = vars(sys.modules[name]) if isinstance(sys.modules[name], ModuleType) else {}
    return about.get("__file__") or next(iter(getattr(about.get("__path__"), "_path", ())), None)
