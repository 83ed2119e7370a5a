"""What is searched: an algorithm as a black box, a setting and a bound."""

import random
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any, Literal

from okpverify.algorithms import catalogue
from okpverify.algorithms.protocol import Algorithm, Played, Run, free_prediction, held_to
from okpverify.algorithms.rule import Rule
from okpverify.model.bound import Bound
from okpverify.model.errors import InputError
from okpverify.model.optimum import Optimum
from okpverify.problems.instance import instance_names, on_instance
from okpverify.problems.setting import Setting

from .candidates.candidate import Prediction
from .candidates.prices import space_of
from .candidates.space import BESIDE, FINE_ITEMS, TIED, WIDEST, Space, Untied, between, rounded

_COMPILED_ITEMS = 256
_FREE_SPAN = (1e-2, 1e4)
_BEYOND = (2.0, 1e3, 1e9)
"""The factors by which an untrusted prediction is tried outside the range."""
COARSE_WEIGHTS = (2.0**-7, 2.0**-8, 2.0**-9, 2.0**-10)
"""The max weights of the searchers under --small-items. Their best instances are then split further."""


@dataclass(frozen=True)
class Hunt:
    algorithm: Algorithm
    setting: Setting
    bound: str | None
    """The bound, or None for a built-in algorithm's guarantee, which may depend on the prediction."""
    free: Literal["point", "interval"] | None
    """The kind of prediction that the search has to choose, since the setting gives none."""
    randomized: bool = False
    shares_generators: bool = False
    """Whether it draws from the `random` or `numpy.random` module, which is then seeded for each run."""
    redraws: bool = False
    """Whether it draws as it is imported, so that each seed gets an import of its own."""
    repeatable: bool = True
    """Whether the seed fixes a run."""
    forkable: bool = True
    compiled: bool = False
    fine_items: int = FINE_ITEMS
    thorough: bool = False
    """Whether the search goes on after a fault, to find the others."""
    untied: Untied = TIED
    precision: float = 0.0
    """The precision of the code's number type, once its rounding has been seen to pass for a fault."""
    looks_ahead: bool = False
    """Whether it is already known to look ahead, so that this need not be shown again."""

    @staticmethod
    def of(algorithm: Algorithm, setting: Setting, bound: str | None) -> "Hunt":
        """Sets up a hunt, and refuses at once what cannot be searched."""
        names = set() if bound is None else Bound(bound).needs(setting.params)
        algorithm.check_parameters(setting := algorithm.completed(setting), names)
        free, setting = free_prediction(algorithm, setting, names), held_to(algorithm, setting, names)
        hunt = Hunt(algorithm, setting, bound and Bound(bound).text, free)
        hunt = replace(hunt, randomized=algorithm.takes_rng, forkable=not algorithm.takes_lists)
        if setting.small_items:
            hunt = hunt._at_a_coarse_weight()
        space = space_of(hunt.setting)
        Table(hunt, hunt.predictions()[0]).limit(1.0, space.lower)
        return hunt

    def _at_a_coarse_weight(self) -> "Hunt":
        """Picks the heaviest items that the algorithm takes, since instances of light ones are long."""
        for weight in COARSE_WEIGHTS[:-1]:
            with suppress(InputError):
                Table(hunt := self.with_max_weight(weight), self.predictions()[0])
                return hunt
        return self.with_max_weight(COARSE_WEIGHTS[-1])

    def with_max_weight(self, weight: float) -> "Hunt":
        lighter = min(Fraction(weight), self.setting.max_weight or Fraction(weight))
        return replace(self, setting=replace(self.setting, max_weight=lighter))

    @property
    def knows_length(self) -> bool:
        """Whether it is a trader that can tell which price is the last, as traders may."""
        return self.setting.problem.has_deadline and self.algorithm.takes_lists

    @property
    def name(self) -> str:
        return self.algorithm.name

    def reloaded(self) -> "Hunt":
        return replace(self, algorithm=self.algorithm.reloaded())

    def predictions(self) -> list[Prediction]:
        """Returns the predictions to try first."""
        shares = [(0.5, 0.5), (0, 0), (1, 1)]
        if self.free == "interval":
            shares = [(1 / 3, 2 / 3), (0, 0), (0, 1), (0, 0.5), (0.5, 1), (0.5, 0.5), (1, 1)]
        inside = [self.prediction_at(*ends, digits=2) for ends in shares]
        return list(dict.fromkeys([*inside, *self._outside(_BEYOND[1]), *self._outside(_BEYOND[2])[:2]]))

    @property
    def _may_lie_outside(self) -> bool:
        """Whether predictions may lie outside the range. The built-in guarantees do not cover those."""
        setting = self.setting
        return bool(self.free and setting.untrusted and setting.range) and not self.algorithm.has_guarantees

    def _outside(self, factor: float) -> list[Prediction]:
        """Returns predictions that lie this factor beyond the range."""
        if not self._may_lie_outside:
            return []
        low, high = map(float, self.setting.range or _FREE_SPAN)
        below, above = low / factor, high * factor
        spans = [(above, above * 2), (below, below / 2)]
        if self.free == "interval":
            spans += [(below, above), (between(low, high), above), (below, between(low, high))]
        return [self.prediction_near(*span) for span in spans]

    def random_prediction(self, rng: random.Random) -> Prediction:
        if self._may_lie_outside and rng.random() < 0.25:
            return rng.choice(self._outside(rng.choice((*_BEYOND, rounded(1 + 10 ** rng.uniform(-2, 4), 3)))))
        if rng.random() < 0.4:
            return rng.choice(self.predictions())
        return self.prediction_at(rng.random(), rng.random(), digits=3)

    def prediction_at(self, first: float, second: float, digits: int) -> Prediction:
        """Returns the prediction with its ends this far along the range."""
        low, high = map(float, self.setting.range or _FREE_SPAN)
        ends = (between(low, high, share) for share in (first, second))
        return self.prediction_near(
            *(end if end in (low, high) else float(f"{end:.{digits}g}") for end in ends)
        )

    def prediction_near(self, *ends: float) -> Prediction:
        if self.free is None:
            return None
        space = _plain_space(self.setting.range, None if self.setting.untrusted else self.setting.values)

        def legal(end: float) -> float:
            if self._may_lie_outside and not space.low * (1 - BESIDE) <= end <= space.high * (1 + BESIDE):
                return rounded(min(max(end, 2 / WIDEST), WIDEST / 2))
            return space.value(end)

        lower, upper = sorted(map(legal, ends if self.free == "interval" else (ends[0], ends[0])))
        return lower, upper if upper > lower * (1 + 1e-5) else lower

    def setting_for(self, prediction: Prediction) -> Setting:
        if prediction is None:
            return self.setting
        lower, upper = map(_plain_space(self.setting.range, self.setting.values).exact_value, prediction)
        if self.free == "point":
            return self.setting.with_prediction(lower)
        return replace(self.setting, interval=(lower, upper))


@lru_cache(maxsize=8)
def _plain_space(span: Any, values: Any) -> Space:
    return Space(Setting(range=span, values=values))


class Table:
    """The problem at one prediction, ready to be played in floats."""

    def __init__(self, hunt: Hunt, prediction: Prediction) -> None:
        self.hunt, self.setting = hunt, hunt.setting_for(prediction)
        self._start = hunt.algorithm.in_floats(self.setting)
        self.bound = hunt.bound or hunt.algorithm.guarantee(self.setting)
        self.limit = self._limit()

    @cached_property
    def space(self) -> Space:
        totals = self.hunt.algorithm.capacity if self.hunt.algorithm.expects_totals else 0
        return space_of(self.setting, totals, self.hunt.fine_items, self.hunt.untied)

    @cached_property
    def _rule(self) -> Rule:
        return catalogue.build_rule(self.hunt.name, self.setting, float)

    def limit_on(self, optimum: Optimum) -> float:
        return self.limit(float(optimum.critical_weight), float(optimum.critical_value or self.space.lower))

    def _limit(self) -> Callable[[float, float], float]:
        """Returns the bound as a function of the critical weight and the critical value."""
        bound = Bound(self.bound or "1")
        variables = {name: float(number) for name, number in self.setting.variables().items()}

        @lru_cache(maxsize=2**16)
        def at(omega: float, critical: float) -> float:
            return max(1 / WIDEST, bound(on_instance(variables, critical, omega), float))

        # What the bound does not name is fixed, so that the cache is hit.
        if not (names := instance_names(self.setting, bound.names)):
            constant = at(1.0, 1.0)
            return lambda omega, critical: constant
        if names == {"omega"}:
            return lambda omega, critical: at(omega, 1.0)
        return at if "omega" in names else lambda omega, critical: at(1.0, critical)

    def start(self, seed: int = 0) -> Run:
        start = self.hunt.algorithm.drawn(seed).in_floats(self.setting) if self.hunt.redraws else self._start
        if self.hunt.shares_generators:
            random.seed(seed)
            if "numpy" in sys.modules:
                sys.modules["numpy"].random.seed(seed % 2**32)
        return start(seed)

    def play(self, values: Sequence[float], weights: Sequence[float], seed: int = 0) -> Played:
        if self.hunt.compiled and len(values) >= _COMPILED_ITEMS:
            from okpverify.algorithms.compiled import simulate

            return Played(simulate(self._rule, values, weights).tolist(), None)
        return self.start(seed).offer(values, weights)
