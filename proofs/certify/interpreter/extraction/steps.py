"""Running an algorithm on every path, until all that it changes has been found."""

import ast
import hashlib
import linecache
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from statistics import mode
from typing import Any

from okpverify.algorithms import catalogue
from okpverify.algorithms.protocol import Algorithm
from okpverify.problems.setting import Setting
from okpverify.usercode import UserAlgorithm, user_code
from okpverify.usercode.origin import is_library, place
from okpverify.usercode.reading import shapes
from okpverify.usercode.reading.shapes import TOTALS

from ....witnesses import symbolically_told, variable_for, with_small_weights, with_symbols
from ...step import OutOfTimeError, Step, UnprovedError
from ..data.columns import INDEX, LENGTH, VALUE, WEIGHT, Column
from ..data.forms import ZERO, Form, constant, variable
from ..data.holders import Holder
from ..data.numbers import Number, form_of, rounded
from ..data.paths import NO_LONG_INTEGERS, SOLVES_BY_ITERATION, Path, Span, UnmodelledError, every_path
from ..data.sources import text_of
from ..language.days import PICKS_TWICE
from .assembly import assembled
from .calls import RETURNS_EARLY, Calling
from .growth import multiplies
from .items import Finished, Interpreter, Knowledge, Layout
from .plans import Plan, with_stores

MAX_ROUNDS, MAX_ROUNDS_WITH_STORES = 80, 2000
"""A store takes a short round for each of its sizes."""
_MOST_FORKS = 24
_NEEDS_A_DAY = re.compile("another item|a day other than|one by one")
_NEEDS_A_SUM = re.compile(
    "sum (over|of) all the items|changing its last entry|may be 0|all the items at once"
)
_WITH_SYMBOLS = ("zcl", "pp-n", "pp-b", "pp-a", "ipa", "mix")
"""These built-in rules compute nothing from a setting's numbers before they are converted."""
_Told = Callable[[Callable[[Fraction], Any]], tuple[Setting, Any]]


@dataclass(frozen=True)
class Execution:
    """Every path through the code, for items and parameters that lie within `spans`."""

    subject: UserAlgorithm | None
    """A built-in rule has none."""
    setting: Setting
    spans: dict[Form, Span]
    paths: list[Path]
    knowledge: Knowledge
    symbols: Sequence[str] = ()
    """The ends of the range and the parameters that the code got as symbols, in place of the setting's."""

    def step(self, more_faults: Mapping[str, Form] | None = None) -> Step:
        if more_faults:
            return assembled(self.paths, self.knowledge, self.subject, self.setting, more_faults)
        return self._step

    @cached_property
    def _step(self) -> Step:
        try:
            return assembled(self.paths, self.knowledge, self.subject, self.setting, {})
        except UnprovedError as error:
            if ": it " in str(error) or not self.subject:
                raise
            raise UnprovedError(f"{self.paths[-1].last_place}: {error}") from None

    @property
    def is_whole(self) -> bool:
        """Tells whether the interpreter got through all the code around the loop, and made a step of it."""
        return all(path.failure in (None, "inside") for path in self.paths) and self.has_step

    @cached_property
    def has_step(self) -> bool:
        with suppress(UnprovedError):
            return bool(self._step)
        return False

    @property
    def causes(self) -> set[str]:
        """The lines and causes of all its faults."""
        return {cause for path in self.paths for cause in path.faults}

    @property
    def files(self) -> dict[str, str]:
        return _files(self.knowledge)


def step_of(
    subject: Algorithm, setting: Setting, free: str | None, deadline: float
) -> tuple[Step, dict[str, str]]:
    """Returns the step, and a digest of each source file that it came from. Raises UnprovedError."""
    execution = executed(subject, setting, free, deadline)
    return execution.step(), execution.files


def executed(
    code: Algorithm, setting: Setting, free: str | None, deadline: float, symbols: Sequence[str] = ()
) -> Execution:
    """`free` is "point" or "interval" if the prediction is left open. Raises UnprovedError."""
    setting, subject = with_small_weights(setting), user_code(code)
    weight = WEIGHT if setting.problem.weight is None else rounded(Fraction(setting.problem.weight))
    told = partial(_told, setting, free, symbols)
    play = _user(subject, told, weight) if subject else _builtin(code.name, told, symbols, weight)
    explored = partial(_explored, subject, setting, symbols, play, deadline)
    return with_stores(setting, lambda plan: _best_layout(subject, partial(explored, plan)))


def _best_layout(subject: UserAlgorithm | None, explored: Callable[[Layout], Execution]) -> Execution:
    best = tried = explored(Layout())
    with suppress(UnprovedError):
        for other in map(explored, _ways_to_leave(tried)) if subject and not tried.is_whole else ():
            if other.is_whole:
                return other
            if other.has_step and (not best.has_step or _mends(other, best)):
                best = other
    return best


def _ways_to_leave(tried: Execution) -> Iterator[Layout]:
    """Yields the other ways to take an early exit. A total or a day needs no entry for each item."""
    assert tried.subject
    layout, result = tried.knowledge.layout, tried.subject.reading.result
    if tried.subject.reading.stepwise:
        return
    if result.shape in TOTALS or result.key_field == (shapes.LENGTH,):
        yield from (layout._replace(leaves_at_once=True, searches=searches) for searches in (False, True))
    elif tried.setting.problem.has_deadline:
        picking = layout._replace(leaves_at_once=True, picks_one=True)
        yield from (picking._replace(searches=searches) for searches in (False, True))
    sites = [loop.site[0] for loop in tried.knowledge.starts.values() if loop.site]
    if any(isinstance(part, ast.Return) for site in sites for part in ast.walk(site)):
        yield (layout := layout._replace(defers_returns=True))
    if any(map(_NEEDS_A_SUM.search, tried.causes)):
        yield layout._replace(follows_the_end=True)
    if tried.setting.problem.has_deadline and any(map(_NEEDS_A_DAY.search, tried.causes)):
        yield layout._replace(finds_days=True)


def _mends(other: Execution, best: Execution) -> bool:
    """Tells whether its faults are likelier to be out of reach than those of the best so far."""
    layout, new = other.knowledge.layout, other.causes - best.causes
    if layout.defers_returns and any(RETURNS_EARLY in cause for cause in best.causes):
        return True
    if layout.finds_days or layout.follows_the_end:
        return bool(best.causes - other.causes) and all(PICKS_TWICE in cause for cause in new)
    return not new


def _explored(
    subject: UserAlgorithm | None,
    setting: Setting,
    symbols: Sequence[str],
    play: Callable[[Interpreter], None],
    deadline: float,
    plan: Plan,
    layout: Layout,
) -> Execution:
    knowledge, spans = Knowledge(layout, plan.begun()), _spans(setting, symbols)

    def body(path: Path) -> None:
        path.has_symbols = bool(symbols)
        machine = Interpreter(knowledge, path, deadline, _is_restored(subject))
        if setting.integral and setting.problem.capacity > 1:
            # A loop over the units has no end from an arbitrary state, where the count may be far below 0.
            machine.most_open_turns = int(setting.problem.capacity) + 2
        try:
            with suppress(Finished):
                play(machine)
            knowledge.wishes.note_columns(machine.has_column)
        except (UnprovedError, OutOfTimeError):
            raise
        except Exception as error:
            path.failure = machine.phase
            if isinstance(error, UnmodelledError):
                raise
            doing = f"raises {type(error).__name__}, or uses a value in a way that is not modelled"
            raise UnmodelledError(doing) from error
        finally:
            path.last_place = path.place()
            machine.note_leftovers()

    for _ in range(MAX_ROUNDS_WITH_STORES if plan.ways else MAX_ROUNDS):
        paths = []
        knowledge.starts.clear()
        knowledge.plain_loops.clear()
        for path in every_path(body, spans, deadline):
            _refuse_iteration(path)
            paths.append(path)
            if knowledge.learnt or knowledge.wishes.learnt:
                break  # Something was not watched, so the later paths would not fork in the same places.
        if knowledge.is_settled():
            break
    else:
        raise UnprovedError("its state does not settle into a fixed set of fields")
    plan.explored.append(knowledge.per_item)
    denied = set[str]().union(*(path.denied for path in paths))
    if multiplies(paths, knowledge.per_item.slots.values()):
        denied.add(NO_LONG_INTEGERS)
    for name, complaint in (assumption for path in paths for assumption in path.assumed.items()):
        if name in denied:
            raise UnprovedError(complaint)
    return Execution(subject, setting, spans, paths, knowledge, symbols)


def _refuse_iteration(path: Path) -> None:
    """With symbols, a search for a root forks without end, and no number of rounds suits every setting."""
    if path.has_symbols and path.forks and path.forks.count(place := mode(path.forks)) > _MOST_FORKS:
        raise UnprovedError(f"{place}: {SOLVES_BY_ITERATION}")


def _is_restored(subject: UserAlgorithm | None) -> bool:
    return subject is not None and subject.reading.stepwise and not subject.reading.start


def _told(
    setting: Setting, free: str | None, symbols: Sequence[str], fixed: Callable[[Fraction], Any]
) -> tuple[Setting, Any]:
    # The code gets the range as floats, and a parameter as an int whenever it is whole.
    values = {name: Number(variable(variable_for(name)), floating=name in ("L", "U")) for name in symbols}
    setting, fixed = with_symbols(setting, values, fixed)
    names = ("run.prediction",) * 2 if free == "point" else ("run.lower", "run.upper")
    return symbolically_told(setting, free, [Number(variable(name)) for name in names], fixed)


def _user(algorithm: UserAlgorithm, told: _Told, weight: Any) -> Callable[[Interpreter], None]:
    caller = algorithm.bind(*told(rounded))
    if _is_restored(algorithm):
        caller.code.restore()
    return lambda machine: Calling(machine, caller, weight).play()


def _builtin(name: str, told: _Told, symbols: Sequence[str], weight: Any) -> Callable[[Interpreter], None]:
    """The shipped rule runs on these numbers as it does on any others."""
    if symbols and not (name in _WITH_SYMBOLS and set(symbols) <= {"L", "U", "trust"}):
        raise UnprovedError(f"{name} is built from numbers, and cannot take these symbols")

    def play(machine: Interpreter) -> None:
        rule = catalogue.build_rule(name, *told(lambda number: Number(constant(number))))
        if "trust" in symbols and not 0 <= Number(variable(variable_for("trust"))) <= 1:
            raise UnmodelledError("refuses a trust that is not between 0 and 1")
        start = rule.start(Number(ZERO))
        key = "self" if isinstance(start, tuple) else "filled"
        if any(isinstance(part, list) for part in _leaves(start)):
            raise UnprovedError(f"{name} keeps lists in its state, for which no invariant is inferred")
        root = Holder({key: start})

        def offer(_: Any) -> None:
            amount, root.fields[key] = rule.step(root.fields[key], VALUE, Number(form_of(weight)))
            machine.path.results["amount"] = form_of(amount)

        machine.loop_over_items(Column(VALUE), root, offer)

    return play


def _leaves(state: Any) -> list[Any]:
    return [leaf for part in state for leaf in _leaves(part)] if isinstance(state, tuple) else [state]


def _spans(setting: Setting, symbols: Sequence[str]) -> dict[Form, Span]:
    """The kernel's theorem assumes no less of each item."""
    positive = Span(low=(Fraction(0), 1))
    priced = Span(*((end, 0) for end in setting.range)) if setting.range and "L" not in symbols else positive
    predicted = positive if setting.untrusted else priced
    spans = {variable(name): predicted for name in ("run.prediction", "run.lower", "run.upper")}
    spans |= {variable(variable_for(name)): positive if name in ("L", "U") else Span() for name in symbols}
    spans[VALUE.form] = priced
    spans[WEIGHT.form] = positive._replace(high=(setting.max_weight, 0)) if setting.max_weight else positive
    if fixed := setting.problem.weight:
        spans[WEIGHT.form] = Span((Fraction(fixed), 0), (Fraction(fixed), 0))
    return spans | {LENGTH.form: Span(low=(Fraction(1), 0)), INDEX.form: Span(low=(Fraction(0), 0))}


def _files(knowledge: Knowledge) -> dict[str, str]:
    files = {function.__code__.co_filename for function in knowledge.functions}
    homes = (origin.owner for origin in knowledge.origins.values() if isinstance(origin.owner, dict))
    files |= {
        file for home in homes if isinstance(file := home.get("__file__"), str) and file.endswith(".py")
    }
    own = sorted(file for file in files if not is_library(file))

    def text(file: str) -> str:
        """Cells that were run under one name count as one file."""
        cells = (text_of(one) for one in knowledge.functions if one.__code__.co_filename == file)
        return "".join(linecache.getlines(file) or sorted(set(cells)))

    return {place(file, 0).rpartition(",")[0]: digest_of(text(file)) for file in own}


def digest_of(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def digest_of_all(files: dict[str, str]) -> str | None:
    """Returns one digest for all the files. If there is just one file, it is that file's."""
    digests = sorted(files.values())
    return digest_of("".join(digests)) if digests[1:] else next(iter(digests), None)
