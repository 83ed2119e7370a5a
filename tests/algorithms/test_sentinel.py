import math
from fractions import Fraction as F
from itertools import pairwise, permutations, product
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from okpverify.adversaries import game
from okpverify.algorithms.catalogue import build_rule, guarantee
from okpverify.algorithms.online import Sentinel
from okpverify.algorithms.rule import play
from okpverify.algorithms.sentinel.plan import plan
from okpverify.evidence.witness import builtin_witness, recheck_witness
from okpverify.model.errors import InputError
from okpverify.model.frequency import blurred, interval_prediction, is_consistent, make_frequencies
from okpverify.model.items import Item, make_items
from okpverify.model.optimum import fractional_optimum
from okpverify.problems.setting import Setting

THREE = [(1, "1/2", 1), (2, "1/2", 1), (4, "1/4", 1)]
UNIT = F(1, 4)


@st.composite
def predictions(draw, classes=4, most=4):
    """Bounds in whole items of weight UNIT."""
    values = draw(st.lists(st.integers(1, 12), min_size=1, max_size=classes, unique=True))
    counts = st.lists(st.integers(0, most), min_size=2, max_size=2).map(sorted)
    return make_frequencies((value, *(count * UNIT for count in draw(counts))) for value in values)


def consistent_inputs(frequencies):
    choices = [range(int(lower / UNIT), int(upper / UNIT) + 1) for _, lower, upper in frequencies]
    for counts in product(*choices):
        yield [
            Item(row.value, UNIT)
            for row, count in zip(frequencies, counts, strict=True)
            for _ in range(count)
        ]


def profit(setting, items):
    amounts = play(build_rule("sentinel", setting), items, F(0))
    assert sum(amounts) <= 1
    assert all(0 <= amount <= item.weight for amount, item in zip(amounts, items, strict=True))
    return sum(amount * item.value for amount, item in zip(amounts, items, strict=True))


@pytest.mark.parametrize(
    ("rows", "share", "budgets"),
    [
        ([(1, 0, 1), (2, 0, 1)], F(2, 3), (F(2, 3), F(1, 3))),
        (THREE, F(10, 13), (0, F(6, 13), F(7, 13))),
        (
            [(1, "1/2", 1), (2, "1/4", "1/2"), (4, "1/4", "3/4")],
            F(32, 39),
            (F(11, 78), F(55, 156), F(79, 156)),
        ),
        ([(1, 2, 2), (3, "1/4", "1/4")], 1, (F(3, 4), F(1, 4))),
        ([(5, 0, 0)], 1, (0,)),
    ],
)
def test_plans(rows, share, budgets):
    assert plan(make_frequencies(rows)) == (share, budgets)


def test_an_item_spills_into_cheaper_budgets_but_never_dearer_ones():
    sentinel = Sentinel(THREE)
    offers = [(1, 1), (4, F(3, 4)), (2, F(1, 2)), (4, 1)]
    assert [sentinel.offer(*item) for item in offers] == [0, F(3, 4), F(1, 4), 0]
    assert (sentinel.ratio, sentinel.prediction, sentinel.interval) == (F(13, 10), 2, (1, 4))


def test_the_object_turns_to_floats_and_takes_whole_items():
    assert Sentinel(THREE).offer(3.0, 1) == pytest.approx(6 / 13)
    whole = Sentinel(THREE, item_weight="1/4")
    assert [whole.offer(2, weight) for weight in (1, UNIT, UNIT, UNIT)] == [0, UNIT, UNIT, 0]


@given(predictions(classes=3, most=3).filter(lambda rows: 0 < sum(row.upper for row in rows) <= 6 * UNIT))
def test_its_worst_ratio_is_the_value_of_the_game(frequencies):
    setting = Setting(frequencies=frequencies)
    sequences = sorted(
        {order for items in consistent_inputs(frequencies) for order in permutations(items) if order}
    )
    worst = max(fractional_optimum(order).profit / profit(setting, order) for order in sequences)
    solved = game.solve_game(sequences, Setting(), complete_only=True)
    assert worst == F(guarantee("sentinel", setting)) == F(solved["exact"])


@given(predictions(), st.randoms(use_true_random=False))
def test_whole_items_lose_less_than_one_item(frequencies, rng):
    setting = Setting(integral=True, max_weight=UNIT, frequencies=frequencies)
    for items in consistent_inputs(frequencies):
        rng.shuffle(items)
        owed = plan(frequencies).share * fractional_optimum(items).profit
        assert profit(setting, items) > owed - frequencies[-1].value * UNIT
    assert set(play(build_rule("sentinel", setting), items, F(0))) <= {0, UNIT}


@given(
    st.lists(st.tuples(st.integers(0, 9), st.fractions(0, 2, max_denominator=20)), min_size=1),
    st.integers(0, 3),
)
def test_blurred_frequencies_are_true_and_keep_the_guarantee(pairs, error):
    items = make_items([(1, 1), *pairs])
    totals = {v: sum(w for value, w in items if value == v) for v, _ in items if v}
    setting = Setting(frequencies=blurred(totals, F(error), Random(0)))
    assert is_consistent(setting.frequencies, items)
    assert profit(setting, items) >= plan(setting.frequencies).share * fractional_optimum(items).profit


def test_a_long_share_is_rounded_to_the_safe_side():
    values = [F(round(100 ** (step / 399) * 10**9), 10**9) for step in range(400)]
    setting = Setting.of(frequencies=[(value, 0, 1) for value in values])
    ratio = F(guarantee("sentinel", setting))
    best = 1 + sum(1 - low / high for low, high in pairwise(values))
    assert best < ratio < best + F(1, 10**12) < 1 + math.log(100)
    assert profit(setting, make_items((value, 1) for value in values)) * ratio >= 100


@given(predictions())
def test_the_interval_is_the_narrowest_that_holds_every_critical_value(frequencies):
    found = {fractional_optimum(items).critical_value for items in consistent_inputs(frequencies)} - {None}
    lower, upper = interval_prediction(frequencies)
    assert not found or (lower <= min(found) and max(found) == upper)
    # The least value may take less than one item to show up without filling the knapsack.
    sliver = [Item(row.value, row.lower or F(1, 1000) * (row.value == lower)) for row in frequencies]
    assert not found or fractional_optimum(sliver).critical_value == lower


def test_a_ratio_is_a_violation_only_on_consistent_input():
    setting = Setting.of(frequencies=THREE)
    stray = builtin_witness("sentinel", setting, "1.3", make_items([(1, 1)]))
    assert (stray["ratio"], stray["prediction_correct"], stray["violation"]) == ("inf", False, None)
    tight = make_items([(1, 1), (2, 1), (4, 1)])
    assert builtin_witness("sentinel", setting, guarantee("sentinel", setting), tight)["violation"] is None
    witness = builtin_witness("sentinel", setting, "1.29", tight)
    assert witness["violation"] == "ratio"
    assert Setting.of(**witness["setting"]) == setting
    recheck_witness(witness)
    assert not setting.expects([*tight, Item(F(3), F(1, 100))])


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ({}, "needs a frequency prediction"),
        ({"frequencies": THREE, "integral": True}, "--max-weight"),
        ({"frequencies": []}, "from 1 to"),
        ({"frequencies": 3}, "rows of"),
        ({"frequencies": [(1, 2)]}, "three numbers"),
        ({"frequencies": [(0, 1, 2)]}, "positive"),
        ({"frequencies": [(1, 2, 1)]}, "lower <= upper"),
        ({"frequencies": [(1, 0, 1), ("1.0", 0, 2)]}, "twice"),
    ],
)
def test_bad_settings_are_refused(setting, cause):
    with pytest.raises(InputError, match=cause):
        build_rule("sentinel", Setting.of(**setting))
