"""The several algorithms of `compare` and `sweep`: their labels, and which parameters each one takes."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from okpverify.algorithms.protocol import Algorithm
from okpverify.model.errors import InputError, UnknownNameError
from okpverify.model.flags import Given, each_of
from okpverify.problems.setting import Setting
from okpverify.usercode import subject_of, user_code


def labelled(algorithms: Sequence[Any], conventions: Given) -> dict[str, Algorithm]:
    """Loads the algorithms. Two of one name, such as two objects of one class, are numbered."""
    pairs = [
        pair
        for given in each_of(algorithms)
        for pair in (given.items() if isinstance(given, Mapping) else [(None, given)])
    ]
    if not pairs:
        raise InputError("name at least one algorithm")
    subjects, counts = {}, Counter[str]()
    for label, given in pairs:
        subject = subject_of(given)
        if user_code(subject) and any(conventions.values()):
            subject = subject_of(given, **conventions)
        counts[name := str(label or subject.name)] += 1
        subjects[name if counts[name] == 1 else f"{name} ({counts[name]})"] = subject
    return subjects


def unread(subject: Algorithm) -> Algorithm:
    """Returns a copy to ask questions of, since asking settles how a user's code is read."""
    return replace(subject.reloaded())  # type: ignore[type-var]


def taken_by(
    subjects: Mapping[str, Algorithm], setting: Setting, params: Mapping[str, Any]
) -> dict[str, dict[str, Any]]:
    """Returns each algorithm's parameters by its label, and refuses one that none of them takes."""
    taken = {label: _taken(subject, setting, params) for label, subject in subjects.items()}
    for name in sorted(params.keys() - {name for own in taken.values() for name in own}):
        raise InputError(f"none of the algorithms takes the parameter {name}")
    return taken


def _taken(subject: Algorithm, setting: Setting, params: Mapping[str, Any]) -> dict[str, Any]:
    """Returns those of the parameters that this algorithm has a use for."""
    kept = dict(params)
    while kept:
        trial = replace(setting, params=Setting.of(params=kept).params)
        try:
            unread(subject).check_parameters(subject.completed(trial))
            break
        except InputError as error:
            if not (isinstance(error, UnknownNameError) and error.name in kept):
                break  # Its run will report this.
            del kept[error.name]
    return kept
