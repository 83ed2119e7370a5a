"""What a sample of runs says about a randomized algorithm's mean profit or cost."""

import math
from fractions import Fraction
from typing import NamedTuple

from okpverify.model.items import Instance
from okpverify.problems.problem import Problem, Sense

CONFIDENCE = 0.9999
MAX_LOOKS = 50
"""A search judges at most this many samples, so the confidence holds for all of them together."""
_LOG_RISK = math.log(4 * MAX_LOOKS / (1 - CONFIDENCE))
_LEAST_SPREAD = 1e-3
"""Where all prices are equal, every run is optimal. A wider scale is always safe."""


def margin(deviation: float, runs: int) -> float:
    """Returns how far the mean of numbers in [0, 1] may lie from that of a sample with this deviation.

    The runs are independent and come in pairs from one stratum. With S the sum of the squared differences
    within pairs, the deviation is sqrt(S / runs). S has the total variance V as its mean and terms in [0, 1],
    so sqrt(V) <= sqrt(S) + sqrt(2 r) but for a chance of exp(-r). Bernstein's inequality then puts the sum
    within sqrt(2 V r) + r / 3 of its mean. Nothing is assumed about the distribution, so a rare large profit
    cannot lead to a false accusation.
    """
    return deviation * math.sqrt(2 * _LOG_RISK / runs) + 7 * _LOG_RISK / (3 * (runs - 1))


class Scale(NamedTuple):
    """Puts each result in [0, 1], as `margin` needs. The optimum has the share 1, and the worst result 0."""

    spread: float | None = None
    """For a cost, how many times the optimum the worst lies above it. A profit has none."""

    @staticmethod
    def of(problem: Problem, items: Instance, optimum: Fraction | float) -> "Scale":
        if problem.sense is Sense.MAXIMISE:
            return Scale()
        return Scale(max(float(problem.worst_result(items)) / float(optimum) - 1, _LEAST_SPREAD))

    def share_of(self, quotient: float) -> float:
        """Returns the share of a result that is this many times the optimum."""
        return quotient if self.spread is None else 1 - (quotient - 1) / self.spread

    def share_at(self, ratio: float) -> float:
        return self.share_of(1 / ratio if self.spread is None else ratio)

    def ratio_at(self, share: float) -> float:
        if self.spread is None:
            return 1 / share if share > 0 else math.inf
        return 1 + (1 - max(share, 0)) * self.spread


def ratio_interval(
    share: float, deviation: float, runs: int, scale: Scale | None = None
) -> tuple[float, float]:
    """Returns bounds on the ratio, from the mean and the standard deviation of the shares."""
    width, scale = margin(deviation, runs), scale or Scale()
    return scale.ratio_at(min(1, share + width)), scale.ratio_at(share - width)
