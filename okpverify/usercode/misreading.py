"""Ruling out a misreading before the code is accused."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from operator import itemgetter
from typing import Any, TypeVar

from okpverify.algorithms.protocol import Algorithm
from okpverify.execution import interrupts
from okpverify.model.bound import Bound
from okpverify.model.errors import InputError
from okpverify.model.flags import CONVENTIONS, as_words
from okpverify.model.reading import About
from okpverify.problems.setting import Setting
from okpverify.usercode.algorithm import UserAlgorithm, user_code
from okpverify.usercode.conventions.clues.overrides import returns_of
from okpverify.usercode.conventions.weights import GUESS
from okpverify.usercode.reading.reports import DisagreementError, own_total_note
from okpverify.usercode.reading.wording import reading_words

Result = TypeVar("Result")


def check_as_read(
    subject: Algorithm,
    setting: Setting,
    bound: str | None,
    check: Callable[[Any], Result],
    verdict: Callable[[Any], str] = itemgetter("verdict"),
) -> tuple[Result, About]:
    """What `check` makes of the code, and the keys that say in its record how the code was read.

    An accusation stands only if it does under every reading that the probes could not tell from the best.
    """
    if not (code := user_code(subject)):
        return check(subject), {}
    best, *rivals = code.readings(setting, Bound(bound).names if bound else ())
    with code.globals_kept([best, *rivals]):
        best, result = _checked(best, check)
        if verdict(result) != "refuted":
            unsure = _unsure(best, rivals, setting) if verdict(result) in ("proved", "bounded") else []
            return result, _about(best, setting, *unsure)
        for rival in rivals:
            with suppress(InputError):
                rival, cleared = (rival, result) if _was_interrupted(result) else _checked(rival, check)
                if _was_interrupted(cleared):
                    return result, _about(
                        best, setting, "It was interrupted before its other readings were ruled out."
                    )
                if verdict(cleared) != "refuted" and not _is_useless(cleared):
                    first = _words(best, setting)
                    note = (
                        f"It can also be read as {first} Then it fails: {' '.join(_flags(best))} shows how."
                    )
                    return cleared, _about(rival, setting, note)
    assert best.choice
    if best.choice.caveat:
        raise InputError(f"{best.where}: {best.choice.caveat}")
    return result, _about(best, setting)


def _checked(algorithm: UserAlgorithm, check: Callable[[Any], Result]) -> tuple[UserAlgorithm, Result]:
    """Once a variable is seen to disagree with the result, the check starts again on the result alone."""
    assert algorithm.choice
    reading, differences = algorithm.reading, algorithm.choice.differences
    try:
        result = check(algorithm)
        if not (reading.stands_in and differences):
            return algorithm, result
    except DisagreementError as error:
        differences.append(str(error))
    if not reading.returned:
        raise InputError(
            f"{algorithm.where}: {differences[0]}. What it returns is what is judged; say what that is with "
            f"--returns, or judge the variable instead with --returns {returns_of(reading.result)}"
        )
    alone = as_returned(algorithm, f"Warning: {differences[0]}. So the result alone is judged.")
    return alone, check(alone)


def as_returned(algorithm: UserAlgorithm, *notes: str) -> UserAlgorithm:
    """The code as read by the total that it returns, if a variable stands in for one."""
    reading, choice = algorithm.reading, algorithm.choice
    if not (choice and reading.returned):
        return algorithm
    alone = replace(reading, result=reading.returned, sees_locals=False)
    alone = replace(alone, stands_in=False, reports=(), returned=None)
    return replace(
        algorithm,
        choice=choice._replace(reading=alone, notes=[*choice.notes, *notes], differences=[]),
        pins=replace(algorithm.pins or algorithm.overrides, returns=returns_of(alone.result)),
    )


def _unsure(best: UserAlgorithm, rivals: Sequence[UserAlgorithm], setting: Setting) -> list[str]:
    """The guesses that a theorem rests on, which the easy instances could not settle."""
    assert best.choice
    notes = [
        f"The proof takes {name} for {role}, which its name does not say; --arg {name}=ROLE changes that."
        for name, role, cost in best.choice.filling.weak
        if cost >= GUESS
    ]
    return notes + [
        f"It can also be read as {_words(rival, setting)} The proof does not cover "
        f"that reading, which {' '.join(_flags(rival))} selects."
        for rival in rivals
        if rival.reading.result.shape not in ("gains", "earned")
    ]


def _was_interrupted(result: Any) -> bool:
    return interrupts.requested() or (isinstance(result, dict) and result.get("stopped") == "interrupt")


def _is_useless(result: Any) -> bool:
    """With no bound to break, a reading under which the code earns nothing would clear it of anything."""
    return isinstance(result, dict) and result.get("ratio") == "inf"


def _words(algorithm: UserAlgorithm, setting: Setting) -> str:
    return reading_words(algorithm.reading, algorithm.short_name, setting.problem)


def _flags(algorithm: UserAlgorithm) -> list[str]:
    return as_words(CONVENTIONS, vars(algorithm.pins or algorithm.overrides))


def _about(algorithm: UserAlgorithm, setting: Setting, *notes: str) -> About:
    assert algorithm.choice
    totals = map(own_total_note, algorithm.choice.differences)
    return {
        "reading": {
            "text": _words(algorithm, setting),
            "flags": _flags(algorithm),
            "notes": [*algorithm.skipped, *algorithm.choice.notes, *totals, *notes],
        },
        "sources": dict(algorithm.source.digests if algorithm.source else ()),
    }


def reading_lines(record: About) -> list[str]:
    """What to print before the verdict."""
    reading = record.get("reading")
    return [f"Read as: {reading['text']}", *reading["notes"]] if reading else []
