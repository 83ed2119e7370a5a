"""Reading JSON within stated limits, and writing files whole or not at all."""

import json
import os
import re
import tempfile
from array import array
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from itertools import accumulate
from pathlib import Path
from typing import Any

from okpverify.model.errors import InputError

MAX_JSON_BYTES = 200 * 2**20
MAX_JSON_DEPTH = 32
_UNSTRUCTURAL = bytes(set(range(256)) - set(b'"[]{}'))
_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")
"""As signed bytes, a bracket that opens is 1 and one that closes is -1."""


def read_json(path: Path, parse_float: Callable[[str], Any] = float) -> Any:
    """Reads a JSON file. Pass `parse_float=str` to keep decimals as they were typed."""
    return decode_json(read_json_bytes(path), str(path), parse_float)


def read_json_bytes(path: Path) -> bytes:
    try:
        if path.stat().st_size > MAX_JSON_BYTES:
            raise InputError(f"{path}: larger than the limit of {MAX_JSON_BYTES // 2**20} MB for JSON")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def decode_json(content: bytes, source: str, parse_float: Callable[[str], Any] = float) -> Any:
    try:
        return parse_json(content.decode(json.detect_encoding(content)), source, parse_float)
    except UnicodeDecodeError:
        raise InputError(f"{source}: not JSON text in UTF-8, UTF-16 or UTF-32") from None


def parse_json(text: str, source: str, parse_float: Callable[[str], Any] = float) -> Any:
    steps = _nesting(text)
    if max(accumulate(steps), default=0) > MAX_JSON_DEPTH:
        raise InputError(f"{source}: JSON nested deeper than the limit of {MAX_JSON_DEPTH}")
    try:
        return json.loads(text, parse_float=parse_float, parse_constant=str)
    except json.JSONDecodeError as error:
        cause = "the JSON is truncated" if sum(steps) > 0 or not text.strip() else "not valid JSON"
        raise InputError(f"{source}, line {error.lineno}: {cause} ({error.msg})") from None
    except ValueError:
        raise InputError(f"{source}: a number has too many digits") from None


def _nesting(text: str) -> Sequence[int]:
    """Returns 1 for each bracket outside a string that opens, and -1 for each that closes."""
    unescaped = re.sub(rb'\\[\\"]', b"", text.encode(errors="replace"))
    marks = unescaped.translate(_STEPS, _UNSTRUCTURAL).replace(b'""', b"")
    return array("b", b"".join(marks.split(b'"')[::2]))


def compact_json(value: object) -> str:
    return json.dumps(value, allow_nan=False, check_circular=False, separators=(",", ":"))


def write_atomically(path: Path, content: str | bytes, durable: bool = True) -> None:
    """Writes a file whole or not at all. Only a `durable` file is sure to survive a power cut."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    with _writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("wb") as stream:
                stream.write(content.encode("utf-8", "replace") if isinstance(content, str) else content)
                if durable:
                    stream.flush()
                    os.fsync(stream.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    if durable:
        _sync_names(path.parent)


def _sync_names(folder: Path) -> None:
    """Makes a renaming survive a power cut, on the systems that can open a folder."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def remove_drafts(path: Path) -> None:
    """Removes what killed writers of this file left behind. The caller must hold its lock."""
    for draft in path.parent.glob(f".{path.name}.*.tmp"):
        remove(draft)


def remove(path: Path) -> None:
    with _writing(path):
        path.unlink(missing_ok=True)


def check_writable(folder: Path) -> None:
    """Raises InputError unless a file can really be written in or above the folder. It creates no folder."""
    with _writing(f"to --out {folder}"):
        nearest = next(place for place in (folder, *folder.absolute().parents) if os.path.lexists(place))
        if not nearest.is_dir():
            raise InputError(f"--out {folder}{'' if nearest == folder else f': {nearest}'} is not a folder")
        with suppress(FileNotFoundError):
            folder.stat()  # This raises if the name is too long.
        with tempfile.TemporaryFile(dir=nearest, buffering=0) as probe:
            probe.write(b"\0")


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Lets one process at a time work on this file. The system frees the lock of a process that dies."""
    from filelock import FileLock

    with ExitStack() as held:
        with _writing(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            held.enter_context(FileLock(path.with_name(f".{path.name}.lock")))
        yield


@contextmanager
def _writing(target: object) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {target}: {error.strerror}") from None
