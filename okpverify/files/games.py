"""Game files: {"sequences": [[[value, weight], ...], ...]}."""

from pathlib import Path
from typing import Any

from okpverify.model.errors import InputError
from okpverify.model.storage import read_json

_LABELS = ("name", "description", "comment")
"""These keys are for the reader, and have no effect."""


def read_game(path: Path) -> list[Any]:
    """Returns the file's sequences, with every decimal still as it was typed."""
    content = read_json(path, parse_float=str)
    if not isinstance(content, dict) or not isinstance(content.get("sequences"), list):
        raise InputError(f'{path}: a game file is {{"sequences": [[[value, weight], ...], ...]}}')
    for key in sorted(content.keys() - {"sequences", *_LABELS}):
        raise InputError(
            f"{path}: unknown key {key[:40]!r}; a game file holds sequences, and perhaps a "
            f"{' or '.join(_LABELS)}. Flags give the setting"
        )
    return content["sequences"]
