"""Spelling a command for the shell that it will be pasted into. Records keep the POSIX spelling."""

import os
import re
import shlex
import sys
from collections.abc import Sequence
from typing import Literal, TypeAlias

Shell: TypeAlias = Literal["posix", "cmd", "powershell"]

_BARE = re.compile(r"[A-Za-z0-9_./:=+\\-]+")
_SINGLE_QUOTES = "'\u2018\u2019\u201a\u201b"
_SPECIAL_TO_POWERSHELL = re.compile(r'[$`"\u201c\u201d\u201e]|\\$')


def users_shell() -> Shell:
    """Guesses the shell from the variables that Git Bash and cmd set."""
    if sys.platform != "win32" or "MSYSTEM" in os.environ:
        return "posix"
    return "cmd" if "PROMPT" in os.environ else "powershell"


def command_line(words: Sequence[str], shell: Shell | None = None) -> str:
    """Quotes the words. Nearly all are spelled alike for cmd and PowerShell, in case the guess is wrong."""
    quoted = {"posix": shlex.quote, "cmd": _for_cmd, "powershell": _for_powershell}[shell or users_shell()]
    return " ".join(map(quoted, words))


def _for_cmd(word: str) -> str:
    if _BARE.fullmatch(word):
        return word
    # A percent sign can be escaped only outside quotes, and backslashes before a quote must be doubled.
    parts = (re.sub(r'(\\+)(?="|$)', r"\1\1", part).replace('"', '""') for part in word.split("%"))
    return "^%".join(f'"{part}"' for part in parts)


def _for_powershell(word: str) -> str:
    if _BARE.fullmatch(word):
        return word
    if not _SPECIAL_TO_POWERSHELL.search(word):
        return f'"{word}"'
    return "'" + re.sub(f"([{_SINGLE_QUOTES}])", r"\1\1", word) + "'"
