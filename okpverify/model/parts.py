"""Moving a record's bulk to a file of its own, which is called its part, and putting it back.

A part holds the whole record as gzipped JSON, and is named by its content. It is never changed or removed, so
neither a stopped command nor a copy of the results file can be left with a part that no longer fits.
"""

import gzip
import json
import re
import zlib
from collections.abc import Mapping, Sequence
from hashlib import sha256
from pathlib import Path
from typing import Any

from okpverify.model.errors import InputError
from okpverify.model.storage import MAX_JSON_BYTES, compact_json, parse_json, write_atomically

BULKY_KEYS = frozenset({"amounts", "certificate", "figures", "items", "sequences", "threshold", "visits"})
"""A field of one of these names moves, at any depth, if its JSON is longer than `_SHORT` characters."""
_SHORT = 500
_PATH = re.compile(r"records/[0-9a-f]{24}\.json\.gz")


class PartError(InputError):
    """A record's part is missing or damaged."""


def abridged(record: Mapping[str, Any], folder: Path | None = None) -> Any:
    """Returns the record with the path of its part in place of its bulk. It writes the part under `folder`.

    A record that has no bulk, or is already abridged, is returned as it is.
    """
    if "part" in record or (rest := _without_bulk(record)) == record:
        return record
    path = _path_of(content := compact_json(record).encode())
    if folder:
        write_atomically(folder / path, gzip.compress(content, compresslevel=3, mtime=0))
    return {**rest, "part": path}


def restored(record: Mapping[str, Any], folders: Sequence[Path]) -> Any:
    """Returns the whole record. Its part may be under any of the folders.

    The part supplies only the fields that the record lacks, so what is checked is what the results file says.
    """
    if "part" not in record:
        return record
    file = part_file(record, folders)
    try:
        with gzip.open(file) as stream:
            content = stream.read(MAX_JSON_BYTES)
    except (EOFError, OSError, zlib.error) as error:
        raise PartError(f"the part {record['part']} cannot be read ({error})") from None
    if _path_of(content) != record["part"]:
        raise PartError(f"the part {record['part']} was changed after it was saved")
    kept = {key: field for key, field in record.items() if key != "part"}
    return _completed(kept, parse_json(content.decode(errors="replace"), str(file)))


def part_file(record: Mapping[str, Any], folders: Sequence[Path]) -> Path:
    """Finds the part of an abridged record, or raises PartError."""
    path = str(record["part"])
    if not _PATH.fullmatch(path):
        raise PartError(f"{path[:80]!r} is not the path of a part")
    for folder in folders:
        if (file := folder / path).is_file():
            return file
    raise PartError(f"the part {path} is missing; the folder records must stay beside the results file")


def _path_of(content: bytes) -> str:
    return f"records/{sha256(content).hexdigest()[:24]}.json.gz"


def _without_bulk(field: Any) -> Any:
    if isinstance(field, list):
        return list(map(_without_bulk, field))
    if isinstance(field, dict):
        return {key: _without_bulk(inner) for key, inner in field.items() if not _is_bulk(key, inner)}
    return field


def _is_bulk(key: str, field: object) -> bool:
    if key not in BULKY_KEYS or not isinstance(field, list | dict):
        return False
    return len(field) > _SHORT or len(json.dumps(field)) > _SHORT


def _completed(kept: Any, whole: Any) -> Any:
    if isinstance(kept, dict) and isinstance(whole, dict):
        return whole | {key: _completed(inner, whole.get(key)) for key, inner in kept.items()}
    if isinstance(kept, list) and isinstance(whole, list) and len(kept) == len(whole):
        return list(map(_completed, kept, whole))
    return kept
