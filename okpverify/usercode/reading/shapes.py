"""The amounts that the code's answers stand for, in its own units and for any type of number."""

import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import Enum
from itertools import islice
from typing import Any, NamedTuple

from okpverify.usercode.reading.value import TOTALS as TOTALS
from okpverify.usercode.reading.value import Path, Result

LENGTH, CURRENT = "#", "@"
"""In a path, these steps lead to a list's length and to its entry for the current item."""
_YES: tuple[str, ...] = (
    "accept",
    "take",
    "admit",
    "pack",
    "select",
    "sell",
    "sold",
    "trade",
    "convert",
    "keep",
    "yes",
)
_YES += ("buy", "bought", "purchas", "charg", "run", "resum", "book")
_NO: tuple[str, ...] = (
    "reject",
    "skip",
    "refuse",
    "decline",
    "discard",
    "drop",
    "pass",
    "hold",
    "wait",
    "no",
    "full",
    "deny",
)
_NO += ("pause", "idle")


class UnreadableError(Exception):
    """The code answered something that is not in the shape that it was read to answer in."""


class Ledger:
    """What a shape may need to know of the run so far."""

    def __init__(self, capacity: Any) -> None:
        self.capacity, self.used = capacity, 0.0
        self.before: Any = None
        """The last answer, if answers are running totals."""


def is_flag(answer: Any) -> bool:
    return type(answer).__name__ in ("bool", "bool_")


def is_taken(answer: Any) -> bool:
    if isinstance(answer, str) or (isinstance(answer, Enum) and not isinstance(answer, int)):
        word = (answer.name if isinstance(answer, Enum) else answer).lower()
        if word.startswith(_YES + _NO):
            return word.startswith(_YES)
    elif answer is None or answer == 0:
        return False
    elif answer == 1:
        return True
    raise UnreadableError(f"it answered {reprlib.repr(answer)}, which is neither yes nor no")


def _rise(answer: Any, ledger: Ledger, first: Any = 0) -> Any:
    before, ledger.before = first if ledger.before is None else ledger.before, answer
    return answer - before


class Shape(NamedTuple):
    words: str
    amount: Callable[[Any, Any, Any, Ledger], Any]
    """It is given the answer for one item, the item's unit value and weight, and the ledger."""
    running: bool = False
    from_profit: bool = False


SHAPES = {
    "amounts": Shape("the amount taken", lambda x, v, w, _: (w if x else w * 0) if is_flag(x) else x),
    "flags": Shape("whether it is taken", lambda x, v, w, _: w if is_taken(x) else 0.0),
    "ones": Shape("whether one unit is traded", lambda x, v, w, _: 1.0 if is_taken(x) else 0.0),
    "fractions": Shape("the fraction taken", lambda x, v, w, _: w * x),
    "shares": Shape("the share of the capacity taken", lambda x, v, w, run: run.capacity * x),
    "stop": Shape(
        "whether to trade the rest", lambda x, v, w, run: run.capacity - run.used if is_taken(x) else 0.0
    ),
    "rest": Shape("the fraction traded of what is left", lambda x, v, w, run: (run.capacity - run.used) * x),
    "present": Shape("something only if it is taken", lambda x, v, w, _: 0.0 if x is None else w),
    "gains": Shape("the profit made", lambda x, v, w, _: x / v if v else 0.0, from_profit=True),
    "used": Shape("the weight taken so far", lambda x, v, w, run: _rise(x, run), True),
    "fill": Shape("the share filled so far", lambda x, v, w, run: run.capacity * _rise(x, run), True),
    "remaining": Shape("the room left", lambda x, v, w, run: -_rise(x, run, run.capacity), True),
    "count": Shape("the number of items taken so far", lambda x, v, w, run: w * _rise(x, run), True),
    "earned": Shape("the profit so far", lambda x, v, w, run: _rise(x, run) / v if v else 0.0, True, True),
}
"""What one answer for each item can mean."""
TAKE_NONE = ("flags", "ones", "stop", "present")


def part(whole: Any, path: Path, index: int = 0) -> Any:
    """Follows the path. It gives None past a None, as where a refusal is None and a sale is a pair."""
    for step in path:
        if whole is None:
            return None
        try:
            if step == LENGTH:
                whole = len(whole)
            elif step == CURRENT:
                whole = whole[index]
            else:
                whole = whole[step] if isinstance(step, int) or _has_keys(whole) else getattr(whole, step)
        except (LookupError, AttributeError, TypeError):
            if isinstance(whole, Mapping) and isinstance(step, str) and whole:
                return None  # The record of a refusal need not have an amount.
            raise UnreadableError(f"it gave {reprlib.repr(whole)}, which has no part {step!r}") from None
    return whole


def _has_keys(whole: Any) -> bool:
    return isinstance(whole, Mapping) or type(whole).__name__ == "DataFrame"


def amount_of(name: str, answer: Any, value: Any, weight: Any, ledger: Ledger, strict: bool) -> Any:
    if answer is None and not strict and name not in TAKE_NONE:
        return 0.0
    try:
        return SHAPES[name].amount(answer, value, weight, ledger)
    except (TypeError, ValueError):
        if isinstance(answer, str | bytes | Iterable | None):
            raise UnreadableError(f"it answered {reprlib.repr(answer)}, which is not an amount") from None
        raise


def dense_amounts(
    name: str, answers: list[Any], values: Sequence[Any], weights: Sequence[Any], capacity: Any, strict: bool
) -> list[Any]:
    """A list may end early, once the knapsack is full; or have one more entry, for the start or the end."""
    count, ledger = len(weights), Ledger(capacity)
    if len(answers) != count and (strict or len(answers) > count + 1):
        many = len(answers) if len(answers) < count else "too many"
        raise UnreadableError(f"it returned {many} amounts for {count} items")
    if len(answers) > count and SHAPES[name].running:
        ledger.before, *answers = answers
    kinds = set(map(type, answers))
    if name == "amounts" and kinds <= {float, int}:
        amounts = answers[:count]
    elif name == "fractions" and kinds <= {float, int}:
        amounts = [x * w for x, w in zip(answers, weights, strict=False)]
    elif name in ("amounts", "flags") and kinds <= {bool, int} and set(answers) <= {0, 1}:
        whole = name == "flags" or kinds == {bool}
        amounts = [
            w if x and (whole or x is True) else x * 1.0 for x, w in zip(answers, weights, strict=False)
        ]
    else:
        amounts = []
        for answer, value, weight in zip(answers, values, weights, strict=False):
            amounts.append(amount := amount_of(name, answer, value, weight, ledger, strict))
            if name in ("stop", "rest"):
                ledger.used = ledger.used + amount
    return amounts + [0.0] * (count - len(amounts))


def entries_of(listed: Any, result: Result, count: int) -> list[Any]:
    """A mapping's entries are its pairs, and a lone sale is a list of one."""
    if result.key and listed is None:
        return []
    if result.key and result.key_field == (LENGTH,):
        return [listed]
    if isinstance(listed, str) and result.shape == "flags" and set(listed) <= {"0", "1"}:
        return list(map(int, listed))
    if isinstance(listed, Mapping) and result.key:
        return list(listed.items())
    if isinstance(listed, str | bytes | Mapping) or not isinstance(listed, Iterable):
        raise UnreadableError(f"it returned {reprlib.repr(listed)}, not a list of amounts")
    if isinstance(listed, set | frozenset) and not result.key:
        raise UnreadableError(f"it returned {reprlib.repr(listed)}, which has no order")
    return listed.tolist() if hasattr(listed, "tolist") else list(islice(listed, 2 * count + 2))


def sparse_amounts(
    result: Result, entries: list[Any], columns: Sequence[Sequence[Any]], capacity: Any
) -> list[Any]:
    """Reads a list of the items taken. `columns` are the values, the weights and all else passed."""
    values, weights = columns[:2]
    amounts, ledger = [0.0] * len(weights), Ledger(capacity)
    keys = entries if result.key_field in ((), (LENGTH,)) else [part(e, result.key_field) for e in entries]
    places = _places(keys, columns) if result.key == "item" else _numbered(keys, result, len(weights))
    for at, entry in zip(places, entries, strict=True):
        if at is not None:
            amount = 1.0 if result.shape == "ones" else weights[at]
            if result.field is not None:
                amount = amount_of(result.shape, part(entry, result.field), values[at], amount, ledger, False)
            amounts[at] = amounts[at] + amount if amounts[at] else amount
    return amounts


def _numbered(keys: list[Any], result: Result, count: int) -> list[int | None]:
    places: list[int | None] = []
    for key in keys:
        number = int(key) if isinstance(key, str) and key.isdecimal() else key
        if result.key_field == (LENGTH,) and number == -1:
            places.append(None)
        elif is_flag(number) or not hasattr(number, "__index__"):
            raise UnreadableError(f"it returned {reprlib.repr(key)}, which is not the number of an item")
        elif not 0 <= (at := number - 1 if result.key == "number" else number) < count:
            raise UnreadableError(f"it returned the item number {key}, for {count} items")
        else:
            places.append(at)
    return places


def _places(keys: list[Any], columns: Sequence[Sequence[Any]]) -> list[int | None]:
    """Finds each item by its identity or that of a number in it, since equal items may fare differently."""
    known = {identity: at for column in columns for at, identity in enumerate(map(id, column))}
    places: list[int | None] = []
    for key in keys:
        at = known.get(id(key))
        if at is None:
            at = next((known[id(inner)] for inner in _insides(key) if id(inner) in known), None)
        if at is None:
            raise UnreadableError(f"it returned {reprlib.repr(key)}, which is not one of the items")
        places.append(at)
    return places


def _insides(key: Any) -> Iterable[Any]:
    if isinstance(key, tuple | list):
        return key
    return key.values() if isinstance(key, Mapping) else getattr(key, "__dict__", {}).values()
