"""A test of the loader itself, before a proof: the skipped statements are run after all, in a fork.

If the algorithm then differs from the one that was loaded, a statement was wrongly taken to be harmless.
The reading of the code is relied on only for statements that are slow, fail, or would act outside Python.
"""

import ast
import builtins
import faulthandler
import io
import os
import select
import signal
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import Any

from okpverify.usercode.guard import TURN
from okpverify.usercode.loader.comparison import ABSENT, first_difference
from okpverify.usercode.loader.importer import Importer
from okpverify.usercode.loader.plan import WINDOWS, Selection
from okpverify.usercode.loader.script import Script, Watch, unwatched
from okpverify.usercode.loader.statement import Statement
from okpverify.usercode.loader.trial import RefusedError, libraries_kept, on_trial
from okpverify.usercode.origin import described, is_own
from okpverify.usercode.streams import STREAMS

SKIPPED_SECONDS = 0.5
"""The skipped statements share this time. Once it is spent, each of the rest has only a moment."""
_MOMENT = 0.05
_FORK_SECONDS = 5
_MORE_MEMORY = 2**31

Load = Callable[[Mapping[str, Selection], Watch], AbstractContextManager[tuple[Importer, ModuleType]]]


def doubt_from_whole_import(load: Load, selections: Mapping[str, Selection]) -> str | None:
    """Returns what the skipped statements were seen to change, as a clause that names a line."""
    return _in_a_fork(lambda: _difference(load, selections)) or None


def _difference(load: Load, selections: Mapping[str, Selection]) -> str:
    with load(selections, unwatched) as (importer, _):
        scripts = importer.scripts
    needed = [script.statements[at] for script in scripts for at in script.needed()]
    words = set[str]().union(*(statement.words for statement in needed))
    held = [part for script in scripts for name, part in vars(script.module).items() if name in words]
    # An attribute may be named in a text, as for `hasattr`.
    nodes = (node for statement in needed for node in ast.walk(statement.node))
    texts = {node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)}
    whole = _WholeImport(scripts)
    try:
        with libraries_kept(held, words), load(whole.selections, whole.watch) as (importer, _):
            twins = {script.module.__name__: vars(script.module) for script in importer.scripts}
            streams = {"stdout": sys.stdout, "stderr": sys.stderr}
    except RefusedError as refusal:
        return f"{whole.line_with(str(refusal).rpartition('.')[2])} {refusal}"
    for name, stream in streams.items():
        if words & {"print", "warn"} and (is_own(type(stream)) or getattr(stream, "closed", False)):
            return f"{whole.line_with(name)} closes or takes over sys.{name}, and the algorithm prints"
    looks_up = words & {"getattr", "hasattr"}
    roots = [
        (name, vars(script.module).get(name, ABSENT), twins.get(script.module.__name__, {}).get(name, ABSENT))
        for script in scripts
        for name in sorted(script.asked | (texts if looks_up and not script.target else set()))
    ]
    changed = first_difference(roots, words | texts if looks_up else words)
    return f"{whole.line_with(changed)} changes {changed}, which the algorithm uses" if changed else ""


class _WholeImport:
    """Runs every statement that `import` would. Those that the load had skipped are on trial."""

    def __init__(self, scripts: list[Script]) -> None:
        self._loaded = {(script.key, at) for script in scripts for at in script.needed()}
        self._seconds = SKIPPED_SECONDS
        self._tried: list[Statement] = []
        self._fallback = scripts[0].statements[-1]
        can_plot = any(sys.modules.get(name) for name in WINDOWS)
        sys.modules.update(dict.fromkeys(WINDOWS - sys.modules.keys()))  # type: ignore[arg-type]
        self.selections = {}
        for script in scripts:
            imported = {at for at, statement in enumerate(script.statements) if not statement.is_main}
            plots = script.plan.plots - script.done if can_plot else set()
            self.selections[script.key] = replace(
                script.selection, added=frozenset(imported), refused=script.selection.refused | plots
            )

    @contextmanager
    def watch(self, script: Script, at: int) -> Iterator[None]:
        statement = script.statements[at]
        if (script.key, at) in self._loaded or statement.module in script.plan.local:
            yield
            return
        self._tried.append(statement)
        start, streams = time.monotonic(), (sys.stdout, sys.stderr)
        with suppress(RefusedError, Exception), on_trial(max(self._seconds, _MOMENT)), _writing_nowhere():
            # A trial has streams of its own, which would hide what the statement does to the script's.
            sys.stdout, sys.stderr = (_as_a_file(stream) for stream in streams)
            try:
                yield
            finally:
                streams = sys.stdout, sys.stderr
        sys.stdout, sys.stderr = streams
        self._seconds -= time.monotonic() - start

    def line_with(self, word: str) -> str:
        named = [statement for statement in self._tried if word in statement.words | statement.binds]
        return f"{(named or self._tried or [self._fallback])[-1].where}, or another line that was skipped,"


def _as_a_file(stream: Any) -> Any:
    """Unlike okpverify's streams, a file can be closed."""
    return open(os.devnull, "w", encoding="utf-8") if stream in STREAMS else stream


@contextmanager
def _writing_nowhere() -> Iterator[None]:
    """Lets a statement that saves its results run on, with nothing written."""
    real = builtins.open

    def opened(file: Any, mode: str = "r", *more: Any, **named: Any) -> Any:
        return real(os.devnull if set(mode) & set("wax") else file, mode.replace("x", "w"), *more, **named)

    builtins.open = io.open = opened
    try:
        yield
    finally:
        builtins.open = io.open = real


def _in_a_fork(work: Callable[[], str]) -> str:
    """Nothing that the work does to the process outlasts it. The answer is empty if it cannot finish."""
    if not hasattr(os, "fork"):
        return ""
    reading, writing = os.pipe()
    with open(reading, "rb", 0) as answers, open(writing, "wb", 0) as answer:
        with TURN, warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            try:
                child = os.fork()
            except OSError:
                return ""
        if not child:
            try:
                _confine()
                answer.write(work().encode(errors="replace"))
            except Exception as error:
                answer.write(f"it could not be compared with a whole import: {described(error)}".encode())
            finally:
                os._exit(0)
        try:
            answer.close()
            waiting = select.poll()
            waiting.register(answers)
            return answers.read(2**12).decode(errors="replace") if waiting.poll(1000 * _FORK_SECONDS) else ""
        finally:
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)


def _confine() -> None:
    """Leaves this process silent, and limits its time and memory even if its parent is gone."""
    import resource

    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in range(3):
        os.dup2(nowhere, descriptor)
    faulthandler.disable()
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.alarm(_FORK_SECONDS + 1)
    with suppress(OSError, ValueError):
        size = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize() + _MORE_MEMORY
        resource.setrlimit(resource.RLIMIT_AS, (size, size))
