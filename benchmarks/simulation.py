"""Compiled simulation against a plain CPython loop over the same step, in CPU time per item.

The steps call `minimum`, `maximum` and `log`, which look at the type of their arguments so that one source
serves exact and symbolic numbers too. The "floats only" columns swap those for plain float functions, and
so show how much of the baseline is that dispatch.
"""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from fractions import Fraction
from random import Random
from unittest.mock import patch

import numpy as np

from okpverify.algorithms.catalogue import build_rule
from okpverify.algorithms.compiled import simulate
from okpverify.algorithms.compiled.kernels import ON_FLOATS
from okpverify.algorithms.rule import play
from okpverify.model.frequency import blurred
from okpverify.problems.setting import Setting

ITEMS = 200_000
OFFERED = 10
"""The total weight, as in the paper's recorded data: the optimum takes a tenth of it."""
RATIONAL, OTHER = 100, 30

CASES = (
    ("pp-n", {}, RATIONAL),
    ("pp-b", {}, RATIONAL),
    ("pp-a", {}, RATIONAL),
    ("zcl", {}, OTHER),
    ("ipa", {}, OTHER),
    ("mix", {}, OTHER),
    ("fr2int", {}, OTHER),
    ("pursuit", {"robustness": 12}, OTHER),
    ("pursuit", {"robustness": 12, "eager": "true"}, OTHER),
    ("sentinel", {}, RATIONAL),
)


def cpu_seconds(work: Callable[[], object], repeats: int) -> float:
    best = float("inf")
    for _ in range(repeats):
        start = time.process_time()
        work()
        best = min(best, time.process_time() - start)
    return best


@contextmanager
def floats_only() -> Iterator[None]:
    with ExitStack() as patches:
        for name, module in list(sys.modules.items()):
            for general, plain in ON_FLOATS.items():
                if name.startswith("okpverify.algorithms.") and vars(module).get(general.__name__) is general:
                    patches.enter_context(patch.object(module, general.__name__, plain))
        yield


def setting_for(name: str, params: dict[str, object], values: np.ndarray) -> Setting:
    if name == "sentinel":
        classes, counts = (part.tolist() for part in np.unique(values // 1, return_counts=True))
        totals = {Fraction(v): Fraction(n * OFFERED, ITEMS) for v, n in zip(classes, counts, strict=True)}
        return Setting(frequencies=blurred(totals, Fraction(1, 2), Random(0)))
    critical = float(np.quantile(values, 1 - 1 / OFFERED, method="lower"))
    forecast = {"interval": (0.8 * critical, 1.2 * critical)} if name == "ipa" else {"prediction": critical}
    return Setting.of((1, 1000), max_weight=Fraction(2 * OFFERED, ITEMS), params=params, **forecast)


def row(name: str, params: dict[str, object], target: int, values: np.ndarray, weights: np.ndarray) -> str:
    rule = build_rule(name, setting_for(name, params, values), float)
    items = list(zip(values.tolist(), weights.tolist(), strict=True))
    assert np.allclose(simulate(rule, values, weights), play(rule, items, 0.0), rtol=0, atol=1e-12)
    compiled = cpu_seconds(lambda: simulate(rule, values, weights), 25)
    plain = cpu_seconds(lambda: play(rule, items, 0.0), 3)
    with floats_only():
        bare = cpu_seconds(lambda: play(rule, items, 0.0), 3)
    cells = (
        name + ", eager" * ("eager" in params),
        f"{plain / ITEMS * 1e9:.0f}",
        f"{compiled / ITEMS * 1e9:.2f}",
        f"{plain / compiled:.0f}x",
        f"{target}x",
        f"{max(0, 1 - bare / plain):.0%}",
        f"{bare / compiled:.0f}x",
    )
    return f"| {' | '.join(cells)} |"


def main() -> None:
    rng = np.random.default_rng(0)
    values, weights = 1 + 999 * rng.random(ITEMS) ** 5, rng.random(ITEMS) * (2 * OFFERED / ITEMS)
    print(f"{ITEMS:,} items in random order, with a total weight of {OFFERED}.\n")
    print("| algorithm | CPython, ns | compiled, ns | speed-up | target | dispatch | speed-up, floats only |")
    print("| --- | ---: | ---: | ---: | ---: | ---: | ---: |")
    for case in CASES:
        print(row(*case, values, weights), flush=True)


if __name__ == "__main__":
    main()
