"""Ruling out a misreading before the code is accused."""

from collections.abc import Callable
from contextlib import suppress
from operator import itemgetter
from typing import Any, TypeVar

from okpverify.execution import stopping
from okpverify.model.bound import Bound
from okpverify.model.errors import InputError
from okpverify.model.flags import CONVENTIONS, as_words
from okpverify.model.setting import Setting
from okpverify.usercode.algorithm import UserAlgorithm
from okpverify.usercode.reading.wording import reading_words

Result = TypeVar("Result")


def check_as_read(
    subject: str | UserAlgorithm,
    setting: Setting,
    bound: str | None,
    check: Callable[[Any], Result],
    verdict: Callable[[Any], str] = itemgetter("verdict"),
) -> tuple[Result, dict[str, Any]]:
    """What `check` makes of the code, and the keys that say in its record how the code was read.

    An accusation stands only if it does under every reading that the probes could not tell from the best.
    """
    if isinstance(subject, str):
        return check(subject), {}
    best, *rivals = subject.readings(setting, Bound(bound).names if bound else ())
    with subject.globals_kept([best, *rivals]):
        result = check(best)
        if verdict(result) != "refuted":
            return result, _about(best)
        for rival in rivals:
            with suppress(InputError):
                cleared = result if _was_interrupted(result) else check(rival)
                if _was_interrupted(cleared):
                    return result, _about(
                        best, "It was interrupted before its other readings were ruled out."
                    )
                if verdict(cleared) != "refuted" and not _is_useless(cleared):
                    first = reading_words(best.reading, best.short_name)
                    note = (
                        f"It can also be read as {first} Then it fails: {' '.join(_flags(best))} shows how."
                    )
                    return cleared, _about(rival, note)
    assert best.choice
    if best.choice.caveat:
        raise InputError(f"{best.where}: {best.choice.caveat}")
    return result, _about(best)


def _was_interrupted(result: Any) -> bool:
    return stopping.requested() or (isinstance(result, dict) and result.get("stopped") == "interrupt")


def _is_useless(result: Any) -> bool:
    """With no bound to break, a reading under which the code earns nothing would clear it of anything."""
    return isinstance(result, dict) and result.get("ratio") == "inf"


def _flags(algorithm: UserAlgorithm) -> list[str]:
    return as_words(CONVENTIONS, vars(algorithm.pins or algorithm.overrides))


def _about(algorithm: UserAlgorithm, *notes: str) -> dict[str, Any]:
    assert algorithm.choice
    return {
        "reading": {
            "text": reading_words(algorithm.reading, algorithm.short_name),
            "flags": _flags(algorithm),
            "notes": [*algorithm.skipped, *algorithm.choice.notes, *notes],
        }
    }


def reading_lines(record: dict[str, Any]) -> list[str]:
    """What to print before the verdict."""
    reading = record.get("reading")
    return [f"Read as: {reading['text']}", *reading["notes"]] if reading else []
