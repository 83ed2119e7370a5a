"""The reason for an `unknown`: the line, what was not shown there, and what to try."""

import re

from .interpreter.data.paths import Path
from .step import UnprovedError
from .validation.goals import is_final
from .validation.valuation import Valuation

_STRETCH = r"at a fill from (\S+) to (\S+), "
_PLAINLY = {
    _STRETCH + r"it leaves an item too good for a ratio of (\S+)": (
        r"it may refuse an item that a ratio of \3 needs, at a fill from \1 to \2"
    ),
    _STRETCH + "it takes an item worse than the threshold that was measured": (
        r"at a fill from \1 to \2 it may take an item that it refused in the test runs"
    ),
    r"it fills more than the (\S+) that was measured": (
        r"it may go on taking items past a fill of \1, which is where it stopped in the test runs"
    ),
    r"(?:an item breaks this|at the start, this fails): (.*)": (
        r"the proof needs \1 to hold after every item, and could not show that it does"
    ),
    r"this fails: (.*)": r'the step of the proof named "\1" did not go through',
}
_STATE = "deciding from the fill and the item alone"
_ADVICE = {
    r"--\w|\b[Tt]ry\b": "",
    "time limit": "Try a larger --seconds",
    "solver a function that depends|calls scipy.optimize|calls brentq": (
        "Try scipy.optimize.bisect, which is followed for each item, or the inverse in closed form"
    ),
    "maxiter": "Try a larger maxiter or xtol",
    "same sign": "Try testing both ends of the bracket before the call",
    "root of a function|for a root|bisection": "Try the inverse of the threshold in closed form",
    "random": "Try fixing the draw as a --param, or `search`, which averages over draws",
    "may not have been set": "Try setting it before the loop",
    "from one run to the next": "Try setting it afresh at the start of each run",
    "counts some|not a number, a flag": "Try moving this line to the caller, if no decision needs it",
    "is used up": "Try making a list of its entries first",
    "second (loop|pass)|again after": "Try moving all but the loop that decides to the caller",
    "may be empty|may be 0": "Try guarding it, as in `a / b if b else 0`, or moving it to the caller",
    "no fixed order|iterates over a set": "Try going over `sorted(...)` of it",
    "size changes|grows with|length depends|adds up|keeps more than|a key that|another item|earlier items": (
        "Try keeping what the decision needs in a number that each item updates"
    ),
    "all the items|number of items|what comes after|later items": (
        "Try moving this out of the rule, which may use only the items so far"
    ),
    "too many paths|runs for as long|too deeply": "Try a formula in place of the loop, or `prove`",
    "returns? ": "Try returning the amount taken of each item",
    "modelled": "Try one of the spellings in docs/models.md, or computing it beforehand if it is a constant",
    "test runs|may refuse|no threshold|the proof n": f"Try `search` for a counterexample, or {_STATE}",
    "": "Try `search` for an input on which this happens, or `prove` for a few items",
}


def worded(failure: UnprovedError, paths: list[Path]) -> str:
    """Says what the proof could not show. `paths` are those of a user's code, in which the line is found."""
    place, doubt = re.fullmatch(r"(.*?, line \d+: )?(.*)", str(failure), re.DOTALL).groups("")  # type: ignore[union-attr]
    if not place and (found := _place_of(failure.near, paths)):
        place = f"{found}: "
    if not failure.is_doubt:
        return place + doubt
    matches = ((re.fullmatch(pattern, doubt), words) for pattern, words in _PLAINLY.items())
    said = next(
        (match.expand(words) for match, words in matches if match), f"could not rule out that {doubt}"
    )
    state = ", ".join(
        f"{name.partition('.')[2].removeprefix('own.') or name} = {number:.9g}"
        for name, number in failure.near.items()
        if name in ("value", "weight") or ("." in name and ".caller." not in name)
    )
    return place + said + (f". This state may be unreachable: {state}" if state else "")


def advised(reason: str) -> str:
    """Adds what to try, unless the reason names it."""
    said = reason.rpartition(", line ")[2]
    advice = next(words for pattern, words in _ADVICE.items() if re.search(pattern, said))
    return f"{reason}. {advice}" if advice else reason


def _place_of(near: dict[str, float], paths: list[Path]) -> str | None:
    """Returns the last line that decides anything for this state and item."""
    point = {
        name.removeprefix("state.") if "." in name else f"item.{name}": number
        for name, number in near.items()
    }
    valuation = Valuation(point, ())
    for path in paths:
        tests = [
            row for row in zip(path.tests, path.choices, path.forks, strict=True) if not is_final(row[0].form)
        ]
        if not near or all(valuation.holds(test) == outcome for test, outcome, _ in tests):
            places = [*(place for *_, place in reversed(tests) if near), path.step_place, path.last_place]
            return next((place for place in places if ", line " in place), None)
    return None
