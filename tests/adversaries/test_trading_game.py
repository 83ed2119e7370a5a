import copy
import itertools
import random
from fractions import Fraction

import pytest
from scipy.optimize import linprog

from okpverify.adversaries.game import hard_family, solve_game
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


@pytest.mark.parametrize("integral", [False, True])
def test_a_forged_value_is_caught(integral):
    setting = Setting.of((1, 50), trading=True, integral=integral)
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
