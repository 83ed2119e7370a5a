"""Code that needs more than numbers: an object for its state, a function of its file, or a predictor."""

import pickle
from pathlib import Path
from random import Random

import pytest

from okpverify.problems.setting import Setting
from okpverify.usercode import load_algorithm, play_user

from .programs import helpers, policies

FOLDER = Path(__file__).parent / "programs"
L, U = 2, 50
ONE_MAX = {"trading": True, "integral": True}


def threshold(values, weights):
    return helpers.with_a_function(values, weights, helpers._level, L, U)


def driven(policy, ledgers=1, **options):
    def rule(values, weights):
        lots = [policies._Lot(at, *item) for at, item in enumerate(zip(values, weights, strict=True))]
        return policies.drive(
            lots, policies._Options(L, U, len(lots), ledgers=ledgers, **options), policy
        ).picks

    return rule


def first_at(ask):
    return lambda prices, _: helpers._first(prices, ask)


CASES = [
    ("policies:plain", {}, threshold),
    ("policies:above_advice", {"prediction": 9}, driven(policies.above_advice, advice=9)),
    ("policies:halves", {"prediction": 9}, driven(policies.halves, advice=9)),
    ("policies:banded", {"interval": (4, 9)}, driven(policies.banded, 2, a=4, b=9)),
    (
        "policies:blend",
        {"prediction": 9, "params": {"alpha": 0.25}},
        driven(policies.blend, 3, advice=9, alpha=0.25),
    ),
    ("policies:scratch_first", {}, lambda *items: [amount / 2 for amount in threshold(*items)]),
    ("policies:drive", {"params": {"policy": "plain"}}, threshold),
    ("policies:drive", {"prediction": 9, "params": {"policy": "halves"}}, driven(policies.halves, advice=9)),
    (
        "policies:drive",
        {"interval": (4, 9), "params": {"policy": "banded", "ledgers": 2}},
        driven(policies.banded, 2, a=4, b=9),
    ),
    ("helpers:nested_state", {}, threshold),
    ("helpers:beside_its_market", {}, threshold),
    ("helpers:told_twice", {}, threshold),
    ("helpers:state_with_a_table", {}, threshold),
    ("helpers:fills_a_book", {}, threshold),
    ("helpers:with_a_function", {"params": {"curve": "tuned"}}, threshold),
    ("helpers:with_a_default", {"params": {"curve": "tuned"}}, threshold),
    ("helpers:with_a_word", {"params": {"curve": "tuned"}}, threshold),
    ("helpers:with_a_class", {"params": {"policy_cls": "Curve"}}, threshold),
    ("helpers:with_an_object", {"params": {"policy": "Curve"}}, threshold),
    ("helpers:with_an_object", {}, threshold),
    ("helpers:Configured", {"params": {"curve": "tuned"}}, threshold),
    ("helpers:only_the_ratio", {}, threshold),
    ("helpers:ratio_by_name", {}, threshold),
    ("helpers:sellers_ratio", ONE_MAX, first_at(10)),
    ("helpers:buyers_ratio", {"buying": True, "integral": True}, first_at(0)),
    ("helpers:AsksOnce", {**ONE_MAX, "prediction": 9}, first_at(9)),
    ("helpers:calls_an_oracle", {**ONE_MAX, "prediction": 9}, first_at(9)),
    ("helpers:reads_a_field", {**ONE_MAX, "prediction": 9}, first_at(9)),
    ("helpers:KeepsItsLots", {**ONE_MAX, "params": {"lots": 1}}, first_at(10)),
    ("helpers:HoldsOneShare", ONE_MAX, first_at(10)),
]


def named(program):
    return f"{FOLDER}/{program.replace(':', '.py:')}"


@pytest.mark.parametrize(("program", "flags", "rule"), CASES)
def test_it_is_read_as_the_rule_that_it_is_and_travels(program, flags, rule):
    setting, rng = Setting.of((L, U), **flags), Random(1)
    values = [L * (U / L) ** (rng.random() * step / 90) for step in range(1, 91)]
    values[30:34] = [9.0] * 4
    weights = [1.0 if setting.problem.has_deadline else rng.randint(8, 64) / 1024 for _ in values]
    best = pickle.loads(pickle.dumps(load_algorithm(named(program)).readings(setting, {"L", "U"})[0]))
    best.check_parameters(setting)
    played = play_user(best, setting, list(zip(values, weights, strict=True)))
    assert played.fault is None
    assert played.amounts[:-1] == pytest.approx(rule(values, weights)[:-1], abs=1e-6)
