"""The seeded tasks that studies split into. Each holds all that it needs, so any worker gives one result."""

from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from random import Random
from typing import NamedTuple, Protocol

import numpy as np
from numpy.random import Generator, default_rng

from okpverify.experiments.forecasts import Given
from okpverify.experiments.instances import Batch, Floats, Optima, equal_weights, power_law
from okpverify.experiments.studied_algorithms import (
    PP_A,
    ZCL,
    Measured,
    SavedMeasured,
    StudiedAlgorithm,
    pursuits,
)
from okpverify.model.frequency import Frequencies, blurred, is_consistent, point_prediction
from okpverify.model.items import Item
from okpverify.problems.setting import Span

CHUNK = 500
"""The number of instances in a task. Changing it changes the instances that a seed gives."""
OMEGA_WINDOW = 0.02

SENTINEL, WHOLE_SENTINEL, FR2INT = "SENTINEL", "SENTINEL, whole items", "Fr2Int-PP-a"
RECORDED_SENTINEL, RECORDED_PP_A = "SENTINEL, recorded", "PP-a, recorded prediction"
EXACT_PP_A = "PP-a, exact prediction"


class Trial(Protocol):
    @property
    def group(self) -> str:
        """The setting of the study that these instances belong to."""

    def measured(self) -> Measured: ...


def perform(trial: Trial) -> SavedMeasured:
    return trial.measured().to_json()


class Synthetic(NamedTuple):
    group: str
    algorithms: tuple[StudiedAlgorithm, ...]
    seed: tuple[int, ...]
    size: int
    U: int
    omega: float | None
    """If set, only instances with a critical weight within OMEGA_WINDOW of this are kept."""

    def measured(self) -> Measured:
        from okpverify.experiments.batches import optima
        from okpverify.experiments.measurements import measure

        rng = default_rng(self.seed)
        return measure(self.batch(rng, optima), self.algorithms, rng)

    def batch(self, rng: Generator, optima: Callable[[Batch], Optima]) -> Batch:
        if self.omega is None:
            return power_law(rng, self.size, self.U)
        kept: list[tuple[Floats, Floats]] = []
        while len(kept) < self.size:
            batch = power_law(rng, CHUNK, self.U)
            near = abs(optima(batch).critical_weight - self.omega) <= OMEGA_WINDOW
            kept += zip(batch.values[near], batch.weights[near], strict=True)
        values, weights = zip(*kept[: self.size], strict=True)
        return Batch(np.array(values), np.array(weights), batch.span)


class Fixed(NamedTuple):
    """Instances of equal weights that are given, not drawn."""

    group: str
    algorithms: tuple[StudiedAlgorithm, ...]
    seed: int
    instances: list[Floats]
    weight: Fraction
    span: Span

    def measured(self) -> Measured:
        from okpverify.experiments.measurements import measure

        measured, rng = Measured(), default_rng(self.seed)
        for values in self.instances:
            measured.extend(measure(equal_weights(values, self.weight, self.span), self.algorithms, rng))
        return measured


class Recorded(NamedTuple):
    """What the authors saved for one instance and error."""

    profit: float
    prediction: float


class Comparison(NamedTuple):
    """SENTINEL on one instance, against algorithms that get one number from its prediction."""

    group: str
    seed: tuple[int, ...]
    values: Floats
    weight: Fraction
    span: Span
    class_width: int
    prediction: Frequencies | Fraction
    """The frequencies, or the error with which to draw them."""
    recorded: Recorded | None

    def measured(self) -> Measured:
        from okpverify.experiments.batches import optima
        from okpverify.experiments.measurements import measure, profit_of

        batch = equal_weights(self.values, self.weight, self.span)
        floored = batch._replace(values=batch.values // self.class_width * self.class_width)
        counts = Counter(floored.values[0].tolist())
        totals = {Fraction(value): count * self.weight for value, count in counts.items()}
        frequencies = self.prediction
        if isinstance(frequencies, Fraction):
            frequencies = blurred(totals, frequencies, Random(str(self.seed)))
        measured = measure(batch, self._rivals(point_prediction(frequencies)), default_rng(self.seed))
        fractional = StudiedAlgorithm(SENTINEL, "sentinel", frequencies=frequencies)
        sentinels = fractional, fractional._replace(label=WHOLE_SENTINEL, integral=True)
        # It sees only an item's class and is guaranteed on that, but is paid the full value like the others.
        if is_consistent(frequencies, [Item(*total) for total in totals.items()]):
            guaranteed = measure(floored, sentinels, default_rng(self.seed))
            guaranteed.ratios.clear()
            measured.extend(guaranteed)
        optimum = optima(batch).profit
        measured.ratios |= {studied.label: optimum / profit_of(studied, batch) for studied in sentinels}
        if self.recorded:
            measured.ratios[RECORDED_SENTINEL] = optimum / self.recorded.profit
        return measured

    def _rivals(self, point: Fraction) -> list[StudiedAlgorithm]:
        forecast = Given(float(point))
        rounding = (("inner", "pp-a"), ("delta", _best_delta(self.span, self.weight)))
        rivals = [
            ZCL,
            PP_A._replace(forecast=forecast),
            StudiedAlgorithm(FR2INT, "fr2int", forecast, rounding),
            *pursuits(forecast),
            PP_A._replace(label=EXACT_PP_A),
        ]
        if self.recorded:
            rivals.append(StudiedAlgorithm(RECORDED_PP_A, "pp-a", Given(self.recorded.prediction)))
        return rivals


def _best_delta(span: Span, weight: Fraction) -> Fraction:
    """Returns the delta, to two decimals, at which Fr2Int's loss delta + weight ln(U/L)/delta is least."""
    return Fraction(round(100 * np.sqrt(float(weight) * np.log(float(span[1] / span[0])))), 100)
