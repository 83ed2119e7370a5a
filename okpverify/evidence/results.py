"""The results file: one versioned JSON document that every command adds its records to."""

import json
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, Generic, NamedTuple, cast

from okpverify.evidence.precedence import add, key_of, note_order
from okpverify.evidence.records import AnyFiled, Filed
from okpverify.evidence.records.results import GROWING, SECTIONS, Results, Section
from okpverify.evidence.schema import damage_in
from okpverify.model.errors import InputError
from okpverify.model.parts import PartError, abridged, restored
from okpverify.model.storage import (
    MAX_JSON_BYTES,
    check_writable,
    compact_json,
    decode_json,
    locked,
    read_json_bytes,
    remove_drafts,
    write_atomically,
)
from okpverify.version import VERSION

FORMAT = 3
FILE_NAME = "results.json"
FEW_RECORDS = 12
WHOLE_BYTES_OF_FEW, WHOLE_BYTES_OF_MANY = 32 * 2**20, 2 * 2**20
"""While the records of the growing sections fit in this, none is abridged and the file stands alone."""

_last_seen: dict[bytes, Results] = {}
"""A command looks at its folder before its work, as it saves and as it draws, but parses the file once."""


class Saved(NamedTuple, Generic[AnyFiled]):
    results: Results
    """All that the file now holds."""
    records: list[AnyFiled]
    """The new records, with the ids that they have in the file."""
    renamed: dict[str, str]
    """The new ids of earlier records that made way."""
    outdated: int
    """How many claims were dropped because other code had decided them."""


def document(**sections: Sequence[Filed]) -> Results:
    held = {name: sections.get(name, []) for name in SECTIONS}
    return cast(Results, {"format": FORMAT, "version": VERSION, **held})


def merged(documents: Iterable[Results]) -> Results:
    """Merges the documents' records, as if each had been saved in turn."""
    results = document()
    for source in documents:
        keys: dict[str, str] = {}
        for name in SECTIONS:
            filed, _ = add(_section(results, name), name, given := _section(source, name))
            keys |= {key_of(name, old): key_of(name, new) for old, new in zip(given, filed, strict=True)}
        note_order(results, [keys[key] for key in source.get("order", []) if key in keys])
    return results


def folder_of(path: Path) -> Path:
    """Returns the folder of the results that a user has named, by their file or by that folder."""
    return path if path.is_dir() else path.resolve().parent


def open_results(path: Path) -> Results:
    """Returns the file's content in the current format. `whole` completes an abridged record."""
    path = path / FILE_NAME if path.is_dir() else path
    return _parsed(read_json_bytes(path), path)


def whole(section: Section, record: AnyFiled, folders: Sequence[Path]) -> AnyFiled:
    """Returns the record with all its fields. It raises PartError if its part is missing or damaged."""
    if "part" not in record:
        return record
    record = restored(record, folders)
    if "part" in record:
        raise PartError("its part holds no whole record")
    if damage := damage_in(document(**{section: [record]})):
        raise PartError(f"it is damaged at {damage}")
    return record


def load_results(*paths: Path) -> Results:
    """Returns the records of one file, or the merged records of several, all of them whole."""
    documents = []
    for path in paths:
        documents.append(results := open_results(path))
        for name in GROWING:
            for position, record in enumerate(held := _section(results, name)):
                try:
                    held[position] = whole(name, record, [folder_of(path)])
                except PartError as error:
                    raise InputError(f"{path}: {record['id']}: {error}") from None
    return documents[0] if len(documents) == 1 else merged(documents)


def export_results(paths: Sequence[Path], file: Path) -> Results:
    """Writes all the records to one new file, which needs no other."""
    if file.exists():
        raise InputError(f"{file} exists already; choose another name, or remove it")
    results = load_results(*paths)
    write_atomically(
        file, _content(results, f"{file} would be too large to read back; copy the folder instead")
    )
    return results


def existing_results(folder: Path) -> Results:
    """Returns what the folder holds, which the caller must not change.

    Call it before long work, which an unwritable folder would waste. An unreadable file is an error, and is
    never overwritten.
    """
    check_writable(folder)
    return latest_results(folder)


def latest_results(folder: Path) -> Results:
    """Returns what the folder holds by now, which the caller must not change."""
    if not (path := folder / FILE_NAME).exists():
        return document()
    try:
        content = read_json_bytes(path)
        return _last_seen.get(content) or _remembered(content, _parsed(content, path))
    except InputError as error:
        raise InputError(f"{error}; move that file, or choose another --out") from None


def save_records(
    folder: Path,
    section: Section,
    records: list[AnyFiled],
    then: Callable[[Saved[AnyFiled]], None] = lambda saved: None,
) -> Saved[AnyFiled]:
    """Adds records to the folder's results file. Commands take turns, and `then` is part of the turn.

    Parts are written first, and the file is replaced last and at once, so a save is done whole or not at all.
    """
    records = json.loads(compact_json(records))
    _check_new(section, records)
    with locked(path := folder / FILE_NAME):
        remove_drafts(path)
        before = existing_results(folder)
        results = cast(
            Results, {**before, "version": VERSION, **{name: before[name][:] for name in SECTIONS}}
        )
        held = _section(results, section)
        if section not in GROWING:
            # Verdicts about different code are never mixed.
            sources = {claim.get("source") for claim in records}
            held[:] = [claim for claim in held if claim["source"] in sources]
        filed, renamed = add(held, section, records)
        note_order(results, [key_of(section, record) for record in filed])
        _abridge_earlier(results, filed, folder)
        content = _content(results, f"{path} would grow too large to read back; choose another --out")
        write_atomically(path, content)
        kept = {record["id"] for record in held}
        outdated = 0 if section in GROWING else sum(claim["id"] not in kept for claim in before[section])
        then(saved := Saved(_remembered(content, results), filed, renamed, outdated))
    return saved


def _section(results: Results, name: Section) -> list[Any]:
    """Returns the section's own list, whose type depends on the name."""
    return results[name]


def _parsed(content: bytes, path: Path) -> Results:
    results: Any = decode_json(content, str(path))
    if not isinstance(results, dict) or type(results.get("format")) is not int:
        raise InputError(f"{path}: not an okpverify results file (it has no format version)")
    if results["format"] > FORMAT:
        raise InputError(
            f"{path}: format {results['format']} is newer than format {FORMAT}; upgrade okpverify"
        )
    if results["format"] >= 1:
        # A file lacks the sections that were added after it was written. Format 1 had four, and format 2 six.
        later = SECTIONS[4 if results["format"] == 1 else 6 :]
        results |= {name: [] for name in later if name not in results} | {"format": FORMAT}
    if damage := damage_in(results):
        raise InputError(f"{path}: damaged at {damage}")
    return cast(Results, results)


def _remembered(content: bytes, results: Results) -> Results:
    _last_seen.clear()
    _last_seen[content] = results
    return results


def _content(results: Results, if_too_large: str) -> bytes:
    if len(text := compact_json(results) + "\n") > MAX_JSON_BYTES:
        raise InputError(if_too_large)
    return text.encode()


def _abridge_earlier(results: Results, newest: Sequence[Filed], folder: Path) -> None:
    """Once the file is too large to stand alone, moves the bulk of all but the newest records into parts."""
    records = [record for name in GROWING for record in _section(results, name)]
    room = WHOLE_BYTES_OF_FEW if len(records) <= FEW_RECORDS else WHOLE_BYTES_OF_MANY
    if not any("part" in record for record in records) and len(compact_json(records)) <= room:
        return
    for name in GROWING:
        for position, record in enumerate(held := _section(results, name)):
            if record not in newest and (shorter := abridged(record, folder)) is not record:
                _check_new(name, [shorter])
                held[position] = shorter


def _check_new(section: Section, records: Sequence[Filed]) -> None:
    if damage := damage_in(document(**{section: records})):
        raise RuntimeError(f"the results would not open again, so they were not saved: {damage}")
