import math
from fractions import Fraction
from itertools import combinations_with_replacement
from random import Random

import numpy as np
import pytest

from okpverify import InputError, Pursuit
from okpverify.algorithms import catalogue
from okpverify.algorithms.compiled import simulate
from okpverify.algorithms.frontier import best_consistency
from okpverify.algorithms.profiles import scale
from okpverify.algorithms.profiles.chain import Chain, forbids
from okpverify.algorithms.profiles.load import load_bound
from okpverify.algorithms.profiles.mesh import split
from okpverify.algorithms.profiles.peaks import peaks
from okpverify.algorithms.profiles.profile import Profile
from okpverify.algorithms.profiles.program import program
from okpverify.algorithms.profiles.rule import make_steps
from okpverify.algorithms.rule import play
from okpverify.model.bound import Bound
from okpverify.model.boxes import Boxes
from okpverify.model.optimum import fractional_optimum
from okpverify.problems.setting import Setting

SETTING = Setting.of((1, 100), 10)
TWO_PEAKS = "c*min(critical^8, 3*max(critical/20, 20/critical)^8)"


def ends_of(text, setting=SETTING, cap=None):
    profile = Profile.of(text, setting, cap)
    return scale.forbidden(profile)[-1].reach, scale.kept(profile).c


def cost_by_definition(values, share):
    held = cost = before = 0
    for value in values:
        raised = max(held, value * max(before, share(value)))
        held, cost, before = raised, cost + (raised - held) / value, share(value)
    return cost


def best_chain_on(grid, shares):
    """A plain dynamic program over moves from a to b, of which the next starts at b or later."""
    places, best = np.append(grid, np.inf), np.zeros((len(grid), len(grid) + 1))
    for b in range(len(grid)):
        best[b] = best[b - 1]
        moves = best[: b + 1, b, None] + shares[: b + 1, None] * (1 - grid[b] / places[b + 1 :])
        best[b, b + 1 :] = np.maximum(best[b, b + 1 :], moves.max(axis=0))
    return best[-1, -1]


def test_the_plain_program_finds_the_costliest_chain():
    rng = Random(0)
    for _ in range(20):
        grid = sorted(rng.sample(range(1, 60), 5))
        shares = {value: rng.random() ** 3 for value in grid}
        best = max(cost_by_definition(chain, shares.get) for chain in combinations_with_replacement(grid, 5))
        assert best_chain_on(np.array(grid, float), np.array([*shares.values()])) == pytest.approx(best)


@pytest.mark.parametrize("seed", range(24))
def test_the_load_bound_is_never_below_a_chain_and_closes_in(seed):
    rng = Random(seed)
    count = rng.choice((1, 2, 3, 6, 40))
    edges = np.exp(np.cumsum([0] + [rng.random() * 4 / count for _ in range(count)]))
    shares = np.array([rng.random() ** rng.choice((1, 4)) / 4 for _ in range(count)])
    if seed % 3 == 0:
        shares = np.sort(shares)[::-1]
    parts = 200 // count
    grid, each = split(edges, parts), np.repeat(shares, parts)
    reached = best_chain_on(grid, np.maximum(np.append(each, 0), np.append(0, each)))
    assert all(reached <= load_bound(edges, shares, resolution) for resolution in (1, 4, 64))
    assert reached <= load_bound(grid, each, 64) <= reached * 1.02


def test_the_load_of_two_levels_is_the_frontier():
    span, predicted = (Fraction(1), Fraction(1000)), (Fraction(10), Fraction(20))
    shares = np.repeat([1 / 12, 1 / float(best_consistency(span, predicted, Fraction(12))), 1 / 12], 400)
    assert 1 <= load_bound(split(np.array([1.0, 10, 20, 1000]), 400), shares, 128) < 1.0001


def test_a_chain_costs_what_its_definition_says():
    rng = Random(1)
    for _ in range(50):
        shares = {value: rng.random() ** 3 for value in sorted(rng.sample(range(1, 200), 6))}
        chain = Chain(np.array([*shares], float), np.zeros(5, bool))
        cost = chain.cost(np.array([*shares.values()]), np.zeros(5))
        assert cost <= cost_by_definition(shares, shares.get) <= cost + 1e-12


def test_a_ramp_forbids_up_to_its_limit_and_no_further():
    chain, profile = Chain(np.array([1.0, 10, 100]), np.array([True, False])), Profile.of("c*error", SETTING)
    assert forbids(chain, profile, Boxes.around(1e-30, 2.7999))
    assert not forbids(chain, profile, Boxes.around(1e-30, 2.8))


@pytest.mark.parametrize(
    ("text", "setting", "least"),
    [
        ("c", Setting.of((1, 10**40)), 1 + 40 * math.log(10)),
        ("c*error", SETTING, 2.8),
        ("c*error", Setting.of((1, 100), interval=(10, 20)), 2.7 + math.log(2)),
        ("min(12, c*error)", Setting.of((1, 1000), 270), 3.83503),
        # This falls with c far from the prediction, and no c above 7.2 can be kept.
        ("min(c*error, 40/c)", SETTING, 2.83975),
        # Its best chain waits at the second peak with more profit than that peak asks for.
        (TWO_PEAKS, SETTING, 2.15521),
    ],
)
def test_the_least_scale_is_enclosed(text, setting, least):
    lower, upper = ends_of(text, setting)
    assert lower <= least <= upper <= lower * Fraction(1001, 1000)


def test_steps_find_the_greatest_share():
    rng = Random(2)
    for count in range(1, 20):
        shares = [rng.random() for _ in range(count)]
        steps = make_steps(range(1, count), shares)
        for first, last in combinations_with_replacement(range(count), 2):
            assert steps.greatest(first, last + 0.5) == max(shares[first : last + 1])


def inputs(rng, profile):
    """Yields random inputs, and the hard one with its ramps in coarse steps."""
    for _ in range(25):
        values = [Fraction(f"{100 ** rng.random():.3g}") for _ in range(12)] + [1, 10, 20, 100]
        values = rng.sample(values, 12)
        weights = [Fraction(rng.choice((0, 1, 10, 30, 99, 100, 250)), 100) for _ in values]
        yield list(zip(sorted(values) if rng.random() < 0.5 else values, weights, strict=True))
    hard = scale.estimate(profile).chain.joined().narrowed(0.05).values.tolist()
    yield [(Fraction(value), Fraction(weight, 1000)) for value in hard for weight in (999, 1)]


def assert_kept(profile, make, kind):
    c, fullest = scale.kept(profile).c, 0
    for items in inputs(Random(3), profile):
        algorithm, profit, fill = make(), 0, 0
        for count, (value, weight) in enumerate(items, 1):
            amount = Fraction(algorithm.offer(kind(value), kind(weight)))
            profit, fill = profit + value * amount, fill + amount
            assert 0 <= amount <= weight and fill <= 1
            best, critical, _ = fractional_optimum(items[:count][-40:])
            if critical:
                named = {
                    "c": c,
                    "critical": critical,
                    "error": max(critical / Fraction(10), Fraction(10) / critical),
                }
                # The language has no power of 0.
                named["error"] += Fraction(1, 10**40)
                assert best <= profit * Bound(profile.text)(named)
        fullest = max(fullest, fill)
    assert fullest > 0.95


@pytest.mark.parametrize("kind", [Fraction, float])
def test_pursuit_keeps_its_profile(kind):
    assert_kept(
        Profile.of("c*error", SETTING), lambda: Pursuit(1, 100, prediction=10, profile="c*error"), kind
    )


@pytest.mark.parametrize(
    "text", ["c*error", TWO_PEAKS, "c*(1 + (error - 1)^0.5)", "c*max(3, 1 + W(error^2))"]
)
def test_the_written_rule_keeps_its_profile(text):
    profile, names = Profile.of(text, SETTING), {}
    exec(source := program(profile, scale.kept(profile), "okpverify"), names)
    assert len(source.splitlines()) < 80
    assert_kept(profile, names["Rule"], float)
    # Between any two values it asks for the profile's greatest share, and for no more than the steps do.
    edges, shares, _ = scale.kept(profile).steps
    steps, grid = (
        make_steps(edges[1:-1].tolist(), shares.tolist()),
        [*np.geomspace(1, 100, 300).tolist(), 10, 20],
    )
    owed, rng = [1 / names["profile"](value) for value in sorted(grid)], Random(4)
    for _ in range(300):
        first, last = sorted(rng.choices(range(len(grid)), k=2))
        low, high = sorted(grid)[first], sorted(grid)[last]
        allowed = steps.greatest(low * (1 - 1e-15), high)
        assert max(owed[first : last + 1]) < names["share"](low, high) <= allowed


def test_terms_that_cancel_leave_few_peaks():
    profile = Profile.of("c*error*critical", SETTING)
    assert len(peaks(profile, *scale.kept(profile))) < 12


def test_the_compiled_rule_takes_the_same():
    setting, rng = Setting.of((1, 100), 10, params={"profile": "c*error"}), Random(5)
    items = [(100 ** (rng.random() * count / 500), rng.random() / 20) for count in range(500)]
    rule = catalogue.build_rule("pursuit", setting, float)
    assert simulate(rule, *zip(*items, strict=True)) == pytest.approx(play(rule, items, 0.0))


def test_the_guarantee_is_the_ratio_at_the_prediction_or_else_the_worst():
    bounds = [
        float(
            catalogue.guarantee(
                "pursuit", Setting.of((1, 100), 10, None, untrusted, params={"profile": "c*error"})
            )
        )
        for untrusted in (False, True)
    ]
    assert 2.8 < bounds[0] < 2.803 and 27 < bounds[1] < 28.03


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"profile": "5"}, "1.1210 times as high"),
        ({"profile": "c*error"}, "give --prediction"),
        ({"profile": "c", "eager": True}, "no eager mode"),
        ({"profile": "c", "robustness": 5}, "robustness 5 is unreachable"),
    ],
)
def test_pursuit_refuses_what_it_cannot_keep(keywords, cause):
    with pytest.raises(InputError, match=cause):
        Pursuit(1, 100, **keywords)
