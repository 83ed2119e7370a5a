"""Game files: {"sequences": [[[value, weight], ...], ...]}."""

from pathlib import Path
from typing import Any

from okpverify.model.errors import InputError
from okpverify.model.storage import read_json


def read_game(path: Path) -> list[Any]:
    """Returns the file's sequences, with every decimal still as it was typed."""
    content = read_json(path, parse_float=str)
    if not isinstance(content, dict) or not isinstance(content.get("sequences"), list):
        raise InputError(f'{path}: a game file is {{"sequences": [[[value, weight], ...], ...]}}')
    return content["sequences"]
