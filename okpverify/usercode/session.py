"""Playing a user's algorithm in floats, under guard."""

import copy
import re
import reprlib
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Protocol

from okpverify.algorithms.protocol import Algorithm, Played
from okpverify.model.errors import InputError
from okpverify.model.notation import comma_advice
from okpverify.model.numbers import Number
from okpverify.problems.rules import Fault
from okpverify.problems.setting import Setting
from okpverify.usercode.guard import USER_ERRORS, Guard, Overdue
from okpverify.usercode.reading.caller import Caller, Run
from okpverify.usercode.reading.reports import DisagreementError
from okpverify.usercode.reading.shapes import UnreadableError, is_flag
from okpverify.usercode.rng import Rng

LIST_SECONDS_PER_ITEM = 0.01
"""A function that gets all the items in one call is allowed this much more time for each."""
_TINY, _HUGE = 1e-300, 1e300
_NOISE = 1e-13
"""Amounts that are differences of running totals are this far from what the code took."""


class Owner(Protocol):
    """What a session needs of the `UserAlgorithm` that starts it."""

    @property
    def where(self) -> str: ...
    def guard(self, seconds: float | None = None, quiet: bool = False) -> Guard: ...
    def described(self, error: BaseException) -> str: ...
    def remark(self, difference: str) -> None: ...


class _NoAmountError(Exception):
    pass


class Session:
    """One run. Items may come in several batches, unless the algorithm `takes_lists`."""

    def __init__(self, algorithm: Owner, caller: Caller, seed: int = 0, quiet: bool = False) -> None:
        """`caller` is what `algorithm.bind(setting)` returned."""
        self._algorithm, self._caller, self._quiet = algorithm, caller, quiet
        self._rng = Rng(seed) if caller.takes_rng else None
        self._run: Run | None = None
        self._offered = 0
        self.seconds_per_item = LIST_SECONDS_PER_ITEM

    def fork(self) -> "Session":
        """An independent copy of the run so far. Raises whatever copying the user's object raises."""
        twin = copy.copy(self)
        with self._algorithm.guard(quiet=self._quiet):
            twin._run, twin._rng = copy.deepcopy((self._run, self._rng))
        return twin

    def offer(self, values: Sequence[float], weights: Sequence[float]) -> Played:
        algorithm, reading, amounts, fault = self._algorithm, self._caller.reading, list[float](), None
        with algorithm.guard(quiet=self._quiet) as guard:
            try:
                if reading.stepwise:
                    offer = self._offering(len(values))
                    for value, weight in zip(values, weights, strict=True):
                        guard.calls += 1
                        answer = offer(value, weight)
                        plain = type(answer) is float and (_TINY < answer < _HUGE or not answer)
                        amounts.append(answer if plain else _amount(answer, weight))
                else:
                    guard.allow(self.seconds_per_item * len(values))
                    self._caller.tick = guard.tick
                    _convert(self._caller.amounts(values, weights, self._rng), weights, amounts)
            except DisagreementError as error:
                algorithm.remark(str(error))
                raise
            except (UnreadableError, _NoAmountError) as error:
                if isinstance(error, UnreadableError) and not reading.strict:
                    raise InputError(
                        f"{algorithm.where}: {error}; say what it returns with --returns"
                    ) from None
                fault = Fault("decision", self._offered + len(amounts) + 1, f"{algorithm.where}: {error}")
            except ImportError as error:
                raise InputError(f"cannot import {algorithm.described(error)}") from None
            except USER_ERRORS as error:
                if type(error).__name__ == "BdbQuit":
                    raise InputError(
                        f"{algorithm.where}: the debugger was quit, or its input ended"
                    ) from None
                if cause := _text_for_a_number(error, self._caller.told):
                    raise InputError(f"{algorithm.described(error)}. {cause}") from None
                item = 0 if self._run is None else self._offered + len(amounts) + 1
                fault = Fault("crash", item, algorithm.described(error))
            except Overdue:
                if self._run is not None and (at := len(amounts)) < len(values):
                    guard.doing = f", on item {self._offered + at + 1} ({values[at]:g}, {weights[at]:g})"
                raise
        self._offered += len(values)
        if self._caller.difference:
            algorithm.remark(self._caller.difference)
        if self._caller.is_derived:
            amounts = [w if abs(x - w) < _NOISE else x for x, w in zip(amounts, weights, strict=False)]
        return Played(amounts, fault)

    def _offering(self, length: int) -> Callable[[float, float], Any]:
        if self._run is None:
            self._run = self._caller.start(self._rng, length)
        return self._run.offering()


def _text_for_a_number(error: BaseException, told: Mapping[str, Any]) -> str | None:
    """A crash that a mistyped --param explains is no fault of the code."""
    texts = {name: given for name, given in told.items() if isinstance(given, str)}
    message = str(error) if texts and isinstance(error, TypeError | ValueError) else ""
    met_text = isinstance(error, TypeError) and re.search(r"\bstr\b|multiply sequence|<U\d", message)
    blamed = [name for name, given in texts.items() if met_text or repr(given) in message]
    if not blamed:
        return None
    name = min(blamed, key=lambda name: texts[name][:1].isalpha())
    text = texts[name]
    return f"Parameter {name} is {text!r}, which is no number, so it arrives as text{comma_advice(text)}"


def _convert(answers: list[Any], weights: Sequence[float], amounts: list[float]) -> None:
    """Appends to `amounts`, up to the first answer that is none."""
    if set(map(type, answers)) <= {float, int} and -_HUGE < sum(answers) < _HUGE:
        least = min(filter(None, answers), default=1.0)
        if least > _TINY:
            amounts += map(float, answers)
            return
    for answer, weight in zip(answers, weights, strict=True):
        amounts.append(_amount(answer, weight))


def _amount(answer: Any, weight: float) -> float:
    if answer is False or answer is True or is_flag(answer):
        return weight if answer else 0.0
    try:
        amount = float(answer) if not isinstance(answer, str | bytes) else None
    except (TypeError, ValueError, OverflowError):
        amount = None
    if amount is None or not abs(amount) < _HUGE:
        raise _NoAmountError(f"it answered {reprlib.repr(answer)}, which is not an amount")
    return amount if abs(amount) > _TINY else 0.0


def play_user(
    algorithm: Algorithm, setting: Setting, items: Sequence[tuple[Number, Number]], seed: int = 0
) -> Played:
    """One whole run. Raises InputError for a missing argument or a call that overruns its time limit."""
    values, weights = [float(item[0]) for item in items], [float(item[1]) for item in items]
    return algorithm.in_floats(setting, quiet=False)(seed).offer(values, weights)
