"""Playing a user's algorithm in floats, in either calling convention."""

import copy
import inspect
import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

from okpverify.model.errors import InputError
from okpverify.model.numbers import Number
from okpverify.model.outcome import Violation
from okpverify.model.setting import Setting
from okpverify.usercode.algorithm import UserAlgorithm
from okpverify.usercode.guard import USER_ERRORS, Overdue
from okpverify.usercode.rng import Rng

LIST_SECONDS_PER_ITEM = 0.01
"""A function that gets all the items in one call is allowed this much more time for each."""
_WEIGHT_NAMES = ("weight", "w", "size")
_TINY, _HUGE = 1e-300, 1e300


class Fault(NamedTuple):
    """Why a run gave no amount for an item."""

    kind: Violation
    item: int
    """Counted from 1; 0 if no single item is to blame."""
    message: str


class Played(NamedTuple):
    amounts: list[float]
    """Finite, but not checked against the weights. They stop at the fault, if there is one."""
    fault: Fault | None


class _UnreadableError(Exception):
    pass


class Session:
    """One run. Items may come in several batches, unless the algorithm `takes_lists`."""

    def __init__(
        self, algorithm: UserAlgorithm, bound: Callable[..., Any], seed: int = 0, quiet: bool = False
    ) -> None:
        """`bound` is what `algorithm.bind(setting)` returned."""
        self._algorithm, self._bound, self._quiet = algorithm, bound, quiet
        self._rng = {"rng": Rng(seed)} if "rng" in algorithm.parameters else {}
        self._player: Any = None
        self._offered = 0

    def fork(self) -> "Session":
        """An independent copy of the run so far. Raises whatever copying the user's object raises."""
        twin = copy.copy(self)
        with self._algorithm.guard(quiet=self._quiet):
            twin._player, twin._rng = copy.deepcopy((self._player, self._rng))
        return twin

    def offer(self, values: Sequence[float], weights: Sequence[float]) -> Played:
        algorithm, amounts, fault = self._algorithm, list[float](), None
        shown = [v * w for v, w in zip(values, weights, strict=True)] if algorithm.expects_totals else values
        with algorithm.guard(quiet=self._quiet) as guard:
            try:
                if algorithm.takes_lists:
                    guard.seconds += LIST_SECONDS_PER_ITEM * len(values)
                    for answer, weight in zip(self._answers(shown, weights), weights, strict=True):
                        amounts.append(_amount(answer, weight))
                else:
                    offer = offer_of(self._started())
                    for value, weight in zip(shown, weights, strict=True):
                        guard.calls += 1
                        answer = offer(value, weight)
                        plain = type(answer) is float and (_TINY < answer < _HUGE or not answer)
                        amounts.append(answer if plain else _amount(answer, weight))
            except _UnreadableError as error:
                fault = Fault("decision", self._offered + len(amounts) + 1, f"{algorithm.where}: {error}")
            except _MisuseError as error:
                raise InputError(f"{algorithm.where}: {error}") from None
            except USER_ERRORS as error:
                item = 0 if self._player is None else self._offered + len(amounts) + 1
                fault = Fault("crash", item, algorithm.described(error))
            except Overdue:
                if self._player is not None and (at := len(amounts)) < len(values):
                    guard.doing = f", on item {self._offered + at + 1} ({values[at]:g}, {weights[at]:g})"
                raise
        self._offered += len(values)
        return Played(amounts, fault)

    def _started(self) -> Any:
        if self._player is None:
            player = self._bound(**self._rng)
            if not callable(getattr(player, "offer", None)):
                raise _MisuseError(
                    "expected a class with a method offer(value, weight), or a function of values and weights"
                )
            self._player = player
        return self._player

    def _answers(self, values: Sequence[float], weights: Sequence[float]) -> list[Any]:
        returned = self._bound(values=list(values), weights=list(weights), **self._rng)
        if not isinstance(returned, Iterable) or isinstance(returned, str | bytes | Mapping | set):
            raise _UnreadableError(f"it returned {reprlib.repr(returned)}, not a list of amounts")
        answers = list(islice(returned, len(values) + 1))
        if len(answers) != len(values):
            count = len(answers) if len(answers) < len(values) else "too many"
            raise _UnreadableError(f"it returned {count} amounts for {len(values)} items")
        return answers


class _MisuseError(Exception):
    """The code does not follow a calling convention, which is bad input rather than a fault."""


def offer_of(player: Any) -> Callable[[Any, Any], Any]:
    """Its `offer` as a function of the value and then the weight, in whichever order it names them."""
    offer: Callable[..., Any] = player.offer
    code = getattr(offer, "__code__", None)
    plain = code and code.co_argcount == 3 and not code.co_kwonlyargcount and inspect.ismethod(offer)
    if code and plain:
        first = code.co_varnames[1]
    else:
        try:
            signature = inspect.signature(offer)
        except ValueError:
            return offer  # compiled code need not have a signature
        if _accepts(signature, value=1.0, weight=1.0) and {"value", "weight"} <= signature.parameters.keys():
            return lambda value, weight: offer(value=value, weight=weight)
        if not _accepts(signature, 1.0, 1.0):
            raise _MisuseError("offer must take two arguments, value and weight")
        first = next(iter(signature.parameters))
    return (lambda value, weight: offer(weight, value)) if first in _WEIGHT_NAMES else offer


def _accepts(signature: inspect.Signature, *given: float, **named: float) -> bool:
    try:
        signature.bind(*given, **named)
    except TypeError:
        return False
    return True


def _amount(answer: Any, weight: float) -> float:
    if type(answer).__name__ in ("bool", "bool_"):
        return weight if answer else 0.0
    try:
        amount = float(answer) if not isinstance(answer, str | bytes) else None
    except (TypeError, ValueError, OverflowError):
        amount = None
    if amount is None or not abs(amount) < _HUGE:
        raise _UnreadableError(f"it answered {reprlib.repr(answer)}, which is not an amount")
    return amount if abs(amount) > _TINY else 0.0


def play_user(
    algorithm: UserAlgorithm, setting: Setting, items: Sequence[tuple[Number, Number]], seed: int = 0
) -> Played:
    """One whole run. Raises InputError for a missing argument or a call that overruns its time limit."""
    values, weights = [float(item[0]) for item in items], [float(item[1]) for item in items]
    return Session(algorithm, algorithm.bind(setting), seed).offer(values, weights)
