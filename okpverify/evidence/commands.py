"""The command that reproduces a record."""

import hashlib
import shlex

from okpverify.model.setting import Setting


def setting_flags(setting: Setting) -> list[str]:
    words = []
    for name, given in setting.to_json().items():
        if name == "params":
            words += [word for key, value in given.items() for word in ("--param", f"{key}={value}")]
        else:
            operands = given if isinstance(given, list) else [] if given is True else [given]
            words += [f"--{name.replace('_', '-')}", *operands]
    return words


def identity(
    verb: str, algorithm: str, setting: Setting, expects_totals: bool, bound: str | None, **flags: object
) -> dict[str, str]:
    """The `id` and `command` of a record of `search` or `prove`. The same command gets the same id."""
    words = ["okpverify", verb, algorithm, *setting_flags(setting), *["--expects-totals"] * expects_totals]
    words += ["--bound", bound] if bound else []
    words += [word for name, given in flags.items() for word in (f"--{name}", str(given))]
    command = shlex.join(words)
    return {
        "id": f"{verb}-{hashlib.sha256(command.encode(errors='replace')).hexdigest()[:10]}",
        "command": command,
    }
