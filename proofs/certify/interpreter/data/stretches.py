"""A path through a function of one unknown point. Each test of the point is solved, and cuts its bracket."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from .forms import (
    ONE,
    ZERO,
    Factor,
    Form,
    Monomial,
    Test,
    applied,
    choice,
    comparison,
    variable,
    variables_in,
)
from .numbers import Number, exp, form_of, log
from .paths import Path, UnmodelledError, current

POINT, RADIUS = variable("solver.point"), variable("solver.radius")
"""Any point of the bracket, and half the width of any bracket around that point."""
_NO_INVERSE = "searches for the root of a function that has no inverse in closed form"


class Cut(NamedTuple):
    """The point lies below this place if it `is_upper`, and otherwise above. It may be on a closed one."""

    place: Form
    is_upper: bool
    is_closed: bool


class Layer(NamedTuple):
    """A function of the point, as `offset` + `scale` op(`inner`). The op "^" raises to the `exponent`."""

    offset: Form
    scale: Form
    op: str
    inner: Form
    exponent: Fraction = Fraction(1)


class Stretch(Path):
    """It stands for all the points between its cuts. Tests of anything else fork the `outer` path."""

    def __init__(self, choices: list[bool], outer: Path, low: Form, high: Form) -> None:
        super().__init__(choices, {})
        self.outer, self.place, self.assumed, self.denied = outer, outer.place, outer.assumed, outer.denied
        self.ends = [Cut(low, False, True), Cut(high, True, True)]
        self.cuts: list[Cut] = []
        """There is one for each choice. The lower side is chosen first."""
        self.limits: list[Cut] = []
        """These are the cuts that part it from another stretch, and not just from a fault."""
        self.result: Any = None

    def settled(self, test: Test | bool) -> bool | None:
        # The outer path learns more between one stretch and the next, and they must fork alike.
        return test if isinstance(test, bool) else None

    def forbid(self, test: Test | bool, doing: str, outcome: bool = True) -> None:
        if self.decide(test) == outcome:
            raise UnmodelledError(doing)

    def decide(self, test: Test | bool) -> bool:
        if isinstance(test, bool) or not moves(test.form):
            return self.outer.decide(test)
        form = self.resolved(test.form)
        if test.is_equation:
            return not (self.is_negative(form) or self.is_negative(ZERO - form))
        return self.is_negative(form)

    def resolved(self, form: Form) -> Form:
        """Returns the form with each choice that involves the point made."""
        total = ZERO
        for monomial, size in form.terms.items():
            part = Form({tuple(pair for pair in monomial if not moves(_alone(pair[0]))): size})
            for factor, power in (pair for pair in monomial if moves(_alone(pair[0]))):
                for _ in range(abs(power)):
                    part = part * self._chosen(factor) if power > 0 else part / self._chosen(factor)
            total += part
        return total

    def _chosen(self, factor: Factor) -> Form:
        if factor.op == "if":
            return self.resolved(factor.args[1 if self.decide(factor.args[0]) else 2])
        if factor.op not in ("var", "sum", "ln", "exp"):
            raise UnmodelledError(_NO_INVERSE)
        inner = factor.args[0] if factor.op == "var" else self.resolved(factor.args[0])
        return inner if factor.op == "sum" else applied(factor.op, inner)

    def is_negative(self, form: Form) -> bool:
        """The form must be `resolved`."""
        if isinstance(found := self.crossing(form), bool):
            return found
        place, rises = found
        sides = Cut(place, True, not rises), Cut(place, False, rises)
        possible = [side for side in sides if _may_meet([*self.ends, *self.cuts, side])]
        if len(possible) != 1:
            self.cuts.append(sides[0 if self.choose() else 1])
            possible = self.cuts[-1:]
        return possible[0].is_upper == rises

    def crossing(self, form: Form) -> tuple[Form, bool] | bool:
        """Returns where it is 0 and whether it rises there, or else whether it is negative throughout."""
        if not moves(form):
            return self.outer.decide(comparison(form))
        offset, scale, op, inner, exponent = layer_of(form)
        if not ((rises := Number(scale) > 0) or Number(scale) < 0):
            return Number(offset) < 0
        level: Any = Number(ZERO - offset / scale)
        if op == "var":
            return level.form, rises
        if op == "^" and self.is_negative(inner):
            inner = ZERO - inner
            level, rises = (-level, not rises) if exponent % 2 else (level, rises)
        if (op == "exp" or exponent < 0) and level <= 0:
            return not rises
        if op == "^" and level < 0:
            return not rises
        if op == "^":
            level, rises = level ** (1 / exponent), rises == (exponent > 0)
        elif op == "exp":
            level = log(level)
        elif op == "ln":
            level = Number(applied("exp", level.form)) if level.form.constant is None else exp(level)
        return self.crossing(inner - form_of(level) if rises else form_of(level) - inner)


def moves(form: Form) -> bool:
    return any(name.startswith("solver.") for name in variables_in(form))


def _alone(factor: Factor) -> Form:
    return applied(factor.op, *factor.args)


def layer_of(form: Form) -> Layer:
    """Takes the outermost operation off a function in which the point occurs once."""
    scales = defaultdict[Monomial, Form](lambda: ZERO)
    for monomial, size in form.terms.items():
        moving = tuple(pair for pair in monomial if moves(_alone(pair[0])))
        scales[moving] += Form({tuple(pair for pair in monomial if pair not in moving): size})
    offset = scales.pop((), ZERO)
    match list(scales.items()):
        case [(((factor, power),), scale)] if not variables_in(RADIUS) & variables_in(form):
            inner = _alone(factor) if factor.op == "var" else factor.args[0]
            if power != 1:
                return Layer(
                    offset, scale, "^", inner if factor.op == "sum" else _alone(factor), Fraction(power)
                )
            match list(inner.terms.items()):
                case [(((under, 1),), exponent)] if (factor.op, under.op) == ("exp", "ln"):
                    return Layer(offset, scale, "^", under.args[0], exponent)
            return Layer(offset, scale, factor.op, inner)
    raise UnmodelledError(_NO_INVERSE)


def _conditions(cuts: list[Cut]) -> Iterator[tuple[Test | bool, bool]]:
    """Yields the tests, with their outcomes, under which some point lies between the cuts."""
    for low, high in ((a, b) for a in cuts for b in cuts if b.is_upper and not a.is_upper):
        if low.is_closed and high.is_closed:
            yield comparison(high.place - low.place), False
        else:
            yield comparison(low.place - high.place), True


def _may_meet(cuts: list[Cut]) -> bool:
    return all(test == outcome for test, outcome in _conditions(cuts) if isinstance(test, bool))


def forbid_together(path: Path, groups: Iterable[list[Cut]], doing: str) -> None:
    """It is a fault of the path if each group of cuts has a point between them."""
    indicator = ONE
    for test, outcome in dict.fromkeys(pair for cuts in groups for pair in _conditions(cuts)):
        known = path.settled(test)
        sides = (indicator, ZERO) if outcome else (ZERO, indicator)
        indicator = choice(test if known is None else known, *sides)
    if indicator.terms:
        path.note_fault(doing, indicator)


def within(centre: Any, reach: Any, low: Any, high: Any) -> Form:
    """Returns a number that is arbitrary for each item: within reach of the centre, and from low to high."""
    path = current.get()
    path.errors += 1
    # The index is whole, so no two numbers of one run have the same label.
    label = variable("run.index") + ONE.scaled(Fraction(1, path.errors + 1))
    middle = form_of(centre)
    return middle + applied("within", form_of(reach), form_of(low) - middle, form_of(high) - middle, label)
