"""The command that reproduces a record."""

import hashlib
import shlex
from collections.abc import Sequence

from okpverify.evidence.records import Filed
from okpverify.model.flags import CONVENTIONS, SETTING, Given, as_words
from okpverify.problems.setting import Setting


def setting_flags(setting: Setting) -> list[str]:
    return as_words(SETTING, setting.to_json() | ({"integral": False} if setting.small_items else {}))


def identity(
    verb: str,
    algorithm: str,
    setting: Setting,
    conventions: Given,
    bound: str | None,
    for_all: Sequence[str] = (),
    **flags: object,
) -> Filed:
    """Returns the `id` and `command` of a record about an algorithm. The same command gets the same id."""
    words = ["okpverify", verb, algorithm, *setting_flags(setting), *as_words(CONVENTIONS, conventions)]
    words += [word for text in for_all for word in ("--for-all", text)]
    words += ["--bound", bound] if bound else []
    words += [word for name, given in flags.items() for word in (f"--{name}", str(given))]
    command = shlex.join(words)
    return {
        "id": f"{verb}-{hashlib.sha256(command.encode(errors='replace')).hexdigest()[:10]}",
        "command": command,
    }
