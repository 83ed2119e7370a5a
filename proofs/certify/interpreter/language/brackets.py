"""Running the user's code at every point of a bracket at once, to find where its answer turns."""

from collections.abc import Callable, Iterator
from functools import reduce
from itertools import combinations
from typing import Any

from ....kernel.paths import explore
from ..data.columns import Column
from ..data.forms import Form
from ..data.holders import Holder
from ..data.numbers import Number, form_of, maximum, minimum
from ..data.paths import Path, UnmodelledError, current
from ..data.stretches import Cut, Stretch, forbid_together, moves
from .objects import Objects

MAX_STRETCHES = 200
_NOT_PURE = "changes something, or keeps an iterator at hand, while it searches for a root"
_TURNS_AGAIN = "searches for the root of a function that may have several in the bracket"


def is_for_one_item(run: Objects) -> bool:
    """Tells whether the code runs for the present item, and not within another search or on symbols."""
    path = current.get()
    return run.phase in ("inside", "mapping") and not (path.has_symbols or isinstance(path, Stretch))


def watching(run: Objects, *roots: Any, doing: str = _NOT_PURE) -> Callable[[], None]:
    """Returns a check that nothing under these roots, or among the globals, has changed since."""
    before = _contents(run.shared.fields, *roots)

    def check() -> None:
        now = _contents(run.shared.fields, *roots)
        is_same = len(now) == len(before) and all(a is b for a, b in zip(now, before, strict=True))
        # A global that is read for the first time is no change, and the code is then run again anyway.
        if run.shared.complete and not (is_same and not any(isinstance(part, Iterator) for part in now)):
            raise UnmodelledError(doing)

    return check


def _contents(*roots: Any) -> list[Any]:
    found, seen = list(roots), set[int]()
    for thing in found:
        if isinstance(thing, Holder | Column | dict | list | tuple) and id(thing) not in seen:
            seen.add(id(thing))
            parts = vars(thing) if isinstance(thing, Holder | Column) else thing
            found += [*parts, *(parts.values() if isinstance(parts, dict) else ()), None]
    return found


def stretches_of(
    run: Objects,
    new: Callable[[list[bool], Path], Stretch],
    body: Callable[[Any], Any],
    check: Callable[[], None],
) -> list[Stretch]:
    """Returns the stretches on which the body ends well, from low to high. The others become faults."""
    outer, place, good, failure = current.get(), (run.file, run.line, run.depth), list[Stretch](), ""

    def follow(stretch: Stretch) -> None:
        nonlocal failure
        run.tick()
        try:
            stretch.result = body(stretch)
            if stretch.faults:
                raise UnmodelledError(next(iter(stretch.faults)).partition(": it ")[2])
            good.append(stretch)
        except UnmodelledError as error:
            forbid_together(outer, [[*stretch.ends, *stretch.cuts]], failure := str(error))
        run.file, run.line, run.depth = place
        check()

    for count, _ in enumerate(explore(lambda choices: new(choices, outer), follow)):
        if count == MAX_STRETCHES:
            raise UnmodelledError(f"searches for the root of a function of more than {MAX_STRETCHES} pieces")
    if not good or any(map(moves, [*(test.form for test in outer.tests), *outer.faults.values()])):
        raise UnmodelledError(failure or _NOT_PURE)
    starts = {tuple(one.choices[:at]) for one in good for at in range(len(one.choices) + 1)}
    for one in good:
        one.limits = [
            cut for at, cut in enumerate(one.cuts) if (*one.choices[:at], not cut.is_upper) in starts
        ]
    return good


def turning_point(stretches: list[Stretch], sides: list[int]) -> Number:
    """Returns the point of the bracket below which the side is -1, and above which it is 1.

    It is a fault if there is none. The side may be 0 at that point alone.
    """
    path, ends = current.get(), [end._replace(is_closed=False) for end in stretches[0].ends]
    parts = [([*ends, *one.limits], side) for one, side in zip(stretches, sides, strict=True)]
    for (lower, first), (upper, second) in combinations(parts, 2):
        if first >= 0 >= second:
            forbid_together(path, [lower, upper], _TURNS_AGAIN)
    for cuts in (cuts for cuts, side in parts if side == 0):
        forbid_together(path, [[cut._replace(is_closed=False) for cut in cuts]], _TURNS_AGAIN)
    return Number(sum((_length(cuts) for cuts, side in parts if side < 0), ends[0].place))


def _length(cuts: list[Cut]) -> Form:
    start = reduce(maximum, (Number(cut.place) for cut in cuts if not cut.is_upper))
    end = reduce(minimum, (Number(cut.place) for cut in cuts if cut.is_upper))
    return form_of(maximum(end - start, 0))
