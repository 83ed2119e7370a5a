"""An algorithm as `decide` needs it: playable on symbolic items, and replayable on a proposed instance."""

import operator
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction
from io import IOBase
from types import FunctionType
from typing import Any

from okpverify.algorithms import catalogue
from okpverify.algorithms.protocol import Algorithm
from okpverify.algorithms.rule import play
from okpverify.evidence.records import present
from okpverify.evidence.records.witness import WitnessRecord
from okpverify.model.errors import InputError, UndecidedError
from okpverify.model.items import Item
from okpverify.problems.rules import FLOAT_TOLERANCE
from okpverify.problems.setting import Setting
from okpverify.usercode import USER_ERRORS, Chance, UserAlgorithm, holdings, play_user, user_code
from okpverify.usercode.origin import blame, is_library

from ..witnesses import symbolically_told, told, witness_on
from .branches import Session, UnsupportedError
from .departures import Departures, probes
from .floats import as_numpys, is_symbolic
from .interception import intercepted
from .violations import Candidate

_DIGITS = (2, 4, 8, 12, 17)
"""A model is rounded to each in turn, and the shortest that still violates is reported."""
_LEAK = "it keeps state from one run to the next; use search instead"


def is_clear(witness: WitnessRecord) -> bool:
    """Code that compares with `math.isclose` can exceed a bound by just the tolerance, which is no fault."""
    if witness["violation"] == "ratio":
        return float(present(witness["ratio"])) > float(present(witness["bound_value"])) * (
            1 + 10 * FLOAT_TOLERANCE
        )
    return witness["violation"] is not None


def player_for(code: Algorithm, setting: Setting, bound: str, free: str | None) -> "Player":
    user = user_code(code)
    return UserPlayer(user, setting, bound, free) if user else Player(code, setting, bound, free)


class Player:
    def __init__(self, code: Algorithm, setting: Setting, bound: str, free: str | None) -> None:
        """`free` is "point" or "interval" if a prediction is needed that the setting does not give."""
        self.code, self.setting, self.bound, self.free = code, setting, bound, free

    def play(
        self, values: list[Any], weights: list[Any], predicted: Any, session: Session
    ) -> list[Any] | str:
        """Returns the amounts, or why there are none."""
        with intercepted([]):
            rule = catalogue.build_rule(
                self.code.name, *symbolically_told(self.setting, self.free, predicted, float)
            )
            return play(rule, zip(values, weights, strict=True), 0.0)

    def locate(self, error: BaseException) -> str:
        return self.code.name

    def obstacle(self) -> str | None:
        """Returns why the code cannot be analysed at all."""
        return None

    def departure(self, count: int) -> str | None:
        """Returns what floats do on up to this many items that none of the paths played so far did."""
        return None

    def replay(self, candidate: Candidate) -> WitnessRecord | None:
        """Returns a witness, if the real code shows a violation on an instance that keeps the promise."""
        for digits in _DIGITS:
            short = self._shortener(digits)
            items = [Item(short(value), short(weight)) for value, weight in candidate.items]
            with suppress(InputError, UndecidedError):
                setting = told(self.setting, self.free, list(map(short, candidate.predicted or ())))
                witness = witness_on(self.code, setting, self.bound, items, look_ahead=True)
                if is_clear(witness) and (witness["prediction_correct"] or setting.untrusted):
                    return witness
        return None

    def _shortener(self, digits: int) -> Callable[[Fraction], Fraction]:
        """Rounds, except that what the code cannot tell from a number of the setting becomes that number."""
        setting = self.setting
        own = *(setting.promised or ()), *setting.variables().values(), *(setting.values or ())
        named = {float(given): given for given in own}
        return lambda number: named.get(float(number)) or Fraction(repr(float(f"{float(number):.{digits}g}")))


class UserPlayer(Player):
    code: UserAlgorithm

    def __init__(self, code: UserAlgorithm, setting: Setting, bound: str, free: str | None) -> None:
        super().__init__(code, setting, bound, free)
        # Binding once here reports a missing argument as bad input, rather than as a crash on some path.
        code.bind(*symbolically_told(setting, free, (1.0, 1.0), float))
        self._chance, self._departures = Chance(code.target), Departures()
        parts = list(holdings.reachable(code.target))
        own = (f for f in parts if isinstance(f, FunctionType) and not is_library(f.__code__.co_filename))
        self._namespaces = {id(function.__globals__): function.__globals__ for function in own}
        self._iterators = [x for x in parts if isinstance(x, Iterator) and not isinstance(x, IOBase)]
        self._is_restored = code.reading.stepwise and not code.reading.start

    def locate(self, error: BaseException) -> str:
        return getattr(error, "place", None) or blame(error, self.code.where)

    def obstacle(self) -> str | None:
        """It plays in floats first, so that no symbolic number is left behind in the user's objects."""
        if self.code.obstacle:
            return self.code.obstacle
        setting, items = next(probes(self.setting, self.free, self.setting.problem.least_length))
        # Globals that the reading sets for each run are no leak.
        play_user(self.code, setting, items) if self.code.reading.constants else None
        before = self._kept()
        with self._chance:
            play_user(self.code, setting, items)
        cause = self._unrepeatable(before)
        return cause and f"{self.code.where}: {cause}"

    def departure(self, count: int) -> str | None:
        for setting, items in probes(self.setting, self.free, count):
            with self._departures.in_floats():
                play_user(self.code, setting, items)
        return self._departures.missed()

    def play(
        self, values: list[Any], weights: list[Any], predicted: Any, session: Session
    ) -> list[Any] | str:
        before = None if self.code.reading.constants else self._kept()
        caller = self.code.bind(*symbolically_told(self.setting, self.free, predicted, float))
        if self.code.reading.container == "array":
            values, weights = ([*map(as_numpys, column)] for column in (values, weights))
        answers: list[Any] | str
        with self._guarded(session):
            try:
                answers = caller.amounts(values, weights)
            except USER_ERRORS as error:
                answers = f"the failure at {self.code.described(error)}"
        self._departures.check(bool(self._iterators))
        if cause := self._unrepeatable(before):
            raise UnsupportedError(cause)
        if caller.difference:
            raise UnsupportedError("the revenue that it returns may leave out a part of the last sale")
        return answers

    @contextmanager
    def _guarded(self, session: Session) -> Iterator[None]:
        with self.code.guard(quiet=True) as guard, intercepted(self._namespaces.values()):
            session.tick = lambda: setattr(guard, "calls", guard.calls + 1)
            with self._chance, self._departures.symbolically():
                yield

    def _unrepeatable(self, before: Sequence[Any] | None) -> str | None:
        if reason := self._chance.reason():
            return f"{reason}; use search instead"
        return None if before is None or self._is_restored or self._kept() == before else _LEAK

    def _kept(self) -> list[Any]:
        held = [id(part) if is_symbolic(part) else part for part in holdings.kept_state(self.code.target)]
        return held + [(repr(part), operator.length_hint(part)) for part in self._iterators]
