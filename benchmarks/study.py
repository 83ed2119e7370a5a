"""The 2,000-instance study, warm and on one core, against plain CPython loops over the same steps.

The compiled side is the whole study: drawing the instances, the optima, the rules, the guarantee checks and
the record. The baseline is only the optima and the steps, with its instances and rules made beforehand.
"""

import numpy as np
from simulation import cpu_seconds, floats_only

from okpverify.algorithms.rule import Rule, play
from okpverify.execution.executor import Serial
from okpverify.experiments.batches import optima
from okpverify.experiments.forecasts import DRAWS
from okpverify.experiments.measurements import template
from okpverify.experiments.new_prediction import with_prediction
from okpverify.experiments.runner import STUDIES, run_studies
from okpverify.experiments.study import Options

TARGET = 50
STUDY = STUDIES["ratios"]

Items = list[tuple[float, float]]


def prepared() -> list[tuple[Items, list[Rule]]]:
    instances = []
    for trial in STUDY.trials(Options()):
        rng = np.random.default_rng(trial.seed)
        batch = trial.batch(rng, optima)
        critical, draws = optima(batch).critical_value, rng.random((DRAWS, trial.size))
        rules = []
        for studied in trial.algorithms:
            lower, upper = studied.forecast.ends(critical, *map(float, batch.span), draws)
            rule = template(studied, batch)[1]
            rules.append(
                [with_prediction(rule, *ends) for ends in zip(lower.tolist(), upper.tolist(), strict=True)]
            )
        for values, weights, *played in zip(
            batch.values.tolist(), batch.weights.tolist(), *rules, strict=True
        ):
            instances.append((list(zip(values, weights, strict=True)), played))
    return instances


def plain_ratios(items: Items, rules: list[Rule]) -> list[float]:
    optimum, room = 0.0, 1.0
    for value, weight in sorted(items, reverse=True):
        optimum, room = optimum + value * min(weight, room), room - weight
        if room <= 0:
            break
    profits = (
        sum([item[0] * amount for item, amount in zip(items, play(rule, items, 0.0), strict=True) if amount])
        for rule in rules
    )
    return [optimum / profit if profit else np.inf for profit in profits]


def main() -> None:
    instances = prepared()
    (finished,) = run_studies([STUDY], Options(), Serial())
    (ratios,) = finished.ratios.values()
    assert np.allclose([plain_ratios(*instance) for instance in instances], np.array([*ratios.values()]).T)
    compiled = cpu_seconds(lambda: run_studies([STUDY], Options(), Serial()), 15)
    plain = cpu_seconds(lambda: [plain_ratios(*instance) for instance in instances], 2)
    with floats_only():
        bare = cpu_seconds(lambda: [plain_ratios(*instance) for instance in instances], 2)
    print("| study | CPython, s | compiled, s | speed-up | target | dispatch | speed-up, floats only |")
    print("| --- | ---: | ---: | ---: | ---: | ---: | ---: |")
    print(
        f"| {len(instances):,} instances, {len(ratios)} algorithms | {plain:.2f} | {compiled:.4f} "
        f"| {plain / compiled:.0f}x | {TARGET}x | {1 - bare / plain:.0%} | {bare / compiled:.0f}x |"
    )


if __name__ == "__main__":
    main()
