"""The digest by which a record remembers a file of the user's code."""

import json
import tokenize
from hashlib import sha256
from pathlib import Path

from okpverify.model.storage import MAX_JSON_BYTES


def digest_of_file(path: Path) -> str | None:
    """Returns the SHA-256 of a script or of a notebook's code cells, or None if there is no such file.

    Line endings make no difference, and nor do a notebook's outputs.
    """
    try:
        if path.suffix not in (".py", ".ipynb") or not path.is_file() or path.stat().st_size > MAX_JSON_BYTES:
            return None
        try:
            text = _code_in(path)
        except (AttributeError, LookupError, RecursionError, SyntaxError, TypeError, ValueError):
            return sha256(path.read_bytes()).hexdigest()
    except OSError:
        return None
    return sha256((text.removesuffix("\n") + "\n").encode(errors="replace")).hexdigest()


def _code_in(path: Path) -> str:
    if path.suffix == ".py":
        with tokenize.open(path) as stream:
            return stream.read()
    cells = json.loads(path.read_bytes())["cells"]
    return "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
