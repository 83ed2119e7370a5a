"""Each of the recogniser's weights is needed: some program is read worse once that weight is 0."""

import importlib
import sys
from functools import partial
from random import Random

import pytest

from okpverify import usercode
from okpverify.model.errors import InputError
from okpverify.problems.setting import Setting
from okpverify.usercode import conventions, load_algorithm, play_user
from okpverify.usercode.conventions import weights

from .programs import close_calls as p

RANGE = p.LOW, p.HIGH
SPLIT = Setting.of(RANGE)
WHOLE = Setting.of(RANGE, integral=True)
POINT = Setting.of(RANGE, prediction=10)
INTERVAL = Setting.of(RANGE, interval=(5, 20))
SELLING = Setting.of(RANGE, trading=True)
ONE_MAX = Setting.of(RANGE, trading=True, integral=True)

# For each weight: the program, its setting, and what it takes when it is read rightly.
NEEDED_BY = {
    "NEARLY_PLAIN": (p.interval_first, INTERVAL, p.hedged),
    "LESS_USUAL": (p.interval_in_letters, INTERVAL, p.hedged),
    "SECONDARY": (p.divides_its_profits, SPLIT, p.proportional),
    "UNCOMMON": (p.has_a_handling_cost, SPLIT, p.threshold),
    "WEAK": (p.defaults_for_the_range, SPLIT, p.threshold),
    "RARE": (p.has_a_stretch, SPLIT, p.threshold),
    "VERY_RARE": (p.HasAnUpdate, SPLIT, p.threshold),
    "GUESS": (p.has_a_rebate, SPLIT, p.threshold),
    "UNKNOWN_WORD": (p.has_a_handling_cost, SPLIT, p.threshold),
    "NO_CLUE": (p.may_have_fees, SPLIT, p.threshold),
    "CONTRARY_NAME": (p.beside_the_best_fixed_price, SPLIT, p.threshold),
    "OVERRULED": (p.defaults_for_the_range, SPLIT, p.threshold),
    "WRONG_NUMBER": (p.may_have_a_fee, SPLIT, p.threshold),
    "AGAINST_THE_TEXT": (p.divides_its_profits, SPLIT, p.proportional),
    "UNSUPPLIED": (p.low_and_high, SPLIT, p.threshold),
    "AGAINST_THE_SETTING": (p.may_have_advice, POINT, partial(p.threshold, L=10, U=10)),
    "OWN_CONVENTION": (p.HasSeasons, SPLIT, p.threshold),
    "INDIRECT": (p.beside_the_profit_of_a_baseline, SPLIT, p.threshold),
    "SHORT_LIST": (p.lists_its_one_sale, ONE_MAX, p.after_a_sample),
    "ALL_OR_NOTHING": (p.beside_whether_it_took_any, SPLIT, partial(p.threshold, scale=0.5)),
    "NAMED_RESULT": (p.beside_a_baseline, SPLIT, p.threshold),
    "NO_ALGORITHM": (p.literal_capacity, SPLIT, p.fixed_price),
    "DEPENDS_ON_CUTS": (p.profits_per_unit, SPLIT, p.proportional),
    "ILLEGAL_AMOUNT": (p.beside_the_relaxation, WHOLE, p.whole),
    "LOOKS_AHEAD": (p.beside_hindsight, SPLIT, p.threshold),
    "FAILS": (p.KeepsALog, SPLIT, p.threshold),
    "OVERFILLS": (p.beside_what_it_bid_for, SPLIT, p.threshold),
    "PREFERS_BETTER": (p.divides_out_of_sight, SPLIT, p.threshold),
    "FILLS_UP": (p.has_a_limit, SPLIT, p.threshold),
    "MEETS_THE_DEADLINE": (p.winds_down, SELLING, p.wound_down),
    "BORNE_OUT": (p.beside_a_baseline_and_its_own_weight, SPLIT, p.threshold),
}
WRONGLY, WITH_A_RIVAL, RIGHTLY = range(3)


def how_it_is_read(program, setting, rule):
    rng = Random(1)
    values = [p.LOW * (p.HIGH / p.LOW) ** (rng.random() * step / 250) for step in range(1, 251)]
    sizes = [setting.problem.weight or rng.randint(8, 64) / 1024 for _ in values]
    try:
        best, *rivals = load_algorithm(program).readings(setting, {"L", "U"})
        played = play_user(best, setting, list(zip(values, sizes, strict=True)))
    except InputError:
        return WRONGLY
    if played.amounts != pytest.approx(rule(values, sizes), abs=1e-9):
        return WRONGLY
    return WITH_A_RIVAL if rivals else RIGHTLY


def set_weight(monkeypatch, name, number):
    """Other tables are built from the weights on import, so the recogniser is imported anew."""
    package = conventions.__name__
    for module in [module for module in sys.modules if module.startswith(package)]:
        monkeypatch.delitem(sys.modules, module)
    monkeypatch.delattr(usercode, "conventions")
    setattr(importlib.import_module(f"{package}.weights"), name, number)
    recogniser = importlib.import_module(f"{package}.recogniser").Recogniser
    monkeypatch.setattr("okpverify.usercode.algorithm.Recogniser", recogniser)


@pytest.mark.parametrize("name", [name for name in vars(weights) if name.isupper()])
def test_some_program_is_read_worse_without_the_weight(name, monkeypatch):
    with_it = how_it_is_read(*NEEDED_BY[name])
    set_weight(monkeypatch, name, 0.0)
    assert how_it_is_read(*NEEDED_BY[name]) < with_it


def test_it_is_the_weight_and_not_the_new_import_that_changes_a_reading(monkeypatch):
    set_weight(monkeypatch, "OVERRULED", weights.OVERRULED)
    assert how_it_is_read(*NEEDED_BY["OVERRULED"]) == RIGHTLY
