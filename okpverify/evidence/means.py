"""What a sample of runs says about a randomized algorithm's mean profit."""

import math

CONFIDENCE = 0.9999
MAX_LOOKS = 50
"""A search judges at most this many samples, so the confidence holds for all of them together."""
_LOG_RISK = math.log(4 * MAX_LOOKS / (1 - CONFIDENCE))


def margin(deviation: float, runs: int) -> float:
    """Returns how far the mean of numbers in [0, 1] may lie from that of a sample with this deviation.

    The runs are independent and come in pairs from one stratum. With S the sum of the squared differences
    within pairs, the deviation is sqrt(S / runs). S has the total variance V as its mean and terms in [0, 1],
    so sqrt(V) <= sqrt(S) + sqrt(2 r) but for a chance of exp(-r). Bernstein's inequality then puts the sum
    within sqrt(2 V r) + r / 3 of its mean. Nothing is assumed about the distribution, so a rare large profit
    cannot lead to a false accusation.
    """
    return deviation * math.sqrt(2 * _LOG_RISK / runs) + 7 * _LOG_RISK / (3 * (runs - 1))


def ratio_interval(share: float, deviation: float, runs: int) -> tuple[float, float]:
    """Encloses the ratio, given the profit's mean and standard deviation as shares of the optimum."""
    width = margin(deviation, runs)
    return 1 / min(1, share + width), 1 / (share - width) if share > width else math.inf
