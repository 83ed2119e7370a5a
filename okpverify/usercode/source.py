"""A user's Python files as a value: loaded afresh on demand, here or on a worker that lacks them."""

import atexit
import importlib
import shutil
import sys
import tempfile
from dataclasses import dataclass, replace
from functools import cache
from importlib.machinery import SourceFileLoader
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType

from okpverify.model.errors import InputError
from okpverify.usercode.guard import USER_ERRORS, Guard
from okpverify.usercode.origin import described

IMPORT_SECONDS = 20.0
MAX_SOURCE_BYTES = 10 * 2**20

_imported: set[str] = set()
"""The user's modules that the last load left in `sys.modules`."""


@dataclass(frozen=True)
class Source:
    folder: str
    """Where its imports start."""
    entry: str
    """A file in the folder, or the name of a module."""
    files: tuple[tuple[str, bytes], ...] = ()
    """The text of the entry and of the modules that it may import from the folder, once `packed`."""

    @staticmethod
    def of_file(path: Path) -> "Source":
        if not path.is_file():
            raise InputError(f"{path}: {'is a folder' if path.is_dir() else 'no such file'}")
        if path.stat().st_size > MAX_SOURCE_BYTES:
            raise InputError(f"{path}: larger than the limit of {MAX_SOURCE_BYTES // 2**20} MB for code")
        path = path.resolve()
        return Source(str(path.parent), path.name)

    def load(self, quiet: bool = False) -> ModuleType:
        """Executes the code anew, so that nothing is left of earlier runs."""
        with Guard(self.folder, IMPORT_SECONDS, quiet, ", while it was being imported"):
            while _imported:
                sys.modules.pop(_imported.pop(), None)
            importlib.invalidate_caches()
            before, writes = set(sys.modules), sys.dont_write_bytecode
            # Cached bytecode would miss an edit that keeps the file's size within the same second.
            sys.dont_write_bytecode = True
            try:
                return self._execute()
            except USER_ERRORS as error:
                raise InputError(f"cannot import {described(error, self.entry)}") from None
            finally:
                sys.dont_write_bytecode = writes
                _imported.update(name for name in set(sys.modules) - before if self._owns(name))

    def packed(self) -> "Source":
        """With the text of the entry and of all that it names in the folder, even in imports yet to run."""
        folder, found = Path(self.folder), dict[str, bytes]()
        waiting = [folder / self.entry] if self._is_file else _files_named(folder, self.entry.split(".")[0])
        while waiting and sum(map(len, found.values())) < MAX_SOURCE_BYTES:
            path = waiting.pop()
            if (name := path.relative_to(folder).as_posix()) not in found:
                found[name] = path.read_bytes()
                lines = [line for line in found[name].decode("latin-1").splitlines() if "import" in line]
                words = {word.split(".")[0] for line in lines for word in line.replace(",", " ").split()}
                waiting += [file for word in sorted(words) for file in _files_named(folder, word)]
        return replace(self, files=tuple(found.items()))

    def unpacked(self) -> "Source":
        """The same code at a place that this machine can read."""
        paths = {Path(self.folder, name): text for name, text in self.files}
        if all(path.is_file() and path.read_bytes() == text for path, text in paths.items()):
            return self
        return replace(self, folder=_written(self.files))

    @property
    def _is_file(self) -> bool:
        return Path(self.folder, self.entry).is_file()

    def _execute(self) -> ModuleType:
        if not self._is_file:
            return importlib.import_module(self.entry)
        path = Path(self.folder, self.entry)
        # A name of ours, since the file may be called random.py; as a package, so that `from . import` works.
        package = ModuleType(_PACKAGE)
        package.__path__ = [self.folder]
        name = f"{_PACKAGE}.{path.stem.replace('.', '_')}"
        loader = SourceFileLoader(name, str(path))
        spec = spec_from_file_location(name, path, loader=loader, submodule_search_locations=None)
        assert spec is not None
        module = module_from_spec(spec)
        sys.modules.update({_PACKAGE: package, name: module})
        exec(compile(path.read_bytes(), str(path), "exec", dont_inherit=True), vars(module))
        return module

    def _owns(self, name: str) -> bool:
        top = name.partition(".")[0]
        file = getattr(sys.modules[name], "__file__", None) or ""
        beside = file.startswith((str(Path(self.folder, top, "_"))[:-1], str(Path(self.folder, f"{top}.py"))))
        return top == _PACKAGE or (beside and top != "okpverify")


_PACKAGE = "okpverify_user"


def _files_named(folder: Path, name: str) -> list[Path]:
    if not name.isidentifier() or name == "okpverify":
        return []
    return [
        path for path in (folder / f"{name}.py", *sorted((folder / name).rglob("*.py"))) if path.is_file()
    ]


@cache
def _written(files: tuple[tuple[str, bytes], ...]) -> str:
    folder = tempfile.mkdtemp(prefix="okpverify-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    for name, text in files:
        Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
        Path(folder, name).write_bytes(text)
    return folder
