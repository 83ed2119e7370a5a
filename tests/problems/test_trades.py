"""Selling and buying, against a linear program and against the rules played step by step."""

from fractions import Fraction
from random import Random

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import okpverify
from okpverify.model.items import Item
from okpverify.problems.judge import judge
from okpverify.problems.setting import Setting


def drawn(seed, longest):
    rng = Random(seed)
    whole = rng.random() < 0.6
    rate = Fraction(rng.randint(1, 4), 1 if whole else 2)
    count = rng.randint(1, longest)
    units = Fraction(rng.randint(1, int(rate * count)) if whole else rate * count * rng.randint(1, 8) / 8)
    setting = Setting.of(
        **{rng.choice(("trading", "buying")): True},
        integral=whole,
        units=units,
        rate=rng.choice((rate, rate, None)),
        switching_cost=rng.choice((0, "0.5", 2, "4.25")),
    )
    return (
        rng,
        setting,
        [Item(Fraction(rng.randint(90, 300), 10), setting.problem.weight) for _ in range(count)],
    )


def by_program(problem, items, sign):
    count = len(items)
    steps = np.diff(np.eye(count + 2)[:, 1:-1], axis=0)
    changes = np.eye(count + 1)
    solved = milp(
        [*(-sign * float(price) for price, _ in items), *[float(problem.switching_cost)] * (count + 1)],
        integrality=[problem.integral] * count + [0] * (count + 1),
        bounds=Bounds(0, float(problem.weight)),
        constraints=[
            LinearConstraint(np.block([[steps, changes], [-steps, changes]]), lb=0),
            LinearConstraint([1] * count + [0] * (count + 1), float(problem.units), float(problem.units)),
        ],
        options={"mip_rel_gap": 0},
    )
    return -sign * solved.fun


@pytest.mark.parametrize("seeds", [range(start, start + 50) for start in (0, 50, 100)])
def test_the_optimum_is_that_of_an_integer_program(seeds):
    for seed in seeds:
        _, setting, items = drawn(seed, 14)
        expected = by_program(setting.problem, items, 1 if setting.problem_name == "selling" else -1)
        assert float(setting.problem.optimum(items).profit) == pytest.approx(expected), seed


def test_one_of_the_plans_is_optimal():
    for seed in range(150):
        _, setting, items = drawn(seed, 4)
        plans = setting.problem.plans([weight for _, weight in items])
        outcomes = [judge(items, list(map(Fraction, plan)), setting, None) for plan in plans]
        assert all(outcome.violation is None for outcome in outcomes), seed
        assert min(outcome.ratio for outcome in outcomes) == 1, seed


def test_a_step_is_raised_to_what_the_later_steps_cannot_take():
    for seed in range(300):
        rng, setting, items = drawn(seed, 8)
        problem, own, traded = setting.problem, [], []
        for left in reversed(range(len(items))):
            own.append(min(problem.units - sum(own), problem.weight * Fraction(rng.choice((0, 0, 1, 2)), 2)))
            traded.append(max(own[-1], problem.units - sum(traded) - problem.weight * left))
        switched = sum(abs(a - b) for a, b in zip([0, *traded], [*traded, 0], strict=True))
        fees = problem.switching_cost * (switched if setting.problem_name == "buying" else -switched)
        paid = sum(price * amount for (price, _), amount in zip(items, traded, strict=True))
        assert sum(traded) == problem.units
        assert problem.result(items, own, Fraction(0)) == paid + fees, seed


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ({"trading": True, "units": 0}, "--units must be positive"),
        ({"buying": True, "rate": 0}, "--rate must be positive"),
        ({"buying": True, "integral": True, "units": "2.5"}, "whole number"),
        ({"trading": True, "range": (2, 9), "switching_cost": 1}, "twice the switching cost"),
        ({"trading": True, "buying": True}, "not both"),
        ({"units": 3}, "--units does not apply to the knapsack"),
        ({"values": "1,2,4", "range": (1, 5)}, "ends"),
        ({"values": "1,2,4", "prediction": 3}, "cannot be correct"),
        ({"values": "0,2"}, "positive"),
    ],
)
def test_a_bad_setting_is_refused_with_its_cause(flags, cause):
    with pytest.raises(okpverify.InputError, match=cause):
        Setting.of(**flags)
