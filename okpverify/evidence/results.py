"""The results file: one versioned JSON document that every command adds its records to."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from okpverify.evidence.witness import Record
from okpverify.model.errors import InputError
from okpverify.model.storage import MAX_JSON_BYTES, read_json, write_atomically
from okpverify.version import VERSION

FORMAT = 1
FILE_NAME = "results.json"
SECTIONS = ("claims", "searches", "games", "experiments")
SCHEMA_PATH = Path(__file__).with_name("results.schema.json")


def document(**sections: list[Record]) -> Record:
    return {"format": FORMAT, "version": VERSION, **{name: sections.get(name, []) for name in SECTIONS}}


def merged(documents: Iterable[Record]) -> Record:
    """All their records. Of two with the same id, the later one stands."""
    sources = list(documents)
    by_id = {
        name: {record["id"]: record for source in sources for record in source[name]} for name in SECTIONS
    }
    return document(**{name: list(records.values()) for name, records in by_id.items()})


def load_results(path: Path) -> Record:
    from jsonschema import Draft202012Validator
    from jsonschema.exceptions import best_match

    path = path / FILE_NAME if path.is_dir() else path
    results: Any = read_json(path)
    if not isinstance(results, dict) or type(results.get("format")) is not int:
        raise InputError(f"{path}: not an okpverify results file (it has no format version)")
    if results["format"] > FORMAT:
        raise InputError(
            f"{path}: format {results['format']} is newer than format {FORMAT}; upgrade okpverify"
        )
    schema = json.loads(SCHEMA_PATH.read_text(encoding="utf-8"))
    if error := best_match(Draft202012Validator(schema).iter_errors(results)):
        raise InputError(f"{path}: damaged at {error.json_path}: {error.message[-160:]}")
    return results


def existing_results(folder: Path) -> Record:
    """What the folder holds. Call it before long work: an unreadable file is an error, never overwritten."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"--out {folder} is not a folder")
    try:
        return load_results(folder) if (folder / FILE_NAME).exists() else document()
    except InputError as error:
        raise InputError(f"{error}; move that file, or choose another --out") from None


def save_records(folder: Path, section: str, records: list[Record]) -> Record:
    """Adds records to the folder's results file and returns all that it then holds."""
    earlier = existing_results(folder)
    if section == "claims":
        # Verdicts from two runs may describe different code, so they are never mixed.
        earlier["claims"] = []
    results = merged([earlier, document(**{section: records})])
    write_results(folder, results)
    return results


def write_results(folder: Path, results: Record) -> None:
    text = json.dumps(results, allow_nan=False) + "\n"
    if len(text) > MAX_JSON_BYTES:
        raise InputError(f"{folder / FILE_NAME} would grow too large to read back; choose another --out")
    write_atomically(folder / FILE_NAME, text)
