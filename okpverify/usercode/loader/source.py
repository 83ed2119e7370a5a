"""A user's Python files as a value: loaded afresh on demand, here or on a worker that lacks them."""

import importlib
import inspect
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial, reduce
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from okpverify.model.errors import InputError, unknown_name
from okpverify.model.sources import digest_of_file
from okpverify.usercode.chance import generators_restored, seed_shared
from okpverify.usercode.guard import USER_ERRORS, Guard
from okpverify.usercode.loader.confirmation import doubt_from_whole_import
from okpverify.usercode.loader.importer import OWN_PACKAGE, Importer, scratch_folder
from okpverify.usercode.loader.plan import Selection
from okpverify.usercode.loader.rehearsal import Lessons, Rehearsal
from okpverify.usercode.loader.script import Watch, unwatched
from okpverify.usercode.loader.settlement import Settlement, constants
from okpverify.usercode.loader.text import imported_names, refuse_other_language, relative_depth
from okpverify.usercode.loader.trial import RefusedError
from okpverify.usercode.missing import Missing
from okpverify.usercode.modules import OwnModules, begin_load, put_modules_aside
from okpverify.usercode.origin import described, short_path

IMPORT_SECONDS = 20.0
MAX_SOURCE_BYTES = 10 * 2**20
MAX_NOTEBOOK_BYTES = 200 * 2**20
"""A notebook holds its figures too."""
_MAX_SKIPPED = 6


class Loaded(NamedTuple):
    target: Any
    method: str | None
    skipped: tuple[str, ...]
    doubt: str | None
    source: "Source"
    """Where it came from, with what the first load has settled."""


@dataclass(frozen=True)
class Source:
    folder: str
    """Where its imports start: above its package, if it is in one."""
    entry: str
    """A file under the folder, or the name of a module."""
    files: tuple[tuple[str, bytes], ...] = ()
    """The text of the entry and of the modules that it may import from the folder, once `packed`."""
    settled: Settlement | None = None
    digests: tuple[tuple[str, str], ...] = ()
    """The first load found these files of the user's, with these digests."""
    names: frozenset[str] = frozenset()
    """The first load found these names at the top level of the entry."""
    makers: frozenset[str] = frozenset()
    """The classes whose objects the algorithm is given, which are loaded as if it named them."""
    passed: tuple[tuple[str, str], ...] = ()
    """The arguments that are fixed, each with the name in the entry that it gets."""
    is_whole: bool = False
    """Whether the first load skipped nothing that could act."""

    @staticmethod
    def of_file(path: Path) -> "Source":
        refuse_other_language(path)
        if not path.is_file():
            raise InputError(f"{path}: {'is a folder' if path.is_dir() else 'no such file'}")
        limit = MAX_NOTEBOOK_BYTES if path.suffix == ".ipynb" else MAX_SOURCE_BYTES
        if path.stat().st_size > limit:
            raise InputError(f"{path}: larger than the limit of {limit // 2**20} MB for code")
        path = path.resolve()
        return Source(str(root := _root_of(path)), path.relative_to(root).as_posix())

    @staticmethod
    def of_module(name: str) -> "Source":
        return Source(str(Path.cwd()), name)

    @property
    def folders(self) -> tuple[str, ...]:
        """What comes first on the import path, as when it runs as a script or as a module."""
        beside = [str(Path(self.folder, self.entry).parent)] if "/" in self.entry else []
        return (*beside, self.folder)

    def load(self, name: str, quiet: bool = False, seed: int = 0) -> Loaded:
        """Executes the selected statements anew, so that nothing is left of earlier runs.

        The first load makes the selection. `seed` is for code that draws random numbers as it is imported.
        """
        if self.settled is None:
            return self._first_load(name, quiet)
        with self._loading(name, quiet, seed, self.settled.selections, unwatched) as (importer, module):
            return Loaded(*self._named(module, name, importer), (), self.settled.doubt, self)

    def _first_load(self, name: str, quiet: bool) -> Loaded:
        """Rehearses until nothing that is skipped is in question, and then once more, to see what differs."""
        lessons, held = Lessons(), None
        while held is None:
            first = Rehearsal(lessons)
            loading = self._loading(name, True, 1, dict(lessons.selections), first.watch)
            with suppress(RefusedError), loading as (importer, module):
                if not first.learn(importer.scripts):
                    held = constants(self._named(module, name, importer)[0])
        second = Rehearsal(lessons)
        with self._loading(name, quiet, 0, lessons.selections, second.watch) as (importer, module):
            target, method = self._named(module, name, importer)
            settled = Settlement.of(lessons, first, second, held != constants(target))
            notes = *_skipped(importer, name.rpartition(":")[2]), *settled.notes[:_MAX_SKIPPED]
            names = frozenset(n for script in importer.scripts if script.target for n in script.plan.names)
            digests, is_whole = self._digests(importer), all(script.is_whole for script in importer.scripts)
            loaded = replace(self, settled=settled, digests=digests, names=names, is_whole=is_whole)
            return Loaded(target, method, notes, settled.doubt, loaded)

    def _named(self, module: ModuleType, name: str, importer: Importer) -> tuple[Any, str | None]:
        target, method = _named(module, name, importer)
        location = name.rpartition(":")[0]
        fixed = {key: _named(module, f"{location}:{given}", importer)[0] for key, given in self.passed}
        return partial(target, **fixed) if fixed else target, method

    def doubt_from_whole_import(self, name: str) -> str | None:
        """Runs the skipped statements after all, as far as they can be run, and says what they change."""
        if self.settled is None or self.is_whole:
            return None
        return doubt_from_whole_import(partial(self._loading, name, True, 0), self.settled.selections)

    def _digests(self, importer: Importer) -> tuple[tuple[str, str], ...]:
        """Covers the files that were loaded, and those beside them that they may yet import."""
        loaded = [Path(str(script.module.__file__)) for script in importer.scripts]
        beside = [path.with_name(f"{name}.py") for path in loaded for name in imported_names(path) if name]
        paths = sorted({*loaded, *beside})
        return tuple((short_path(path), digest) for path in paths if (digest := digest_of_file(path)))

    @contextmanager
    def _loading(
        self, name: str, quiet: bool, seed: int, selections: Mapping[str, Selection], watch: Watch
    ) -> Iterator[tuple[Importer, ModuleType]]:
        with (
            Guard(self.folders, IMPORT_SECONDS, quiet, ", while it was being imported"),
            generators_restored(),
        ):
            put_modules_aside()
            importlib.invalidate_caches()
            module_name, target = self._module_name(), name.rpartition(":")[2].partition(".")[0]
            also = {*self.makers, *dict(self.passed).values()}
            importer = Importer(self.folders, module_name, target, selections, watch, also)
            begin_load(self.folders, OwnModules(partial(_is_loaded_by, importer)))
            if self.settled and self.settled.uses_numpy:
                importlib.import_module("numpy.random")
            seed_shared(seed)
            try:
                with importer.installed(self.entry):
                    module = self._execute(module_name, importer)
                    importer.complete()
                    yield importer, module
            except InputError:
                raise
            except USER_ERRORS as error:
                raise InputError(f"cannot import {described(error, self.entry)}") from None

    def packed(self) -> "Source":
        """Adds the text of the entry and of all that it names in the folder, even in imports yet to run."""
        root, found = Path(self.folder), dict[str, bytes]()
        top = self.entry.split("/" if self._is_file else ".")[0]
        waiting = _files_named(root, top)
        if self._is_file:
            waiting.append(root / self.entry)
        while waiting and sum(map(len, found.values())) < MAX_SOURCE_BYTES:
            path = waiting.pop()
            if (name := path.relative_to(root).as_posix()) not in found:
                found[name] = path.read_bytes()
                words = sorted(imported_names(path))
                waiting += [
                    f for folder in self.folders for word in words for f in _files_named(Path(folder), word)
                ]
        return replace(self, files=tuple(found.items()))

    def unpacked(self) -> "Source":
        """The same code at a place that this machine can read."""
        paths = {Path(self.folder, name): text for name, text in self.files}
        if all(path.is_file() and path.read_bytes() == text for path, text in paths.items()):
            return self
        folder = scratch_folder(self.files)
        for name, text in self.files:
            if not (path := Path(folder, name)).exists():
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(text)
        return replace(self, folder=folder)

    @property
    def _is_file(self) -> bool:
        return Path(self.folder, self.entry).is_file()

    def _module_name(self) -> str:
        """In a package it keeps its name, which its modules may use. A lone file may be random.py."""
        if not self._is_file:
            return self.entry
        *packages, file = Path(self.entry).parts
        parts = packages if packages and file == "__init__.py" else [*packages, Path(file).stem]
        is_free = (
            packages
            and relative_depth(Path(self.folder, self.entry)) <= len(packages)
            and packages[0].isidentifier()
            and packages[0] not in {*sys.modules, *sys.stdlib_module_names}
        )
        name = ".".join(part.replace(".", "_") for part in parts)
        return name if is_free else f"{OWN_PACKAGE}.{name}"

    def _execute(self, name: str, importer: Importer) -> ModuleType:
        if name.startswith(OWN_PACKAGE):
            sys.modules[OWN_PACKAGE] = package = ModuleType(OWN_PACKAGE)
            package.__path__ = [self.folder]
        path = Path(self.folder, self.entry)
        if not self._is_file or (path.suffix == ".py" and "/" in self.entry and "." not in path.stem):
            return importlib.import_module(name)
        importlib.import_module(name.rpartition(".")[0])
        spec = spec_from_file_location(name, path, loader=importer, submodule_search_locations=None)
        assert spec is not None
        sys.modules[name] = module = module_from_spec(spec)
        importer.exec_module(module)
        return module


def _is_loaded_by(importer: Importer, name: str, file: str | None) -> bool:
    return name.startswith(OWN_PACKAGE) or bool(file and importer.owns(name, file))


def _root_of(path: Path) -> Path:
    """The nearest folder from which all its imports can be found."""
    root, depth = path.parent, relative_depth(path)
    climbed = 0
    while (
        root.parent != root
        and "." not in root.name
        and ((root / "__init__.py").is_file() or climbed < depth - 1)
    ):
        root, climbed = root.parent, climbed + 1
    names = {
        name
        for name in imported_names(path)
        if name not in sys.modules and not _files_named(path.parent, name)
    }
    for above in (root, *root.parents[:2]):
        between = path.relative_to(above).parts[:-1]
        is_named = between[:1] and between[0] in names
        serves = above == Path.cwd() and any(_files_named(above, name) for name in names)
        if between and not any("." in part for part in between) and (is_named or serves):
            return above
    return root


def _files_named(folder: Path, name: str) -> list[Path]:
    if not name.isidentifier() or name == "okpverify":
        return []
    return [
        path for path in (folder / f"{name}.py", *sorted((folder / name).rglob("*.py"))) if path.is_file()
    ]


def is_method(owner: Any, name: str) -> bool:
    """Whether it is called on an object that the class has to make first."""
    if not isinstance(owner, type):
        return False
    part = inspect.getattr_static(owner, name, None)
    return callable(part) and not isinstance(part, staticmethod | type)


def _named(module: ModuleType, name: str, importer: Importer) -> tuple[Any, str | None]:
    location, _, attribute = name.rpartition(":")
    *path, last = attribute.split(".")
    try:
        owner = reduce(getattr, path, module)
        target = getattr(owner, last)
    except AttributeError:
        script = next((script for script in importer.scripts if script.module is module), None)
        own = [n for s in script.statements if s.is_definition for n in s.binds] if script else []
        own = own or [
            key for key, part in vars(module).items() if getattr(part, "__module__", "") == module.__name__
        ]
        own += [f"{path[0]}.{n}" for n in dir(vars(module).get(path[0])) if n[0] != "_"] if path else []
        raise InputError(f"{location}: {unknown_name('class or function', attribute, own)}") from None
    if isinstance(target, Missing):
        raise InputError(target.reason)
    return (owner, last) if is_method(owner, last) else (target, None)


def _skipped(importer: Importer, attribute: str) -> tuple[str, ...]:
    unneeded = list(dict.fromkeys(part for script in importer.scripts for part in script.skipped()))
    if len(unneeded) > _MAX_SKIPPED:
        unneeded[_MAX_SKIPPED:] = [f"and {len(unneeded) - _MAX_SKIPPED} more"]
    failed = dict.fromkeys(failure for script in importer.scripts for failure in script.failures.values())
    notes = [f"Skipped what {attribute} does not need: {'; '.join(unneeded)}."] if unneeded else []
    for script in importer.scripts:
        ran = sorted(script.plan.experiments & script.done & script.selection.writers)
        lines = [script.statements[at].where for at in ran[:1]]
        notes += [f"As on import, {line} was run. It uses the algorithm and may change it." for line in lines]
    return (*notes, *(f"Skipped a line that fails: {failure}." for failure in failed))
