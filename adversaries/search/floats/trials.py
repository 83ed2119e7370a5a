"""The inputs of the trials in floats. Each has a twin, on whose weights floats are exact."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

from okpverify.evidence.records.search import TrialKind
from okpverify.model.items import Item
from okpverify.model.notation import exact
from okpverify.problems.setting import Setting

from ..candidates.space import between, rounded

Style: TypeAlias = Literal["binary", "decimal", "below", "above"]
"""How a weight is chosen. The last two make value * weight / weight come out on that side of the value."""

_MOST_ITEMS = 2_500
"""The most items per unit of weight. With lighter items, a trial fills only part of the knapsack."""
_SPAN = 100
"""With no range, values go this factor beyond the prediction."""
_MOST, _FLOOD = Fraction(7, 8), Fraction(2)
_STEPS = tuple(map(Fraction, ("0.1", "0.05", "1/3", "1/7", "0.01", "0.001")))
_LIGHT_WEIGHTS = [Fraction(digit, 10**places) for places in range(9, 2, -1) for digit in (1, 2, 5)]
_LIGHT_ITEMS = 50


class Load(NamedTuple):
    """Equal items of about the weight `size`, which together weigh about `total`."""

    value: Fraction
    total: Fraction
    size: Fraction
    style: Style = "binary"


class Batch(NamedTuple):
    item: Item
    copies: int


@dataclass(frozen=True)
class Trial:
    kind: TrialKind
    loads: tuple[Load, ...]
    cause: str
    """A sentence that says what is special about the input."""

    def twin(self) -> "Trial":
        if self.kind == "light items":
            return replace(self, loads=self.loads[1:])
        return replace(self, loads=tuple(load._replace(style="binary") for load in self.loads))

    def lighter(self, factor: int) -> "Trial":
        return replace(self, loads=tuple(load._replace(size=load.size / factor) for load in self.loads))

    def batches(self, setting: Setting, capacity: float) -> list[Batch] | None:
        """Returns the items, or None if there are no such weights or the prediction cannot be correct."""
        batches, fixed = [], setting.problem.weight
        for value, total, size, style in self.loads:
            weight = Fraction(fixed) if fixed else _weight(float(value), size, style, capacity)
            if weight is None:
                return None
            copies = math.ceil(total / weight) if total >= 1 or fixed else max(1, total // weight)
            batches.append(Batch(Item(value, weight), copies))
        if keeps_promise(setting, batches):
            return batches
        assert setting.promised
        lower, upper = setting.promised
        within = [batch for batch in batches if lower <= batch.item.value <= upper]
        return within if self.kind == "long run" and within else None


def merged(batches: Sequence[Batch]) -> list[Item]:
    """Merges each batch into one item, which leaves the fractional optimum the same."""
    return [Item(value, weight * copies) for (value, weight), copies in batches]


def keeps_promise(setting: Setting, batches: Sequence[Batch]) -> bool:
    if not setting.promised:
        return True
    return setting.predicts(setting.problem.predicted_value(merged(batches)))


@lru_cache(maxsize=4096)
def _weight(value: float, size: Fraction, style: Style, capacity: float) -> Fraction | None:
    """Finds a weight of this style up to `size`. The code sees it times its own capacity."""
    if style == "decimal":
        return size

    def quotient(weight: float) -> float:
        return value * (weight * capacity) / (weight * capacity)

    if style == "binary":
        power = 2.0 ** math.floor(math.log2(size))
        near = (power * (1 - step / 256) for step in range(128))
        return Fraction(next((weight for weight in near if quotient(weight) == value), power))
    for step in range(1, 500):
        weight = rounded(float(size) * (1 - step / 1000), 2 if step < 100 else 4)
        if weight < size and (quotient(weight) < value if style == "below" else quotient(weight) > value):
            return exact(weight)
    return None


class Inputs:
    """The trials of one setting, which holds the prediction if there is one."""

    def __init__(self, setting: Setting) -> None:
        self._setting = setting
        lower, upper = setting.promised or setting.predicted or setting.range or (Fraction(1), Fraction(1))
        self._low, self._high = setting.range or (lower / _SPAN, upper * _SPAN)
        self._lower, self._upper = setting.allowed_part((lower, upper))
        self._heaviest = min(Fraction(1), setting.max_weight or Fraction(1))
        self._reach = min(Fraction(1), _MOST_ITEMS * self._heaviest)

    def short(self) -> Iterator[Trial]:
        if not self._setting.problem.has_deadline:
            yield Trial("empty input", (), "The verdict is about inputs of at least one item.")
            yield from self._ties()
            yield from self._fills()
        if self._setting.small_items:
            yield from self._light_items()

    def long(self, length: int) -> Trial:
        """Returns ever better values that fill the knapsack twice, with half the items at one of them."""
        setting, problem = self._setting, self._setting.problem
        size = Fraction(problem.weight or min(self._heaviest, exact(rounded(2.2 / length, 2))))
        worst, best = problem.sense.worst_first(self._low, self._high)
        near, far = problem.sense.worst_first(self._lower, self._upper)
        if problem.predicts_best_value and setting.promised:
            best = far
        ends = (worst, near), (near, best)
        before, after = (self._ramp(*pair, size * length / 4, size, "decimal") for pair in ends)
        ending = [Load(worst, Fraction(problem.capacity), size)] if problem.has_deadline else []
        return Trial(
            "long run",
            (*before, Load(near, size * length / 2, size, "decimal"), *after, *ending),
            "It needs a long run of weights that do not add up exactly.",
        )

    def _load(self, value: Fraction, total: Fraction, size: Fraction, style: Style = "binary") -> Load:
        return Load(value, total * self._reach, size if total >= 1 else min(size, total / 7), style)

    def _ramp(
        self, first: Fraction, last: Fraction, total: Fraction, size: Fraction, style: Style
    ) -> list[Load]:
        """Returns ten values that move from `first` toward `last`."""
        inner = (exact(rounded(between(float(first), float(last), step / 10), 4)) for step in range(1, 10))
        low, high = sorted((first, last))
        values = [first, *(self._setting.nearest(value) if low < value < high else first for value in inner)]
        return [Load(value, total / 10, size, style) for value in values]

    def _named_values(self) -> dict[Fraction, str]:
        setting, names = self._setting, {}
        if setting.range:
            names = {self._high: "U", self._low: "L"}
        for end in setting.predicted or ():
            if setting.nearest(end) == end:
                names[end] = "the prediction" if setting.prediction else "an end of the interval"
        return names

    def _ties(self) -> Iterator[Trial]:
        sizes = [self._heaviest, *([Fraction(1, 20)] if self._heaviest > Fraction(1, 10) else [])]
        sides: tuple[Style, ...] = ("below", "above")
        for value, name in self._named_values().items():
            for side, size in ((side, size) for side in sides for size in sizes):
                cause = f"At {name}, value * weight / weight comes out just {side} {float(value):g}."
                flood, most = (self._load(value, total, size, side) for total in (_FLOOD, _MOST))
                top, floor = self._load(self._high, _MOST, size), self._load(self._lower, Fraction(1), size)
                shapes = [(flood,), (flood, top), (top, flood), (floor, most)]
                if not self._setting.small_items:
                    shapes += [(flood._replace(total=size / 2),), (flood._replace(total=size * 2),)]
                yield from (Trial("tie", loads, cause) for loads in shapes)

    def _fills(self) -> Iterator[Trial]:
        steps = [step for step in _STEPS if step <= self._heaviest] or [self._heaviest]
        for step in steps:
            cause = f"Weights of {float(step):g} do not add up exactly."
            full = {
                value: self._load(value, 1 + step, step, "decimal")
                for value in (self._lower, self._upper, self._high)
            }
            shapes: list[tuple[Load, ...]] = [(load,) for load in full.values()]
            shapes += [
                (full[self._upper]._replace(total=self._reach),),
                (full[self._lower], full[self._high]),
            ]
            if step * 10 <= self._reach:
                climb = self._ramp(self._lower, self._high, self._reach, step, "decimal")
                shapes += [(*climb, full[self._high]), (full[self._lower], *climb[2:])]
            yield from (Trial("fill", loads, cause) for loads in shapes)

    def _light_items(self) -> Iterator[Trial]:
        """Yields trials of a few light items, and then heavier ones that alone fill the knapsack exactly."""
        for weight in (weight for weight in _LIGHT_WEIGHTS if weight < self._heaviest):
            cause = f"It needs items of weight {float(weight):g}, so it does not refute the limit."
            light = Load(self._high, weight * _LIGHT_ITEMS, weight, "decimal")
            rest = self._upper if self._setting.promised else self._high
            loads = [light, self._load(rest, Fraction(1), self._heaviest)]
            if rest != self._high:
                loads.append(self._load(self._high, _MOST, self._heaviest))
            yield Trial("light items", tuple(loads), cause)
