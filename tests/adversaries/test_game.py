import json
import math
import random
from fractions import Fraction as F
from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import linprog

from okpverify.adversaries.game import hard_family, hard_setting, need, solve, solve_game
from okpverify.algorithms.frontier import best_consistency
from okpverify.evidence.games.numbers import read_number
from okpverify.evidence.games.record import recheck_game
from okpverify.model.errors import InputError
from okpverify.model.optimum import fractional_optimum
from okpverify.problems.setting import Setting

ANY = Setting()
DOUBLING = [(1, 1), (2, 1), (4, 1), (8, 1)]


def solved(sequences, setting=ANY, robustness=None, **options):
    record = json.loads(json.dumps(solve_game(sequences, setting, robustness, **options)))
    recheck_game(record)
    return record


def ramp_value(values):
    return 1 + sum(1 - F(before) / after for before, after in pairwise(values))


def encloses(record, value):
    return F(record["lower"]) <= value <= F(record["upper"]) <= F(record["lower"]) + F(1, 10**9)


def dense_value(sequences, setting, robustness, complete_only):
    """The same game with one unscaled row per prefix and promise. None if it is infeasible."""
    prefixes = sorted({tuple(items[:n]) for items in sequences for n in range(1, len(items) + 1)})
    rows, limits = [], []
    for prefix in prefixes:
        on_path = np.array([prefix[: len(other)] == other for other in prefixes], dtype=float)
        loss = -on_path * [float(other[-1][0]) for other in prefixes]
        optimum, critical_value, _ = fractional_optimum(prefix)
        rows.append([*on_path, 0]), limits.append(1)
        if setting.predicts(critical_value) and (list(prefix) in sequences or not complete_only):
            rows.append([*loss, float(optimum)]), limits.append(0)
        if robustness:
            rows.append([*loss, 0]), limits.append(-float(optimum / robustness))
    bounds = [(0, float(prefix[-1][1])) for prefix in prefixes]
    result = linprog([0] * len(prefixes) + [-1], rows, limits, bounds=[*bounds, (0, 1)])
    return 1 / result.x[-1] if result.success else None


def random_family(rng, item):
    sequences = [[]]
    for _ in range(rng.randint(1, 8)):
        stem = rng.choice(sequences)
        sequences.append(stem[: rng.randint(len(stem) // 2, len(stem))] + [item() for _ in range(4)])
    critical_value = fractional_optimum(rng.choice(sequences)).critical_value
    return sequences, Setting(prediction=critical_value or None)


def test_reference_values():
    assert solved([DOUBLING])["exact"] == "5/2"
    assert solved([[(1, 1), (10, "99/100")]], Setting.of(prediction=1))["exact"] == "1891/1000"


@pytest.mark.parametrize("seed", range(60))
def test_value_matches_a_dense_program(seed):
    rng = random.Random(seed)
    top = 4 if seed % 2 else 100
    sequences, setting = random_family(rng, lambda: (F(rng.randint(0, top)), F(rng.randint(0, top + 1), top)))
    robustness, complete_only = rng.choice([None, F(131, 100), F(161, 100), F(3)]), seed % 3 == 0
    expected = dense_value(sequences, setting, robustness, complete_only)
    if expected is None:
        with pytest.raises(InputError, match="unreachable"):
            solve_game(sequences, setting, robustness, complete_only=complete_only)
    else:
        record = solved(sequences, setting, robustness, complete_only=complete_only)
        assert float(F(record["exact"])) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("seed", range(20))
def test_bounds_enclose_the_exact_value_across_400_orders_of_magnitude(seed, monkeypatch):
    rng = random.Random(seed)

    def item():
        tiny = F(1, 10 ** rng.randint(1, 40))
        return rng.randint(1, 9) * F(10) ** rng.randint(-200, 200), rng.choice([F(1), tiny, 1 - tiny])

    sequences, setting = random_family(rng, item)
    robustness = F(solved(sequences)["value"]) + F(1, 1000) if seed % 2 else None
    value = read_number(solved(sequences, setting, robustness)["exact"], "exact")
    monkeypatch.setattr(solve, "MAX_EXACT_NODES", 0)
    assert encloses(solved(sequences, setting, robustness), value)


@pytest.mark.parametrize("share", [None, F(1, 100), F(99, 100)])
def test_a_missing_or_wrong_proposal_changes_nothing(share, monkeypatch):
    propose = solve.propose
    monkeypatch.setattr(solve, "propose", lambda game: share and propose(game)._replace(share=share))
    assert solved([DOUBLING])["exact"] == "5/2"


def test_a_large_game_is_certified_from_the_solvers_answer_alone(monkeypatch):
    monkeypatch.delattr(solve, "refine")
    values = range(1, 1201)
    record = solved([[(value, 1) for value in values]])
    assert record["exact"] is None
    assert encloses(record, ramp_value(values))


def test_exact_values_may_be_longer_than_python_converts():
    values = [F(repr(1000 ** (step / 400))) for step in range(400)]
    record = solved([[(value, 1) for value in values]])
    assert len(record["exact"]) > 2 * 4300
    assert read_number(record["exact"], "exact") == ramp_value(values)


def test_long_values_with_a_short_optimum_stay_exact():
    assert solved([[(F(101, 100) ** step, 1) for step in range(200)]])["exact"] == "300/101"


def test_a_large_game_at_exactly_its_least_robustness():
    assert solved([DOUBLING + [(1, 1)] * 1100], Setting.of(prediction=8), F(5, 2))["exact"] == "5/2"


@pytest.mark.parametrize(
    ("sequences", "value", "nodes"),
    [
        ([DOUBLING, [], DOUBLING, DOUBLING[:2]], "5/2", 4),
        ([[("1.0", "2/2"), (2, 1)], [(1, 1), ("2", 1.0)]], "3/2", 2),
        ([[(0, 1), (5, 0), (0, 0)]], "1", 3),
        ([[(0, 1), (1, 1), (9, 0), (2, 7)]], "3/2", 4),
        ([[(3, "1/2")] * 5], "1", 5),
        ([[(1, "1/4"), (100, "1/4")]], "1", 2),
    ],
)
def test_degenerate_games(sequences, value, nodes):
    record = solved(sequences)
    assert (record["exact"], record["nodes"]) == (value, nodes)


def test_which_prefixes_count():
    assert solved([DOUBLING], complete_only=True)["exact"] == "1"
    assert solved([DOUBLING, DOUBLING[:1]], complete_only=True)["exact"] == "15/8"
    assert solved([DOUBLING], Setting.of(prediction=8))["exact"] == "1"
    assert solved([DOUBLING], Setting.of(prediction=8, untrusted=True))["exact"] == "5/2"
    assert solved([DOUBLING], Setting.of(prediction=8), F(4))["exact"] == "8/5"


@pytest.mark.parametrize("padding", [0, 1100])
@pytest.mark.parametrize("robustness", [F(1, 2), F(2), F(5, 2) - F(1, 10**30)])
def test_unreachable_robustness_names_the_least(robustness, padding):
    with pytest.raises(InputError, match=r"unreachable on this family; the least reachable is 2\.50*1?$"):
        solve_game([DOUBLING + [(1, 1)] * padding], Setting.of(prediction=8), robustness)


def test_work_is_limited(monkeypatch):
    monkeypatch.setattr(need, "MAX_WORK", 10)
    with pytest.raises(InputError, match="limit on work"):
        solve_game([[(100 - step, "0.1") for step in range(50)]], ANY)


@pytest.mark.parametrize("interval", [None, (1, 1), (10, 20), (100, 100), (1, 100)])
@pytest.mark.parametrize("robustness", [F(7), F(12), F(40)])
def test_default_grid_is_just_below_the_frontier(interval, robustness):
    asked = Setting.of(range=(1, 100), interval=interval)
    record = solved(hard_family(asked, robustness), hard_setting(asked, robustness), robustness)
    frontier = best_consistency(asked.range, asked.predicted, robustness)
    assert frontier * F(998, 1000) <= record["value"] <= frontier


@pytest.mark.parametrize(
    ("setting", "limit"),
    [
        (Setting.of(range=("0.3", 3)), 1 + math.log(10)),
        (Setting.of(prediction=7), 2),
        (Setting.of(interval=(1, 2)), 2 + math.log(2)),
        (Setting.of(range=(1, 10), interval=(2, 4)), 2 + math.log(2) - 0.4),
        (Setting.of(range=(2, 4), interval=(1, 9)), 1 + math.log(2)),
        (Setting.of(range=(1, 2), prediction=1, untrusted=True), 1 + math.log(2)),
        (Setting.of(range=(5, 5)), 1),
    ],
)
def test_default_grid_is_just_below_the_known_ratio(setting, limit):
    assert 0.998 * limit <= solved(hard_family(setting), setting)["value"] <= limit


def test_finer_grids_come_closer_and_stay_short():
    setting = Setting.of(range=(1, 1000), interval=(10, 20))
    records = [solved(hard_family(setting, F(12), steps), setting, F(12)) for steps in (1, 10, 80, 280)]
    assert all(coarse["value"] < fine["value"] < 3.492263 for coarse, fine in pairwise(records))
    assert records[-1]["exact"]
    assert len(json.dumps(records[-1])) < 40_000
