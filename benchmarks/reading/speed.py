"""The CPU time of a default search, for one rule written in several conventions.

    python benchmarks/reading/speed.py [NAME...]

Release cf64170 reads only the first two.
"""

import math
import resource
import subprocess
import sys
import tempfile


class Offer:
    def __init__(self, L, U):
        self.L, self.ratio, self.filled = L, 1 + math.log(U / L), 0.0

    def offer(self, value, weight):
        amount = max(0.0, min(weight, (1 + math.log(value / self.L)) / self.ratio - self.filled))
        self.filled += amount
        return amount


def amounts(values, weights, L, U):
    ratio, filled, taken = 1 + math.log(U / L), 0.0, []
    for value, weight in zip(values, weights, strict=True):
        taken.append(max(0.0, min(weight, (1 + math.log(value / L)) / ratio - filled)))
        filled += taken[-1]
    return taken


def profit_and_fractions(items, p_min, p_max, capacity=64):
    ratio, filled, profit, fractions = 1 + math.log(p_max / p_min), 0.0, 0.0, []
    for value, weight in items:
        amount = max(0.0, min(weight, capacity * (1 + math.log(value / weight / p_min)) / ratio - filled))
        filled, profit = filled + amount, profit + value * amount / weight
        fractions.append(amount / weight)
    return profit, fractions


def profit_alone(values, weights, L, U):
    ratio, filled, profit = 1 + math.log(U / L), 0.0, 0.0
    for value, weight in zip(values, weights, strict=True):
        amount = min(weight, (1 + math.log(value / L)) / ratio - filled)
        if amount > 0:
            filled, profit = filled + amount, profit + value * amount
    return profit


def step(price, size, remaining, L, U):
    return max(0.0, min(size, (1 + math.log(price / L)) / (1 + math.log(U / L)) - 1 + remaining))


def seconds(name, out):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    flags = ["--range", "1", "100", "--bound", "1 + ln(U/L)", "--jobs", "1", "--out", out]
    subprocess.run(
        [sys.executable, "-m", "okpverify", "search", f"{__file__}:{name}", *flags],
        check=True,
        capture_output=True,
    )
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


if __name__ == "__main__":
    print("| Code | CPU seconds |\n| --- | --- |")
    for name in sys.argv[1:] or ("Offer", "amounts", "profit_and_fractions", "profit_alone", "step"):
        with tempfile.TemporaryDirectory() as out:
            print(f"| `{name}` | {seconds(name, out):.1f} |", flush=True)
