"""One path through the code: the tests that it passed, and the faults that it risked."""

import math
import time
from collections.abc import Callable, Iterator, Mapping
from contextvars import ContextVar
from fractions import Fraction
from typing import Any, Literal, NamedTuple, TypeAlias

from ....kernel.paths import Choices, current_path, explore
from ...step import OutOfTimeError, UnprovedError
from .forms import ONE, ZERO, Form, Test, choice, constant

MAX_PATHS = 5000
MAX_TESTS, MAX_TESTS_IN_ALL = 1500, 50_000
_End: TypeAlias = tuple[Fraction | float, int]
"""A bound, and 1 or -1 if it is moved inwards by an infinitesimal."""


NO_NUMPY, NO_FRACTIONS = "no flag is numpy's", "no number is a Fraction"
NO_NUMPY_INTEGERS = "no integer is numpy's"
"""The interpreter does not follow these types, so where they would matter it assumes that none is about."""
NO_LONG_INTEGERS, NO_DEEP_NESTS = "no integer field multiplies", "no field is put inside its next value"
"""Python refuses to turn into text an int of thousands of digits, or a list that is nested too deeply."""
SOLVES_BY_ITERATION = (
    "it solves an equation by iteration, which cannot be followed for all settings; use a closed form such "
    'as scipy.special.lambertw, or take the solution as a parameter, with --for-all "c = FORMULA"'
)


class UnmodelledError(Exception):
    """The code raises, or does something that is not modelled. The text completes "it ..."."""


class Span(NamedTuple):
    low: _End = (-math.inf, 0)
    high: _End = (math.inf, 0)


Turn: TypeAlias = Literal["goes on", "ends", "left out", "spared", "over"]


class Visit(NamedTuple):
    """What one path does in a pass. The item may have no entry, be the last and spared, or come too late."""

    loop: Any
    """The `Loop` of extraction/passes.py, which is built on this file. A library's pass has none."""
    turn: Turn


class Path(Choices):
    def __init__(self, choices: list[bool], spans: Mapping[Form, Span]) -> None:
        """`spans` holds what is promised about the item. They spare the branches that contradict it."""
        super().__init__(choices)
        self._promised, self._spans = spans, dict(spans)
        self.tests: list[Test] = []
        self._decided: dict[Test, bool] = {}
        self.results: dict[str, Form] = {}
        self.faults: dict[str, Form] = {}
        """Each description maps to a number that is 0 unless that fault occurs."""
        self.assumed: dict[str, str] = {}
        """What must hold on every path, by name, with the complaint if one has `denied` it."""
        self.denied: set[str] = set()
        self.place: Callable[[], str] = lambda: "the algorithm"
        self.sees_each_item: Callable[[], bool] = lambda: True
        """Tells whether the paths of all the items get to the present place in the code."""
        self.forks: list[str] = []
        """The place in the code at which each test was made."""
        self.open_tests: dict[Test, None] = {}
        """The tests that were asked about and left undecided, as in a `min`."""
        self.has_symbols = False
        """With symbols for the setting, the float of e stands for that number itself."""
        self.visits: dict[str, Visit] = {}
        """They are in order, under the labels with which the addresses of each pass begin."""
        self.sees_end = False
        """Whether it goes on after the loop, in the state that the last item leaves."""
        self.failure: str | None = None
        """The phase in which it met a fault that it cannot avoid."""
        self.last_place = ""
        """The last line of the user's code that it ran."""
        self.step_place = ""
        """The last line that it ran for the present item."""
        self.errors = 0
        """How many answers of solvers it has used. Each has an error of its own."""
        self.nonzero: list[object] = []
        """The figures that are not followed, but that the code has just found not to be 0."""
        self.follows_the_end = False
        """Whether sums that are made after the loop are followed, and a changed last entry forks the path."""
        self.finds_days = False
        """Whether the day that a loop or `next` picks is followed as the first item of a search."""
        self.sums: dict[str, Form] = {}
        """The next values of the fields that hold those sums. Unlike the results, they outlast a fault."""
        self.blanks: list[Any] = []
        """The columns that were made as zeros."""

    def decide(self, test: Test | bool) -> bool:
        if (known := self.settled(test)) is not None:
            return known
        assert isinstance(test, Test)
        if len(self.tests) == MAX_TESTS:
            raise UnprovedError(f"{self.place()}: a loop runs for as long as the items or the state decide")
        outcome = self._decided[test] = self.choose()
        self.tests.append(test)
        del self.open_tests[test]
        self.forks.append(self.place())
        self.narrow(test, outcome)
        return outcome

    def narrow(self, test: Test, outcome: bool) -> None:
        """Notes that the test has this outcome, which may settle others."""
        subject, holds, fails = _spans_of(test)
        if new := holds if outcome else fails:
            old = self._spans.get(subject, Span())
            self._spans[subject] = Span(max(old.low, new.low), min(old.high, new.high))

    def promised(self, form: Form) -> list[Fraction | None]:
        """Returns the ends between which it lies on every path, with None for one that is infinite."""
        return [None if math.isinf(end) else Fraction(end) for end, _ in self._promised.get(form, Span())]

    def liken(self, new: Form, old: Form) -> None:
        """Notes that the new variable lies wherever the old one is promised to."""
        self._spans.setdefault(new, self._promised.get(old, Span()))

    def knows(self, test: Test | bool, outcome: bool) -> bool:
        """Tells whether the path has already found the test to have this outcome."""
        return (test if isinstance(test, bool) else self._decided.get(test)) is outcome

    def settled(self, test: Test | bool) -> bool | None:
        if isinstance(test, bool):
            return test
        if test in self._decided:
            return self._decided[test]
        subject, holds, _ = _spans_of(test)
        low, high = self._spans.get(subject, Span())
        if high < holds.low or holds.high < low:
            return False
        if holds.low <= low and high <= holds.high:
            return True
        self.open_tests[test] = None
        return None

    def forbid(self, test: Test | bool, doing: str, outcome: bool = True) -> None:
        """It is a fault if the test has this outcome. The path goes on as if it has not."""
        if (known := self.settled(test)) is None:
            assert isinstance(test, Test)
            del self.open_tests[test]
            self.note_fault(doing, choice(test, *((ONE, ZERO) if outcome else (ZERO, ONE))))
        elif known == outcome:
            raise UnmodelledError(doing)

    def side_paths(self, body: Callable[["Path"], object], deadline: float) -> Iterator["Path"]:
        """Runs the body on every path of its own, which knows nothing of this one's tests and adds none."""

        def beside(path: Path) -> None:
            path.place, path.has_symbols = self.place, self.has_symbols
            path.assumed, path.denied, path.sees_each_item = self.assumed, self.denied, self.sees_each_item
            body(path)

        return every_path(beside, self._promised, deadline)

    def assume(self, name: str, doing: str) -> None:
        self.assumed.setdefault(name, f"{self.place()}: it {doing}")

    def note_fault(self, doing: str, indicator: Form = ONE) -> None:
        described = f"{self.place()}: it {doing}"
        self.faults[described] = self.faults.get(described, ZERO) + indicator


def _spans_of(test: Test) -> tuple[Form, Span, Span | None]:
    """Returns what the test is about, and where that lies if it holds, and if it fails."""
    sign = test.form.leading
    subject, limit = (test.form - constant(test.form.offset)).scaled(sign), -test.form.offset * sign
    if test.is_equation:
        return subject, Span((limit, 0), (limit, 0)), None
    if sign > 0:
        return subject, Span(high=(limit, -1)), Span(low=(limit, 0))
    return subject, Span(low=(limit, 1)), Span(high=(limit, 0))


current: ContextVar[Path] = current_path


def every_path(body: Callable[[Path], object], spans: Mapping[Form, Span], deadline: float) -> Iterator[Path]:
    done, replayed = list[Path](), 0

    def follow(path: Path) -> None:
        nonlocal replayed
        if (replayed := replayed + len(path.choices)) > MAX_TESTS_IN_ALL or len(done) == MAX_PATHS:
            raise UnprovedError(f"{done[-1].forks[-1]}: one item can take too many paths through the code")
        if time.monotonic() > deadline:
            raise OutOfTimeError
        done.append(path)
        try:
            body(path)
        except UnmodelledError as error:
            path.results.clear()
            path.note_fault(str(error))

    return explore(lambda choices: Path(choices, spans), follow)


def merged(paths: list[Path], read: Callable[[Path], Form | None], depth: int = 0) -> Any:
    """Returns one form for paths that come in the order of `every_path`. None means that any will do."""
    while len(paths) > 1 and paths[0].choices[depth] == paths[-1].choices[depth]:
        depth += 1
    if len(paths) == 1:
        return read(paths[0])
    then, otherwise = (
        merged([path for path in paths if path.choices[depth] is side], read, depth + 1)
        for side in (True, False)
    )
    if then is None or otherwise is None:
        return otherwise if then is None else then
    return choice(paths[0].tests[depth], then, otherwise)
