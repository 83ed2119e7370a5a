import copy
import itertools
import json
import random
from fractions import Fraction
from pathlib import Path

import pytest
from scipy.optimize import linprog

from okpverify.adversaries.game import hard_family, solve, solve_game
from okpverify.evidence.games.record import recheck_game
from okpverify.evidence.witness import EvidenceError
from okpverify.model.errors import InputError
from okpverify.problems.setting import Setting

TRADING, ONE_MAX = Setting.of(trading=True), Setting.of(trading=True, integral=True)


def random_game(seed):
    rng = random.Random(seed)
    paths = [tuple(rng.choice([1, 2, 5, 20]) for _ in range(rng.randint(1, 3))) for _ in range(4)]
    prefixes = sorted({path[:length] for path in paths for length in range(1, len(path) + 1)})
    return [[(price, 1) for price in path] for path in paths], prefixes


@pytest.mark.parametrize(("integral", "best"), [([], 3.62865), (["--integral"], 10)])
def test_the_hard_family_approaches_the_best_ratio_from_below(cli, integral, best):
    done = cli("game", "--trading", *integral, "--range", 1, 100, "--json")
    assert done.json["limit"] == pytest.approx(best, abs=1e-5)
    assert 0.999 * best < done.json["value"] <= done.json["limit"]
    assert cli("replay", "reports/latest").code == 0


@pytest.mark.parametrize("seed", range(12))
def test_a_trading_game_agrees_with_a_dense_program(seed):
    sequences, prefixes = random_game(seed)
    on_path = [[prefix[: len(other)] == other for other in prefixes] for prefix in prefixes]
    gains = [
        [*((prefix[-1] - other[-1]) * on for other, on in zip(prefixes, row, strict=True)), max(prefix)]
        for prefix, row in zip(prefixes, on_path, strict=True)
    ]
    limits = [prefix[-1] for prefix in prefixes] + [1] * len(prefixes)
    dense = linprog([0] * len(prefixes) + [-1], gains + [[*row, 0] for row in on_path], limits)
    record = solve_game(sequences, TRADING)
    assert float(Fraction(record["exact"])) == pytest.approx(-1 / dense.fun)
    recheck_game(record)


@pytest.mark.parametrize("seed", range(12))
def test_one_max_search_agrees_with_trying_every_strategy(seed):
    sequences, prefixes = random_game(seed)

    def ratio(prefix, stops):
        sale = next((prefix[:n] for n in range(1, len(prefix)) if prefix[:n] in stops), prefix)
        return Fraction(max(prefix), sale[-1])

    choices = itertools.product((0, 1), repeat=len(prefixes))
    strategies = (set(itertools.compress(prefixes, choice)) for choice in choices)
    best = min(max(ratio(prefix, stops) for prefix in prefixes) for stops in strategies)
    assert Fraction(solve_game(sequences, ONE_MAX)["exact"]) == best


@pytest.mark.parametrize(
    "flags",
    [
        {"trading": True},
        {"trading": True, "integral": True},
        {"buying": True},
        {"buying": True, "units": 3, "rate": 2},
    ],
)
def test_a_forged_value_is_caught(flags):
    setting = Setting.of((1, 50), **flags)
    record = solve_game(hard_family(setting, steps=9), setting)
    for factor in (Fraction(101, 100), Fraction(99, 100)):
        forged, value = copy.deepcopy(record), Fraction(record["exact"]) * factor
        forged |= {"value": float(value), **dict.fromkeys(("exact", "lower", "upper"), str(value))}
        with pytest.raises(EvidenceError):
            recheck_game(forged)


@pytest.mark.parametrize(("integral", "reachable"), [(False, 5), (True, 15)])
def test_robustness_costs_a_trader_consistency(integral, reachable):
    setting = Setting.of((1, 100), 20, trading=True, integral=integral)

    def value(robustness):
        return solve_game(hard_family(setting, robustness, 30), setting, robustness)["value"]

    assert value(None) == 1 < value(Fraction(reachable)) < 2
    with pytest.raises(InputError, match="least reachable"):
        value(Fraction(2))


def dense_value(paths, setting, robustness):
    """Each instance trades exactly its units, and its last steps may depend on its length."""
    problem, buys = setting.problem, setting.problem_name == "buying"
    window, sign = problem.least_length, -1 if buys else 1
    instances = sorted({path[:length] for path in paths for length in range(window, len(path) + 1)})
    steps = [
        {(prices[:at], len(prices) if len(prices) - at < window else 0) for at in range(1, len(prices) + 1)}
        for prices in instances
    ]
    unknowns, rows, limits = sorted(set().union(*steps)), [], []
    for prices, own in zip(instances, steps, strict=True):
        best = problem.optimum([(Fraction(price), problem.weight) for price in prices])
        losses = [-sign * step[0][-1] if step in own else 0 for step in unknowns]
        if setting.predicts(best.critical_value):
            rows, limits = [*rows, [*losses, sign * best.profit]], [*limits, 0]
        if robustness:
            rows = [*rows, [*losses, 0]]
            limits = [*limits, best.profit * robustness if buys else -best.profit / robustness]
    totals = [[*(step in own for step in unknowns), 0] for own in steps]
    spans = [(0, problem.weight)] * len(unknowns) + [(0, None)]
    found = linprog([0] * len(unknowns) + [-sign], rows, limits, totals, [problem.units] * len(steps), spans)
    return found.x[-1] ** -sign if found.success else None


@pytest.mark.parametrize("side", ["trading", "buying"])
@pytest.mark.parametrize(("units", "rate"), [(1, None), ("2.5", None), (2, 1), ("2.5", 1), (1, "0.9")])
@pytest.mark.parametrize("exactly", [True, False])
def test_every_trade_agrees_with_a_dense_program(side, units, rate, exactly, monkeypatch):
    if not exactly:
        monkeypatch.setattr(solve, "MAX_EXACT_NODES", 0)
    rng = random.Random(f"{side} {units} {rate} {exactly}")
    for robustness in (None, None, None, Fraction(3, 2), Fraction(2), Fraction(3)):
        paths = [tuple(rng.choice([1, 2, 5, 20]) for _ in range(rng.randint(3, 6))) for _ in range(6)]
        prediction = robustness and (max if side == "trading" else min)(paths[0])
        setting = Setting.of(prediction=prediction, units=units, rate=rate, **{side: True})
        sequences = [[(price, setting.problem.weight) for price in path] for path in paths]
        if (value := dense_value(paths, setting, robustness)) is None:
            with pytest.raises(InputError, match="least reachable"):
                solve_game(sequences, setting, robustness)
            continue
        record = solve_game(sequences, setting, robustness)
        assert record["value"] == pytest.approx(value)
        assert record["exact"] or not exactly
        recheck_game(record)


def test_a_rate_limit_makes_a_seller_decide_before_it_sees_the_last_price():
    """Keeping x for the last step earns 6 - 2x of 6 if the price falls, and 6 + 3x of 9 if it rises."""
    sequences = [[(3, 1), (3, 1), (last, 1)] for last in (1, 6)]
    setting = Setting.of(trading=True, units=2, rate=1)
    assert solve_game(sequences, setting, complete_only=True)["exact"] == "6/5"


@pytest.mark.parametrize(
    ("flags", "best", "word"),
    [
        ("--buying --range 1 100", 7.398787, "buys"),
        ("--buying --range 1 100 --units 2.5 --rate 1 --steps 150", 7.398787, "buys"),
        ("--trading --range 1 100 --units 2 --rate 1 --steps 250", 3.62865, "sells"),
        ("--trading --range 1 100 --robustness 8.447217 --steps 400", 1.241993, "sells"),
        ("--trading --integral --range 1 100 --robustness 20 --steps 600", 5, "sells"),
        ("--values 1,2,4", 2, "takes"),
    ],
)
def test_each_hard_family_comes_near_the_known_ratio(cli, flags, best, word):
    assert f"the best strategy {word}" in cli("game", *flags.split()).out
    (record,) = json.loads(Path("reports/latest/results.json").read_text())["games"]
    assert record["limit"] == pytest.approx(best, abs=1e-6)
    assert 0.99 * best < record["value"] <= record["limit"]
    assert cli("replay", "reports/latest").code == 0


@pytest.mark.parametrize("prediction", [2, 4, 30])
def test_the_frontier_for_one_prediction_is_the_value_of_its_game(cli, prediction):
    flags = ("--trading", "--range", 1, 100, "--prediction", prediction, "--robustness", 4, "--json")
    best = cli("frontier", *flags).json["consistency"]
    assert 0.98 * best < cli("game", *flags, "--steps", 600).json["value"] <= best


def test_listed_values_with_a_prediction(cli):
    assert cli("game", "--values", "1,2,4", "--prediction", 2, "--json").json["value"] == pytest.approx(
        1.5, 1e-5
    )
    assert cli("game", "--values", "1,2,4", "--trading", "--json").json["exact"] == "4/3"


def test_a_stop_where_no_instance_ends_is_caught():
    setting = Setting.of((1, 50), 50, trading=True, units=2, rate=1)
    record = solve_game(hard_family(setting, Fraction(5), 9), setting, Fraction(5), stride=2)
    record["certificate"]["robustness"]["0"] = "1"
    with pytest.raises(EvidenceError, match="where no ratio is measured"):
        recheck_game(record)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--trading --switching-cost 0.1", "--switching-cost"),
        ("--buying --integral", "--integral"),
        ("--trading --integral --units 4 --rate 1", "--integral"),
        ("--buying --robustness 9", "needs --prediction"),
        ("--buying --units 100000 --rate 1", "needs a rate of at least"),
    ],
)
def test_a_game_that_is_not_covered_is_refused(cli, flags, cause):
    assert cli("game", "--range", 1, 100, *flags.split()).refused(cause)


@pytest.mark.parametrize(
    ("content", "flags", "cause"),
    [
        ({"sequences": [[[1, 1]]], "robustness": 2}, "--trading", "unknown key 'robustness'"),
        ({"sequences": [[[0, 1]]]}, "--buying", "must be positive"),
        ({"sequences": [[[1, 1]]]}, "--buying --units 2 --rate 1", "at least 2 prices"),
        ({"sequences": [[[3, 1]]]}, "--values 1,4", "none of the --values"),
    ],
)
def test_a_file_that_does_not_fit_is_refused(cli, content, flags, cause):
    Path("game.json").write_text(json.dumps(content))
    assert cli("game", "game.json", *flags.split()).refused(cause)
