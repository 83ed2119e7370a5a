"""Holding a results document to the JSON Schema that ships with the package."""

import json
from functools import cache
from pathlib import Path
from typing import Any

SCHEMA_PATH = Path(__file__).with_name("results.schema.json")


def damage_in(results: object) -> str | None:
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


@cache
def _validator() -> Any:
    from jsonschema_rs import Draft202012Validator

    return Draft202012Validator(json.loads(SCHEMA_PATH.read_text(encoding="utf-8")))
