"""The threshold that a step really implements, measured in floats."""

import math
import time
from bisect import bisect_right
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache, lru_cache, partial

from ...kernel.knapsack import VALUE, WEIGHT
from ...kernel.nodes import Node
from ...kernel.terms import Term, term
from ...symbolic.evaluator import compiled
from ..arithmetic import FLOATS, values_at
from ..axis import mirrored
from ..statement import Statement, heaviest
from ..step import INDEX, OutOfTimeError, field_named
from .samples import Moment, parameters_for

HEAVY = 4.0
"""This weight is more than any knapsack holds."""
_NEARLY = 1 - 1e-7
_LEAST_STRIDE = 1e-4
_HALVINGS = 49
_ULPS = 1e-15
State = tuple[float, ...]


class Threshold:
    """It gives for each value a part's greatest fill on taking such an item, and its least on leaving one.

    A fill is a share of the capacity here, and a buyer's values are mirrored, so that they rise with it.
    """

    def __init__(
        self,
        statement: Statement,
        amount: Term,
        span: tuple[float, float],
        deadline: float,
        told: Moment | None = None,
        altered: Mapping[Node, tuple[Node, Node]] | None = None,
    ) -> None:
        """`told` holds an open prediction, if it is not to be the usual one.

        `altered` gives some fields another start and another update, with which they are easier to measure.
        """
        step, parameters = statement.step, parameters_for(statement) | (told or {})
        moves = {
            field_named(name).node: (step.start[name].node, step.after[name].node) for name in step.start
        } | dict(altered or {})
        if INDEX.node.label in step.variables and not statement.knows_length:
            moves[INDEX.node] = term(0).node, (INDEX + 1).node  # Code may treat its first item apart.
        else:
            parameters[INDEX.node] = Fraction(0)
        low, high = span
        self.low, self.high, self._fixed = low, high, float(statement.setting.problem.weight or 0)
        """`_fixed` is the weight of every item, or 0 if each has its own."""
        self._setting = setting = statement.setting
        self.units = float(setting.problem.capacity)
        marks = (*(setting.range or ()), *(setting.predicted or ()), *(setting.values or ()))
        self._marks = {float(mirrored(setting, price)): float(price) for price in marks}
        """Code may compare a price with one of these, so mirroring must not round them."""
        allowed = sorted(float(mirrored(setting, price)) for price in setting.values or ())
        self.listed = [value for value in allowed if low <= value <= high]
        """If there are any, they are the only values that an item can have."""
        self._allowed = allowed
        self.deadline, self.amount, self.whole_amount = deadline, amount.node, step.amount.node
        self.fields = list(moves)
        self.parameters = {name: float(number) for name, number in parameters.items()}
        outputs = [amount.node, *(after for _, after in moves.values())]
        self._step = partial(
            compiled(FLOATS, [*parameters, *self.fields, VALUE.node, WEIGHT.node], outputs),
            *self.parameters.values(),
        )
        starts = values_at(parameters, [start for start, _ in moves.values()])
        self.start = tuple(map(float, starts))
        self.weight = float(
            min(heaviest(statement.setting) or HEAVY, 1 if statement.setting.integral else HEAVY)
        )
        self._light = min(1e-7, self.weight / 100)
        if setting.range and not self._allowed and self.offer(self.start, low, self._light)[0] <= 0:
            # Floats may round a tie at the worst price the wrong way, so it is moved inwards.
            worst = setting.problem.sense.worst_first(*setting.range)[0]
            item = {VALUE.node: worst, WEIGHT.node: Fraction(self._fixed or self._light)}
            first = parameters | dict(zip(moves, starts, strict=True)) | item
            if self.price(low) == float(worst) and values_at(first, [amount.node])[0] > 0:
                self._marks[low] = float(worst) * (1 + setting.problem.sense.sign * _ULPS)
        self.levels = cache(self._by_bisection)
        places = [low * (high / low) ** (at / 7) for at in range(1, 7)] + [low, high]
        self.is_sharp = bool(self._fixed) or all(
            abs(level - self._at_once(value)[0]) < 1e-12 for value in places for level in self.levels(value)
        )
        """Whether both levels are what one heavy item fills."""
        if self.is_sharp:
            self.levels = cache(self._at_once)

    def price(self, value: float) -> float:
        """Returns what an item of this value has as its own. Between two listed values the worse counts."""
        if self._allowed:
            value = self._allowed[max(0, bisect_right(self._allowed, value) - 1)]
        return self._marks.get(value) or float(mirrored(self._setting, value))

    def offer(self, state: State, value: float, weight: float) -> tuple[float, State]:
        outputs = self._step(*state, self.price(value), weight)
        return outputs[0] / self.units, outputs[1:]

    def most(self, value: float) -> float:
        if time.monotonic() > self.deadline:
            raise OutOfTimeError
        return self.levels(value)[0]

    def least(self, value: float) -> float:
        return self.levels(value)[1]

    def widen(self, others: list["Threshold"]) -> None:
        """Makes its levels the extremes of these thresholds'."""

        def levels(value: float) -> tuple[float, float]:
            return max(one.most(value) for one in others), min(one.least(value) for one in others)

        self.levels = cache(levels)

    def share(self, value: float) -> float:
        """Returns the share that is taken of a light first item."""
        return self.offer(self.start, value, self._light)[0] / self._light

    @property
    def looks_before(self) -> bool:
        """Tells whether an item of some weight is held to the threshold at its start, and not its end."""
        if self.is_sharp or self.listed or self.weight < _LEAST_STRIDE:
            return False
        value = math.sqrt(self.low * self.high)
        state = self.offer(self.start, value, self.most(value) - self.weight / 2)[1]
        return self.offer(state, value, self._light)[0] <= 0

    def point(self, value: float, fill: float, counter: Node) -> dict[Node, float]:
        """Returns a state and an item of this value, after which the part has about this fill."""
        weight = self._fixed or (self._light if self.is_sharp else self.weight)
        first = self._fixed or fill / (self.share(value) or 1) - weight
        state = self.offer(self.start, value, first)[1] if first > 0 else self.start
        taken = self.offer(state, value, weight)[0]
        item = {VALUE.node: self.price(value), WEIGHT.node: weight}
        return {
            **self.parameters,
            **item,
            **dict(zip(self.fields, state, strict=True)),
            counter: (fill - taken) * self.units,
        }

    def _at_once(self, value: float) -> tuple[float, float]:
        first, state = self.offer(self.start, value, self._fixed or HEAVY)
        total = first
        for _ in range(60 + min(round(self.units), 1000) if self._fixed else 0):
            amount, state = self.offer(state, value, self._fixed)
            if not amount > 0:
                break
            total += amount
        return total, first

    def _by_bisection(self, value: float) -> tuple[float, float]:
        """A first item sets the fill, and a second, light or heavy, asks what happens there."""
        share = self.share(value) * _NEARLY

        @lru_cache(maxsize=256)
        def first(weight: float) -> tuple[float, State]:
            return self.offer(self.start, value, weight) if weight else (0.0, self.start)

        def second(fill: float, weight: float) -> float:
            amount, state = first(fill)
            return self.offer(state, value, weight)[0] if amount >= share * fill else 0.0

        most, least = 0.0, HEAVY if share > 0 else 0.0
        for weight in (self._light, self.weight):
            below, above = _edge(lambda fill: second(fill, weight) > 0)  # noqa: B023
            taken = second(below, weight)
            most = max(most, first(below)[0] + taken)
            if taken < share * weight:
                below, above = _edge(lambda fill: second(fill, weight) >= share * weight)  # noqa: B023
            least = min(least, first(below)[0] + second(above, weight))
        return most, least


def _edge(holds: Callable[[float], bool]) -> tuple[float, float]:
    """Returns the last weight at which it holds and the first at which it fails, or 0 twice."""
    below, above = 0.0, HEAVY if holds(0.0) else 0.0
    for _ in range(_HALVINGS if above else 0):
        middle = (below + above) / 2
        below, above = (middle, above) if holds(middle) else (below, middle)
    return below, above
