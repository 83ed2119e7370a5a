"""Importing the user's own modules as scripts, and leaving no trace in the process or beside their files."""

import atexit
import io
import shutil
import sys
import tempfile
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import cache
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any

from okpverify.usercode.loader.plan import Selection
from okpverify.usercode.loader.script import Script, Watch, unwatched
from okpverify.usercode.origin import is_installed, is_library

OWN_PACKAGE = "okpverify_user"
"""A lone file is loaded inside this package, since its own name may be a library's."""


class Importer(MetaPathFinder, Loader):
    """Serves one load. The user's modules are those in `folders` and in the package that was named."""

    def __init__(
        self,
        folders: Sequence[str],
        entry: str,
        target: str,
        selections: Mapping[str, Selection],
        watch: Watch,
        also: Collection[str] = (),
    ) -> None:
        """`also` are further names of the entry that the algorithm is given, and so depends on."""
        self._also = also
        self._folders, self._entry, self._target = folders, entry, target
        self._selections, self._watch = selections, watch
        self.scripts: list[Script] = []

    def find_spec(self, name: str, path: Sequence[str] | None, target: Any = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path)
        if not (spec and spec.origin and spec.origin.endswith(".py") and self.owns(name, spec.origin)):
            return None
        spec.loader = self
        return spec

    def owns(self, name: str, file: str) -> bool:
        named = name.partition(".")[0] == self._entry.partition(".")[0]
        beside = any(Path(file).is_relative_to(folder) for folder in self._folders) and not is_installed(file)
        return (named or beside) and not is_library(file)

    def exec_module(self, module: ModuleType) -> None:
        text = Path(str(module.__file__)).read_bytes()
        if b"numba" in text:
            _import_numba()
        target = self._target if module.__name__ == self._entry else None
        self.scripts.append(script := Script(module, self._is_local, target, self._selections, self._watched))
        script.asked.update(self._also if target else ())
        with _own_numba_cache():
            script.start()

    def _watched(self, script: Script, at: int) -> AbstractContextManager[None]:
        """What is asked of a module once the load is over runs unwatched."""
        return (self._watch if self in sys.meta_path else unwatched)(script, at)

    def _is_local(self, name: str) -> bool:
        top = name.partition(".")[0]
        beside = (Path(folder, top + ending) for folder in self._folders for ending in ("", ".py"))
        return top in ("", self._entry.partition(".")[0]) or (
            top != "okpverify" and any(p.exists() for p in beside)
        )

    def complete(self) -> None:
        """Provides what is named as `helpers.name`, which would otherwise load in the middle of a run."""
        size = -1
        while size < (size := sum(len(script.done) for script in self.scripts)):
            ran = [script.statements[at] for script in self.scripts for at in script.done]
            attributes = {pair for statement in ran for pair in statement.attributes}
            # A function may import a module under any name, so all of its words are asked for.
            inside = {word for s in ran if any(map(self._is_local, s.inner_imports)) for word in s.words}
            for script in [script for script in self.scripts if not script.target]:
                namespaces = (vars(other.module) for other in self.scripts)
                aliases = {name for held in namespaces for name in held if held[name] is script.module}
                is_passed_on = any(statement.bare_names & aliases for statement in ran)
                script.provide(inside)
                script.provide(name for owner, name in attributes if owner in aliases or is_passed_on)

    @contextmanager
    def installed(self, file: str) -> Iterator[None]:
        """A script that reads its options or its input gets none, rather than okpverify's."""
        kept = sys.argv, sys.stdin, sys.dont_write_bytecode
        sys.argv, sys.stdin, sys.dont_write_bytecode = [file], io.StringIO(), True
        sys.meta_path.insert(sys.meta_path.index(PathFinder), self)
        try:
            with _own_numba_cache():
                yield
        finally:
            sys.meta_path.remove(self)
            sys.argv, sys.stdin, sys.dont_write_bytecode = kept


def _import_numba() -> None:
    # The word may be in a comment, or in an import that the code can do without.
    with suppress(ImportError):
        import numba  # noqa: F401


@contextmanager
def _own_numba_cache() -> Iterator[None]:
    """A cache names the module that wrote it, so one written here would not load in the user's program."""
    config: Any = getattr(sys.modules.get("numba"), "config", None)
    if config is None:
        yield
        return
    kept, config.CACHE_DIR = config.CACHE_DIR, scratch_folder("numba")
    try:
        yield
    finally:
        config.CACHE_DIR = kept


@cache
def scratch_folder(purpose: object) -> str:
    """A temporary folder for this purpose, which lasts until the process ends."""
    folder = tempfile.mkdtemp(prefix="okpverify-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
