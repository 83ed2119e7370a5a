"""Running Coq on a project's files, several at a time, each after those that it requires."""

import re
import shutil
import subprocess
import time
from collections.abc import Generator
from contextlib import suppress
from graphlib import TopologicalSorter
from pathlib import Path
from typing import NamedTuple

from .project import LOAD_PATH, Project, file_of

KNOWN_VERSIONS = ("8.16", "8.20", "9.2")
"""The proofs are known to pass under these. A failure under another may be due to the version."""
SECONDS_PER_FILE = 600
"""A file takes seconds, but a changed step can send a tactic on a long search."""
_POLL_SECONDS = 0.02
_COMMANDS = (("rocq", "compile"), ("coqc",))
"""Since version 9, Coq is called Rocq."""
_NO_ANSWER = re.compile(r"Out of memory|Stack overflow|User interrupt|Cannot find a physical path")
"""These errors say nothing about the proof. The last means that the standard library is not installed."""


class NoCoqError(Exception):
    def __init__(self, cause: str) -> None:
        super().__init__(
            f"{cause}. Install Coq {KNOWN_VERSIONS[0]} or later with its standard library, as with "
            "`sudo apt-get install coq` or `opam install rocq-prover`, and put rocq or coqc on the path."
        )


class Coq(NamedTuple):
    command: tuple[str, ...]
    version: str

    @property
    def is_known(self) -> bool:
        return ".".join(re.findall(r"\d+", self.version)[:2]) in KNOWN_VERSIONS


class Compiled(NamedTuple):
    output: str
    failure: str = ""
    """Coq's error in this file, or in one that it requires."""
    is_cut_short: bool = False
    """Whether Coq was killed or gave up, so that the failure says nothing about the proof."""


def find_coq() -> Coq:
    cause = "Coq is not installed"
    for name, *words in _COMMANDS:
        if found := shutil.which(name):
            program, cause = str(Path(found).absolute()), f"{name} does not run"
            with suppress(OSError, subprocess.SubprocessError):
                said = subprocess.run([program, "--version"], capture_output=True, timeout=60, check=True)
                if version := re.search(rb"version (\d[\w.+]*)", said.stdout):
                    return Coq((program, *words), version[1].decode())
    raise NoCoqError(cause)


def needed_for(project: Project, goals: list[str]) -> dict[str, list[str]]:
    """Returns the goals and all that they require, each with its own requirements."""
    needed, waiting = {}, list(goals)
    while waiting:
        if (module := waiting.pop(0)) not in needed:
            needed[module] = project.requirements(module)
            waiting += needed[module]
    return needed


def compile_all(
    coq: Coq, folder: Path, needed: dict[str, list[str]], jobs: int
) -> Generator[tuple[str, Compiled], None, None]:
    """Yields each module as it ends. Closing the iterator stops Coq."""
    order = TopologicalSorter(needed)
    order.prepare()
    ready: list[str] = []
    running: dict[str, _Compilation] = {}
    failures: dict[str, Compiled] = {}
    try:
        while order.is_active():
            ready += order.get_ready()
            ended = {module: result for module, job in running.items() if (result := job.result())}
            if ready and len(running) < jobs:
                module = ready.pop(0)
                if failed := [failures[other] for other in needed[module] if other in failures]:
                    ended[module] = min(failed, key=lambda result: result.is_cut_short)
                else:
                    running[module] = _Compilation(coq, folder, file_of(module))
            elif not ended:
                time.sleep(_POLL_SECONDS)
            for module, result in ended.items():
                running.pop(module, None)
                if result.failure:
                    failures[module] = result
                order.done(module)
                yield module, result
    finally:
        for job in running.values():
            job.stop()


class _Compilation:
    def __init__(self, coq: Coq, folder: Path, file: str) -> None:
        self._file, self._deadline = file, time.monotonic() + SECONDS_PER_FILE
        # Files, not pipes: a pipe that nobody reads would fill up and block Coq.
        self._logs = [folder / f"{file.replace('/', '.')}.{stream}" for stream in ("out", "err")]
        with self._logs[0].open("wb") as output, self._logs[1].open("wb") as errors:
            command = [*coq.command, "-q", "-noglob", *LOAD_PATH, file]
            self._process = subprocess.Popen(
                command, cwd=folder, stdin=subprocess.DEVNULL, stdout=output, stderr=errors
            )

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()

    def result(self) -> Compiled | None:
        """Returns how the compilation ended, or None while it runs."""
        if (code := self._process.poll()) is None:
            if time.monotonic() < self._deadline:
                return None
            self.stop()
            return Compiled("", f"{self._file}: Coq did not finish in {SECONDS_PER_FILE} seconds", True)
        output, errors = (log.read_text(encoding="utf-8", errors="replace") for log in self._logs)
        if not code:
            return Compiled(output)
        if code < 0 or "Error:" not in errors:
            cause = f"was killed by signal {-code}" if code < 0 else f"ended with code {code}"
            said = " ".join(errors.split())[-240:]
            return Compiled(
                "", f"{self._file}: Coq {cause} before it had an answer. {said}".rstrip(". "), True
            )
        return Compiled("", self._failure(errors), bool(_NO_ANSWER.search(errors.rpartition("Error:")[2])))

    def _failure(self, errors: str) -> str:
        """Puts Coq's error on one line. It keeps the end of a long one, as Coq lists the context first."""
        before, _, error = errors.rpartition("Error:")
        place = "".join(re.findall(r", line \d+", before)[-1:])
        message = " ".join(error.split())
        return f"{self._file}{place}: {message if len(message) <= 240 else '... ' + message[-240:]}"
