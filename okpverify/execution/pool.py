"""Worker processes, started on demand and lent to one thread at a time.

They are fresh interpreters. A fork would inherit the locks of a solver's threads, and multiprocessing's
spawn would run the user's script again.
"""

import os
import signal
import subprocess
import sys
from concurrent.futures import CancelledError
from contextlib import suppress
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Lock, get_ident

from okpverify.execution.deaths import Death, death_of
from okpverify.execution.worker import receive, send
from okpverify.model.errors import InputError

ATTEMPTS = 3
_START = (
    "import sys; sys.path[:] = sys.argv[3:]; from okpverify.execution.worker import serve; "
    "serve(int(sys.argv[1]), sys.argv[2])"
)
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_numbers = count()


class Process(subprocess.Popen[bytes]):
    stack_file: Path

    def death(self) -> Death:
        stack = ""
        with suppress(OSError):
            stack = self.stack_file.read_text(encoding="utf-8", errors="replace")
        return death_of(self.returncode, stack)


class WorkerLostError(InputError):
    """Raised when a task cannot be finished, because its workers keep dying or are gone."""


class Pool:
    def __init__(self) -> None:
        self._lock = Lock()
        self._idle: dict[Process, int] = {}
        """The idle processes, each with the thread that had it last and will get it again."""
        self._busy: set[Process] = set()
        self._closed = False
        # A killed process cannot remove its temporary files.
        self._scratch = TemporaryDirectory(prefix="okpverify-", ignore_cleanup_errors=True)

    def perform(self, call: bytes) -> bytes:
        """Makes a packed call in a worker, and waits for its outcome. Each calling thread gets a process."""
        for _ in range(ATTEMPTS):
            process = self._borrow()
            assert process.stdin and process.stdout
            try:
                send(process.stdin, call)
                outcome = receive(process.stdout)
            except (EOFError, OSError):
                with self._lock:
                    self._busy.remove(process)
                _dispose(process)
                if (death := process.death()).line:
                    raise WorkerLostError(f"{death.line}: the process {death.cause}") from None
            else:
                self._give_back(process)
                return outcome
        raise WorkerLostError(
            f"a worker process died {ATTEMPTS} times on the same task (it {death.cause}); "
            "the algorithm, or a library that it calls, ends the interpreter or runs out of memory"
        )

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for process in self._busy:
                _kill(process)  # The thread that waits on it disposes of it.
            while self._idle:
                _dispose(self._idle.popitem()[0])
        self._scratch.cleanup()

    def _borrow(self) -> Process:
        with self._lock:
            if self._closed:
                raise CancelledError
            for ended in [process for process in self._idle if process.poll() is not None]:
                del self._idle[ended]
                _dispose(ended)
            idle = sorted(self._idle, key=lambda process: self._idle[process] == get_ident())
            process = idle[-1] if idle else _start(self._scratch.name)
            self._idle.pop(process, None)
            self._busy.add(process)
            return process

    def _give_back(self, process: Process) -> None:
        with self._lock:
            self._busy.remove(process)
            if self._closed:
                _dispose(process)
            else:
                self._idle[process] = get_ident()


def _start(scratch: str) -> Process:
    """Starts a worker. Except on Windows, replies get a pipe of their own, as start-up hooks may print."""
    try:
        ends = os.pipe()
        with open(ends[0], "rb") as reading, open(ends[1], "wb") as writing:
            apart = os.name == "posix"
            channel, stack_file = writing.fileno() if apart else 1, Path(scratch, f"{next(_numbers)}.stack")
            process = Process(
                [sys.executable, "-c", _START, *map(str, (channel, stack_file, *sys.path))],
                stdin=subprocess.PIPE,
                stdout=2 if apart else writing,
                pass_fds=[writing.fileno()] if apart else [],
                env={**_ONE_THREAD, **os.environ, "TMPDIR": scratch},
                start_new_session=True,  # Ctrl-C reaches only the parent, which decides what to keep.
            )
            process.stack_file = stack_file
            process.stdout = os.fdopen(os.dup(reading.fileno()), "rb")
            return process
    except OSError as error:
        raise WorkerLostError(f"cannot start a worker process: {error.strerror}; use fewer jobs") from None


def _kill(process: Process) -> None:
    if hasattr(os, "killpg") and process.returncode is None:
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)  # With whatever the task has started.
    process.kill()


def _dispose(process: Process) -> None:
    _kill(process)
    with suppress(OSError), process:
        pass  # Leaving closes the pipes.
    process.wait()
