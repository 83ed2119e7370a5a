"""The command that reproduces a record."""

import hashlib
import shlex
from collections.abc import Sequence

from okpverify.algorithms.catalogue import is_builtin
from okpverify.evidence.records import Filed
from okpverify.evidence.records.witness import WitnessRecord
from okpverify.model.flags import CONVENTIONS, SETTING, Given, as_words
from okpverify.problems.setting import Setting


def setting_flags(setting: Setting) -> list[str]:
    return as_words(SETTING, setting.to_json() | ({"integral": False} if setting.small_items else {}))


def is_playable(witness: WitnessRecord) -> bool:
    """One run shows neither a mean nor what is left over from earlier runs, and `run` skips an empty file."""
    return "mean" not in witness and witness["violation"] != "not-online" and bool(witness["items"])


def play_command(witness: WitnessRecord, file: str, flags: Sequence[str]) -> str | None:
    """Returns the command that plays a witness's file, or None if its algorithm has only a description."""
    name = witness["algorithm"]
    if is_playable(witness) and (is_builtin(name) or ":" in name):
        return shlex.join(["okpverify", "run", name, file, *flags])
    return None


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
