"""Reading JSON within stated limits, and writing files whole or not at all."""

import json
import os
import re
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from okpverify.model.errors import InputError

MAX_JSON_BYTES = 200 * 2**20
MAX_JSON_DEPTH = 32
_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.DOTALL)


def read_json(path: Path, parse_float: Callable[[str], Any] = float) -> Any:
    """Reads a JSON file. Pass `parse_float=str` to keep decimals as they were typed."""
    try:
        if path.stat().st_size > MAX_JSON_BYTES:
            raise InputError(f"{path}: larger than the limit of {MAX_JSON_BYTES // 2**20} MB for JSON")
        raw = path.read_bytes()
        text = raw.decode(json.detect_encoding(raw))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except UnicodeDecodeError:
        raise InputError(f"{path}: not JSON text in UTF-8, UTF-16 or UTF-32") from None
    return parse_json(text, str(path), parse_float)


def parse_json(text: str, source: str, parse_float: Callable[[str], Any] = float) -> Any:
    depth = 0
    for bracket in re.sub(r"[^\[\]{}]+", "", _STRING.sub("", text)):
        depth += 1 if bracket in "[{" else -1
        if depth > MAX_JSON_DEPTH:
            raise InputError(f"{source}: JSON nested deeper than the limit of {MAX_JSON_DEPTH}")
    try:
        return json.loads(text, parse_float=parse_float, parse_constant=str)
    except json.JSONDecodeError as error:
        cause = "the JSON is truncated" if depth > 0 or not text.strip() else "not valid JSON"
        raise InputError(f"{source}, line {error.lineno}: {cause} ({error.msg})") from None
    except ValueError:
        raise InputError(f"{source}: a number has too many digits") from None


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


def remove(path: Path) -> None:
    with _writing(path):
        path.unlink(missing_ok=True)


def check_writable(folder: Path) -> None:
    """Raises InputError unless a file can really be written in or above the folder. It creates no folder."""
    with _writing(f"to --out {folder}"):
        nearest = next(place for place in (folder, *folder.absolute().parents) if os.path.lexists(place))
        if not nearest.is_dir():
            raise InputError(f"--out {folder}{'' if nearest == folder else f': {nearest}'} is not a folder")
        folder.exists()  # Raises if the name is too long.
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
