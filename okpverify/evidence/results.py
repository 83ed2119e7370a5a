"""The results file: one versioned JSON document that every command adds its records to."""

import json
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, Generic, NamedTuple, cast

from okpverify.evidence.precedence import add
from okpverify.evidence.records import AnyFiled, Filed
from okpverify.evidence.records.results import SECTIONS, Results, Section
from okpverify.model.errors import InputError
from okpverify.model.storage import MAX_JSON_BYTES, check_writable, locked, read_json, write_atomically
from okpverify.version import VERSION

FORMAT = 2
FILE_NAME = "results.json"
SCHEMA_PATH = Path(__file__).with_name("results.schema.json")


class Saved(NamedTuple, Generic[AnyFiled]):
    results: Results
    """All that the file now holds."""
    records: list[AnyFiled]
    """The new records, with the ids that they have in the file."""
    renamed: dict[str, str]
    """The new ids of earlier records that made way."""
    outdated: int
    """How many claims were dropped because other code had decided them."""
    written: bytes
    """The content of the file."""

    def latest(self, folder: Path) -> Results:
        """Returns what the file holds by now. It is parsed again only if another command has written it."""
        with suppress(OSError):
            if (folder / FILE_NAME).read_bytes() == self.written:
                return self.results
        return load_results(folder)


def document(**sections: Sequence[Filed]) -> Results:
    held = {name: sections.get(name, []) for name in SECTIONS}
    return cast(Results, {"format": FORMAT, "version": VERSION, **held})


def merged(documents: Iterable[Results]) -> Results:
    """Merges the documents' records, as if each had been saved in turn."""
    results = document()
    for source in documents:
        for name in SECTIONS:
            add(_section(results, name), name, _section(source, name))
    return results


def load_results(path: Path) -> Results:
    """Returns the file's content, in the current format."""
    path = path / FILE_NAME if path.is_dir() else path
    results: Any = read_json(path)
    if not isinstance(results, dict) or type(results.get("format")) is not int:
        raise InputError(f"{path}: not an okpverify results file (it has no format version)")
    if results["format"] > FORMAT:
        raise InputError(
            f"{path}: format {results['format']} is newer than format {FORMAT}; upgrade okpverify"
        )
    if results["format"] == 1:
        results = {"certifications": [], "coq": [], **results, "format": 2}
    if damage := _damage(results):
        raise InputError(f"{path}: damaged at {damage}")
    return cast(Results, results)


def existing_results(folder: Path) -> Results:
    """Returns what the folder holds. Call it before long work, which an unwritable folder would waste.

    An unreadable file is an error, and is never overwritten.
    """
    check_writable(folder)
    try:
        return load_results(folder) if (folder / FILE_NAME).exists() else document()
    except InputError as error:
        raise InputError(f"{error}; move that file, or choose another --out") from None


def save_records(
    folder: Path,
    section: Section,
    records: list[AnyFiled],
    then: Callable[[Saved[AnyFiled]], None] = lambda saved: None,
) -> Saved[AnyFiled]:
    """Adds records to the folder's results file. Commands take turns, and `then` is part of the turn."""
    with locked(folder / FILE_NAME):
        results = existing_results(folder) | {"version": VERSION}
        earlier = list(held := _section(results, section))
        if section in ("claims", "coq"):
            # Verdicts about different code are never mixed.
            sources = {claim.get("source") for claim in records}
            held[:] = [claim for claim in earlier if claim["source"] in sources]
        filed, renamed = add(held, section, records)
        kept = {record["id"] for record in held}
        written, results = _write(folder, results)
        outdated = sum(record["id"] not in kept for record in earlier)
        then(saved := Saved(results, filed, renamed, outdated, written))
    return saved


def _section(results: Results, name: Section) -> list[Any]:
    """Returns the section's own list, whose type depends on the name."""
    return results[name]


def _write(folder: Path, results: Results) -> tuple[bytes, Results]:
    """Returns the file's content, and the results as they read back from it."""
    text = json.dumps(results, allow_nan=False) + "\n"
    if len(text) > MAX_JSON_BYTES:
        raise InputError(f"{folder / FILE_NAME} would grow too large to read back; choose another --out")
    if damage := _damage(read_back := json.loads(text)):
        raise RuntimeError(f"the results would not open again, so they were not saved: {damage}")
    write_atomically(folder / FILE_NAME, written := text.encode())
    return written, read_back


@cache
def _validator() -> Any:
    from jsonschema_rs import Draft202012Validator

    return Draft202012Validator(json.loads(SCHEMA_PATH.read_text(encoding="utf-8")))


def _damage(results: object) -> str | None:
    """Says where and how the document departs from the schema, if it does."""
    try:
        error = next(iter(_validator().iter_errors(results)), None)
    except (ValueError, SystemError):
        # The validator takes only whole Unicode, and a file's name may hold half a character.
        text = json.dumps(results, ensure_ascii=False).encode(errors="replace")
        error = next(iter(_validator().iter_errors(json.loads(text))), None)
    if error is None:
        return None
    while inner := [part for branch in getattr(error.kind, "context", []) for part in branch]:
        error = max(inner, key=lambda part: len(part.instance_path))
    place = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in error.instance_path)
    return f"${place}: {error.message[-160:]}"
