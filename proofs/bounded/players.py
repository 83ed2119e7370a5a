"""An algorithm as `decide` needs it: playable on symbolic items, and replayable on a proposed instance."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from io import IOBase
from types import CodeType, FunctionType, ModuleType
from typing import Any

from okpverify.algorithms import catalogue
from okpverify.algorithms.rule import play
from okpverify.evidence.searches import faulted_witness
from okpverify.evidence.witness import Record, builtin_witness, recorded_witness
from okpverify.model.errors import InputError, UndecidedError
from okpverify.model.items import Item
from okpverify.model.outcome import FLOAT_TOLERANCE
from okpverify.model.setting import Setting
from okpverify.usercode import USER_ERRORS, Fault, UserAlgorithm, holdings, offer_of, play_user
from okpverify.usercode.guard import blame, is_library, place

from .branching import Session, UnsupportedError
from .floats import is_symbolic
from .interception import intercepted
from .violations import Candidate

_DIGITS = (2, 4, 8, 12, 17)
"""A model is rounded to each in turn, and the shortest that still violates is reported."""
_LEAK = "it keeps state from one run to the next; use search instead"
_UNMASKING = {"type", "eval", "exec"}
"""Names through which code could tell a symbolic number from a float, and act otherwise."""
_CHANCY_MODULES = {"random", "_random", "secrets", "uuid", "time", "datetime", "os", "posix", "nt"}


def _is_chancy(part: Any) -> bool:
    """Whether it comes from a module of random numbers or clocks, under whatever name it was imported."""
    owners = (part, type(part), type(getattr(part, "__self__", None)))
    homes = [str(getattr(owner, "__module__", "")) for owner in owners]
    homes += [part.__name__] if isinstance(part, ModuleType) and part.__name__ != "os" else []
    return any(home in _CHANCY_MODULES or home.startswith("numpy.random") for home in homes)


def _is_clear(witness: Record) -> bool:
    """Code that compares with `math.isclose` can exceed a bound by just the tolerance, which is no fault."""
    if witness["violation"] == "ratio":
        return float(witness["ratio"]) > witness["bound_value"] * (1 + 10 * FLOAT_TOLERANCE)
    return witness["violation"] is not None


class Player:
    name: str
    sees_ahead = False

    def __init__(self, setting: Setting, bound: str, free: str | None) -> None:
        """`free` is "point" or "interval" if a prediction is needed that the setting does not give."""
        self.setting, self.bound, self.free = setting, bound, free

    def play(
        self, values: list[Any], weights: list[Any], predicted: Any, session: Session
    ) -> list[Any] | str:
        """The amounts, or why there are none."""
        raise NotImplementedError

    def locate(self, error: BaseException) -> str:
        return self.name

    def obstacle(self) -> str | None:
        """Why the code cannot be analysed at all."""
        return None

    def replay(self, candidate: Candidate) -> Record | None:
        """A witness, if the real code shows a violation on an instance that keeps the promise."""
        for digits in _DIGITS:
            short = self._shortener(digits)
            items = [Item(short(value), short(weight)) for value, weight in candidate.items]
            try:
                setting = (
                    self._told(*map(short, candidate.predicted)) if candidate.predicted else self.setting
                )
                witness = self._witness(setting, items)
            except (InputError, UndecidedError):
                continue
            if _is_clear(witness) and (witness["prediction_correct"] or setting.untrusted):
                return witness
        return None

    def _witness(self, setting: Setting, items: list[Item]) -> Record:
        raise NotImplementedError

    def _shortener(self, digits: int) -> Callable[[Fraction], Fraction]:
        """Rounds, except that what the code cannot tell from a number of the setting becomes that number."""
        named = {float(given): given for given in self.setting.variables().values()}
        return lambda number: named.get(float(number)) or Fraction(repr(float(f"{float(number):.{digits}g}")))

    def _told(self, lower: Fraction, upper: Fraction) -> Setting:
        if self.free == "point":
            return self.setting.with_prediction(lower)
        return replace(self.setting, interval=(lower, upper))

    def _symbolically_told(self, predicted: Any) -> tuple[Setting, Callable[[Fraction], Any]]:
        """A setting with placeholders for a free prediction, and a conversion that swaps in the symbols."""
        if not predicted:
            return self.setting, float
        lower, upper = (Fraction(str(self.setting.range[0]) if self.setting.range else 1) for _ in predicted)

        def convert(number: Fraction) -> Any:
            return predicted[0] if number is lower else predicted[1] if number is upper else float(number)

        return self._told(lower, upper), convert


class BuiltinPlayer(Player):
    def __init__(self, name: str, setting: Setting, bound: str, free: str | None) -> None:
        super().__init__(setting, bound, free)
        self.name = name

    def play(
        self, values: list[Any], weights: list[Any], predicted: Any, session: Session
    ) -> list[Any] | str:
        with intercepted([]):
            rule = catalogue.build_rule(self.name, *self._symbolically_told(predicted))
            return play(rule, zip(values, weights, strict=True), 0.0)

    def _witness(self, setting: Setting, items: list[Item]) -> Record:
        return builtin_witness(self.name, setting, self.bound, items)


class UserPlayer(Player):
    def __init__(self, algorithm: UserAlgorithm, setting: Setting, bound: str, free: str | None) -> None:
        super().__init__(setting, bound, free)
        self.algorithm, self.name, self.sees_ahead = algorithm, algorithm.name, algorithm.takes_lists
        # Binding once here reports a missing argument as bad input, rather than as a crash on some path.
        algorithm.bind(*self._symbolically_told(self.free and (1.0, 1.0)))
        self._parts = parts = list(holdings.reachable(algorithm.target))
        functions = [part for part in parts if isinstance(part, FunctionType)]
        self._codes = [part for part in parts if isinstance(part, CodeType)]
        self._namespaces = {
            id(f.__globals__): f.__globals__ for f in functions if not is_library(f.__code__.co_filename)
        }

    def locate(self, error: BaseException) -> str:
        return blame(error, self.algorithm.where)

    def obstacle(self) -> str | None:
        target, where = self.algorithm.target, self.algorithm.where
        if (
            "rng" in self.algorithm.parameters
            or holdings.mentions_chance(target)
            or any(map(_is_chancy, self._parts))
        ):
            return f"{where}: it may use randomness or the clock; use search instead"
        if any(isinstance(part, Iterator) and not isinstance(part, IOBase) for part in self._parts):
            return f"{where}: it keeps an iterator from one run to the next; use search instead"
        if self._leaks():
            return f"{where}: {_LEAK}"
        for code in self._codes:
            if names := _UNMASKING.intersection(code.co_names):
                return (
                    f"{place(code.co_filename, code.co_firstlineno)}: it uses {min(names)}, which "
                    "cannot be analysed"
                )
        return None

    def play(
        self, values: list[Any], weights: list[Any], predicted: Any, session: Session
    ) -> list[Any] | str:
        algorithm, before = self.algorithm, self._kept()
        shown = [v * w for v, w in zip(values, weights, strict=True)] if algorithm.expects_totals else values
        with self._guarded(session):
            try:
                bound = algorithm.bind(*self._symbolically_told(predicted))
                if algorithm.takes_lists:
                    answers = list(bound(values=list(shown), weights=list(weights)))
                else:
                    offer = offer_of(bound())
                    answers = [offer(value, weight) for value, weight in zip(shown, weights, strict=True)]
            except USER_ERRORS as error:
                return f"the failure at {algorithm.described(error)}"
        if self._kept() != before:
            raise UnsupportedError(_LEAK)
        if len(answers) != len(weights):
            return "a list of the wrong length"
        whole = (type(answer).__name__ in ("bool", "bool_") for answer in answers)
        return [
            weight * bool(x) if flag else x for x, weight, flag in zip(answers, weights, whole, strict=True)
        ]

    @contextmanager
    def _guarded(self, session: Session) -> Iterator[None]:
        with self.algorithm.guard(quiet=True) as guard, intercepted(self._namespaces.values()):
            session.tick = lambda: setattr(guard, "calls", guard.calls + 1)
            yield

    def _leaks(self) -> bool:
        """Tried in floats first, so that no symbolic number is left behind in the user's objects."""
        before, (setting, _) = self._kept(), self._symbolically_told(self.free and (1.0, 1.0))
        value = (setting.predicted or setting.range or (1, 1))[1]
        play_user(self.algorithm, setting, [(value, setting.max_weight or 0.5)])
        return self._kept() != before

    def _kept(self) -> list[Any]:
        return [
            id(part) if is_symbolic(part) else part for part in holdings.kept_state(self.algorithm.target)
        ]

    def _witness(self, setting: Setting, items: list[Item]) -> Record:
        setting.check_items(items)
        amounts, fault = play_user(self.algorithm, setting, items)
        if self.sees_ahead and not fault:
            fault = self._look_ahead(setting, items, amounts)
        whole = [w if x == float(w) else x for x, (_, w) in zip(amounts, items, strict=False)]
        about = self.name, setting, self.bound, items, whole
        return faulted_witness(*about, fault) if fault else recorded_witness(*about)

    def _look_ahead(self, setting: Setting, items: list[Item], amounts: list[float]) -> Fault | None:
        for length in range(1, len(items)):
            for at, (late, early) in enumerate(
                zip(amounts, play_user(self.algorithm, setting, items[:length])[0], strict=False), 1
            ):
                if abs(late - early) > FLOAT_TOLERANCE:
                    answers = (
                        f"it takes {late:.9g} of item {at}, but {early:.9g} if the input ends after "
                        f"item {length}"
                    )
                    return Fault("not-online", at, f"It looks ahead: {answers}.")
        return None
