"""Keeping each finished task's result on disk, so that an interrupted sweep resumes."""

import hashlib
import io
import json
import pickle
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from okpverify.execution.executor import Executor, Result, Task
from okpverify.execution.fingerprint import code_version
from okpverify.model.errors import InputError
from okpverify.model.storage import write_atomically


def resumable(executor: Executor, folder: Path) -> Executor:
    """Wraps an executor so that it skips the tasks whose results `folder` holds. Results are JSON.

    A result must follow from the function, the task and our code, so a task holds a file's content or its
    digest, not only its path. The caller may delete the folder once the results are safe elsewhere.
    """
    return _Journal(executor, folder, code_version())


@dataclass(frozen=True)
class _Journal:
    executor: Executor
    folder: Path
    version: str

    def run(self, function: Callable[[Task], Result], tasks: Sequence[Task]) -> Iterator[tuple[int, Result]]:
        paths = [self.folder / f"{_key(self.version, function, task)}.entry" for task in tasks]
        missing = []
        for index, path in enumerate(paths):
            if (text := _read_entry(path)) is None:
                missing.append(index)
            else:
                yield index, json.loads(text)
        for position, result in self.executor.run(function, [tasks[index] for index in missing]):
            path, text = paths[missing[position]], json.dumps(result).encode()
            with suppress(InputError):  # A full disk should cost the power to resume, not the result.
                write_atomically(path, _seal(path, text) + b"\n" + text, durable=False)
            # Through JSON, so that a fresh result is the same as a resumed one.
            yield missing[position], json.loads(text)


class _OrderedPickler(pickle.Pickler):
    def persistent_id(self, part: Any) -> str | None:
        """The order of a set's members differs from one process to the next."""
        return " ".join(sorted(map(_key, part))) if isinstance(part, set | frozenset) else None


def _key(*parts: Any) -> str:
    """Returns a digest of the parts. Their pickle is only hashed, never stored or loaded."""
    stream = io.BytesIO()
    pickler = _OrderedPickler(stream, protocol=5)
    pickler.fast = True  # Equal tasks then give equal bytes, whichever objects they share.
    pickler.dump(parts)
    return hashlib.sha256(stream.getvalue()).hexdigest()[:40]


def _seal(path: Path, text: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + text).hexdigest().encode()


def _read_entry(path: Path) -> bytes | None:
    """Returns the result's JSON, or None if the entry is absent, torn or altered."""
    try:
        seal, _, text = path.read_bytes().partition(b"\n")
    except OSError:
        return None
    return text if seal == _seal(path, text) else None
