"""Running coqc on a project's files, several at a time, each after those that it requires."""

import re
import shutil
import subprocess
import time
from collections.abc import Generator
from graphlib import TopologicalSorter
from pathlib import Path
from typing import NamedTuple

from .project import LOAD_PATH, Project, file_of

SUPPORTED = "8.16"
SECONDS_PER_FILE = 600
"""A file takes seconds, but a changed step can send a tactic on a long search."""
_POLL_SECONDS = 0.02


class NoCoqError(Exception):
    def __init__(self, cause: str) -> None:
        super().__init__(
            f"{cause}. Install Coq {SUPPORTED} with `sudo apt-get install coq` on Debian 12, or "
            f"elsewhere with `opam install coq.{SUPPORTED}.1`, and put coqc on the path."
        )


class Coq(NamedTuple):
    program: str
    version: str


class Compiled(NamedTuple):
    output: str
    failure: str = ""
    """Coq's error in this file, or in one that it requires."""


def find_coq() -> Coq:
    if (found := shutil.which("coqc")) is None:
        raise NoCoqError("Coq is not installed")
    program = str(Path(found).absolute())
    try:
        said = subprocess.run([program, "--version"], capture_output=True, timeout=60, check=True).stdout
    except (OSError, subprocess.SubprocessError):
        said = b""
    if not (version := re.search(rb"version (\d[\w.+]*)", said)):
        raise NoCoqError("coqc does not run")
    return Coq(program, version[1].decode())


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
    failures: dict[str, str] = {}
    try:
        while order.is_active():
            ready += order.get_ready()
            ended = {module: result for module, job in running.items() if (result := job.result())}
            if ready and len(running) < jobs:
                module = ready.pop(0)
                if failure := next(filter(None, map(failures.get, needed[module])), None):
                    ended[module] = Compiled("", failure)
                else:
                    running[module] = _Compilation(coq, folder, file_of(module))
            elif not ended:
                time.sleep(_POLL_SECONDS)
            for module, result in ended.items():
                running.pop(module, None)
                failures[module] = result.failure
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
            command = [coq.program, "-q", "-noglob", *LOAD_PATH, file]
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
            return Compiled("", f"{self._file}: Coq did not finish in {SECONDS_PER_FILE} seconds")
        output, errors = (log.read_text(encoding="utf-8", errors="replace") for log in self._logs)
        return Compiled(output, self._failure(errors, code) if code else "")

    def _failure(self, errors: str, code: int) -> str:
        """Puts Coq's error on one line. It keeps the end of a long one, as Coq lists the context first."""
        before, _, error = errors.rpartition("Error:")
        place = "".join(re.findall(r", line \d+", before)[-1:])
        message = " ".join(error.split()) or f"coqc ended with code {code}"
        return f"{self._file}{place}: {message if len(message) <= 240 else '... ' + message[-240:]}"
