"""A loop that halves a bracket for each item. One round is run from any bracket, and stands for them all.

If each round keeps the half that holds the turning point of its test, the last bracket holds that point too.
"""

import abc
import ast
import operator
from collections import Counter
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from ..data.forms import Form, constant
from ..data.numbers import Number, form_of, is_number
from ..data.paths import Path, UnmodelledError, current
from ..data.sources import tree_of
from ..data.stretches import POINT, RADIUS, Stretch, within
from ..data.unknowns import UNSET, Unknown
from ..data.values import Scope
from .brackets import is_for_one_item, stretches_of, turning_point, watching
from .expressions import bound_by
from .statements import Break, Continue, Return, Statements

_MOST_FORKS = 10
"""A loop that forks in more rounds than this is not followed round by round."""
_FINEST = 60
"""Further halvings are not counted, which only overstates the width."""
_RANGE = type(iter(range(0)))
_SIDES: dict[Any, int] = {
    (POINT, POINT + RADIUS): -1,
    (POINT - RADIUS, POINT): 1,
    (POINT - RADIUS, POINT + RADIUS): 0,
}
_NO_BISECTION = "has a bisection that does more than halve its bracket until a count or a width is reached"
_LEFT_OVER = "reads what a round of its bisection has left, other than the ends and the middle"
_Loop = ast.For | ast.While


class Round(NamedTuple):
    side: int | None
    """It is -1 if the lower end moved to the middle, 1 if the upper did, and 0 if neither moved."""
    exit: type | None
    """The kind of jump that left the loop, or `ast.While` for its own test."""
    variables: dict[str, Any]


class Halving(Stretch):
    """It also answers tests of the width, as for a bracket that is narrower than any tolerance or wider."""

    is_narrow: bool
    tolerances: set[tuple[Fraction, bool]]
    """Each radius that a test has named, and whether a bracket of just that radius counts as wide."""

    def is_negative(self, form: Form) -> bool:
        slope = form.terms.get(next(iter(RADIUS.terms)))
        if not slope or (offset := (form - RADIUS.scaled(slope)).constant) is None:
            return super().is_negative(form)
        limit, rises = -offset / slope, slope > 0
        if limit < 0 or (limit == 0 and rises):
            return not rises
        self.tolerances.add((limit, rises))
        return self.is_narrow == rises


class Bisections(Statements):
    bisections: set[_Loop]
    """The loops that earlier runs have found to be such."""

    @abc.abstractmethod
    def note_bisection(self, tree: _Loop) -> None: ...

    def _repeat(self, tree: _Loop, turns: Any, bind: Callable[[Any], Any], scope: Scope) -> None:
        is_counted = isinstance(turns, _RANGE) and operator.length_hint(turns) > _MOST_FORKS
        if (is_counted or isinstance(tree, ast.While)) and _ends_of(tree) and is_for_one_item(self):
            count = operator.length_hint(turns) if is_counted else None
            if tree in self.bisections and Bisection(self, tree, scope).skipped(count):
                return
            turns = self._while_few_forks(tree, turns)
        super()._repeat(tree, turns, bind, scope)

    def _while_few_forks(self, tree: _Loop, turns: Iterator[Any]) -> Iterator[Any]:
        tests, forks = current.get().tests, set[int]()
        for turn in turns:
            forks.add(len(tests))
            if len(forks) > _MOST_FORKS:
                self.note_bisection(tree)
                raise UnmodelledError(_NO_BISECTION)
            yield turn


class Bisection:
    def __init__(self, run: Statements, tree: _Loop, scope: Scope) -> None:
        self.run, self.tree, self.scope = run, tree, scope
        names = sorted((bound_by(tree) & scope.names) - scope.globals)
        self.before = {name: scope.fields.setdefault(name, UNSET) for name in names}
        self.check, self.tolerances = watching(run, scope), set[tuple[Fraction, bool]]()
        self.names, counters = (
            _ends_of(tree),
            bound_by(tree.target) if isinstance(tree, ast.For) else frozenset(),
        )
        self.low, self.high = (Number(form_of(run.name(name, scope))) for name in self.names)
        if not self.before.keys() >= {*self.names, *counters} or not counters.isdisjoint(self.names):
            raise UnmodelledError(_NO_BISECTION)
        if self.high < self.low:
            self.names, self.low, self.high = self.names[::-1], self.high, self.low
        surely_set = {name for name, old in self.before.items() if is_number(old)}
        self.blank = {name: Unknown(_LEFT_OVER) if name in surely_set | counters else UNSET for name in names}
        """What a round finds in the variables that the loop sets."""
        self.returns = [part for part in ast.walk(tree) if isinstance(part, ast.Return)]
        later = _mentions(tree_of(scope.home), *self.returns, *tree.orelse) - _mentions(tree)
        self.wanted = later.keys() & set(names) - counters
        """The variables that the loop sets, and that may be read once it has ended."""

    def skipped(self, count: int | None) -> bool:
        """Leaves the variables as the loop does, unless its first round ends it. Tells whether it did."""
        wide, root = self._rounds(is_narrow=False)
        if all(one.exit is ast.While for one in wide):
            return False
        if root is None or any(one.exit for one in wide):
            raise UnmodelledError(_NO_BISECTION)
        width, narrow, exits = self.high - self.low, list[Round](), set[type | None]()
        reach = width * Fraction(1, 2 ** min(count or 0, _FINEST))
        if self.tolerances or count is None:
            narrow, last_root = self._rounds(is_narrow=True)
            exits = {one.exit for one in narrow}
            has_one_end = len(self.tolerances) == len(exits) == 1 and None not in exits
            keeps_root = all(one.side == 0 for one in narrow) or _form(last_root) == root.form
            if not (has_one_end and keeps_root and min(self.tolerances)[0] > 0):
                raise UnmodelledError(_NO_BISECTION)
            ((radius, is_strict),) = self.tolerances
            is_below = operator.lt if is_strict else operator.le
            # A variable that the last round does not set has its value from an earlier one, if there is any.
            kept = (one.variables[name] is self.blank[name] for one in narrow for name in self.wanted)
            if any(kept) and is_below(width, 2 * radius):
                return False
            if count is None or is_below(width, 2**count * radius):
                reach = Number(constant(2 * radius))
            else:
                narrow, exits = [], set()
        self._leave(root, reach, [*wide, *narrow])
        if exits == {Return}:
            if len(self.returns) > 1:
                raise UnmodelledError(_NO_BISECTION)
            self.run.block([*self.returns], self.scope)
        elif exits != {Break}:
            self.run.block(self.tree.orelse, self.scope)
        return True

    def _leave(self, root: Number, reach: Number, rounds: list[Round]) -> None:
        for name, blank in self.blank.items():
            given = [
                one.variables[name] for one in rounds if not one.exit or one.variables[name] is not blank
            ]
            left: Any = Unknown(_LEFT_OVER)
            if name in self.names:
                ends = (self.low, root) if name == self.names[0] else (root, self.high)
                left = Number(within(root, reach, *ends))
            elif name in self.wanted and all(_form(value) == POINT for value in given):
                left = Number(within(root, reach, self.low, self.high))
            elif name in self.wanted and any(value is UNSET for value in given):
                left = UNSET
            self.scope.fields[name] = left

    def _rounds(self, is_narrow: bool) -> tuple[list[Round], Number | None]:
        """Returns what a round does on each stretch, and the turning point if it always halves."""

        def new(choices: list[bool], outer: Path) -> Halving:
            stretch = Halving(choices, outer, self.low.form, self.high.form)
            stretch.is_narrow, stretch.tolerances = is_narrow, self.tolerances
            return stretch

        stretches = stretches_of(self.run, new, lambda _: self._round(), self.check)
        sides = [one.result.side for one in stretches]
        return [one.result for one in stretches], turning_point(stretches, sides) if all(sides) else None

    def _round(self) -> Round:
        run, tree, scope = self.run, self.tree, self.scope
        way_out: type | None = None
        ends = Number(POINT - RADIUS), Number(POINT + RADIUS)
        scope.fields.update(self.blank | dict(zip(self.names, ends, strict=True)))
        try:
            if isinstance(tree, ast.While) and not run.truth(run.evaluate(tree.test, scope)):
                way_out = ast.While
            else:
                run.block(tree.body, scope)
        except (Break, Return, Continue) as jump:
            way_out = None if isinstance(jump, Continue) else type(jump)
        finally:
            variables = {name: scope.fields[name] for name in self.before}
            scope.fields.update(self.before)
        low, high = (_form(variables[name]) for name in self.names)
        return Round(_SIDES.get((low, high)), way_out, variables)


def _mentions(*trees: ast.AST) -> Counter[str]:
    names = (part for tree in trees for part in ast.walk(tree) if isinstance(part, ast.Name))
    return Counter(name.id for name in names)


def _form(thing: Any) -> Form | None:
    return form_of(thing) if is_number(thing) else None


@lru_cache(maxsize=256)
def _ends_of(tree: _Loop) -> tuple[str, ...]:
    """Guesses the two ends from a first assignment that takes a half. It is empty for any other loop."""
    first = next((part for part in tree.body if not isinstance(part, ast.If)), None)
    if not (isinstance(first, ast.Assign | ast.AnnAssign) and first.value):
        return ()
    parts = list(ast.walk(first.value))
    names = sorted((part.col_offset, part.id) for part in parts if isinstance(part, ast.Name))
    ends = tuple(dict.fromkeys(name for _, name in names if name in bound_by(tree)))
    halves = any(isinstance(part, ast.Constant) and part.value in (2, 0.5) for part in parts)
    is_plain = not any(isinstance(part, ast.FloorDiv) for part in parts)
    is_plain &= not any(
        isinstance(part, ast.Try | ast.With | ast.Yield | ast.YieldFrom) for part in ast.walk(tree)
    )
    return ends if len(ends) == 2 and halves and is_plain else ()
