"""The array forms agree with exact arithmetic on lists, above all where floats cannot tell."""

from fractions import Fraction
from itertools import combinations
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from okpverify.files.items import Reading, read_items
from okpverify.model import column_optimum, integral
from okpverify.model.column_optimum import fractional_optimum_of, integral_bounds_of, rounded_integral_bounds
from okpverify.model.integral import TooHardError, integral_bounds, integral_optimum
from okpverify.model.items import Item, make_items
from okpverify.model.numbers import ends
from okpverify.model.optimum import fractional_optimum

VALUES = ["0", "0.3", "0.1", "1", "1.00000000000000000001", "0.99999999999999999999", "3", "1/3", "1e9"]
WEIGHTS = ["0.1", "0.2", "0.3", "1/3", "0.7", "1", "5", "1e-25", "0.09999999999999999999"]
pairs = st.lists(st.tuples(st.sampled_from(VALUES), st.sampled_from(WEIGHTS)), max_size=25)
readings = st.builds(Reading, totals=st.booleans(), capacity=st.sampled_from(["1", "0.3", "3"]))


@given(pairs, readings)
def test_the_critical_value_and_the_extremes_are_exact(pairs, reading):
    columns = read_items(pairs, reading).columns
    items = columns.items()
    found, expected = fractional_optimum_of(columns), fractional_optimum(items)
    assert found[1:] == expected[1:]
    assert found.profit == pytest.approx(expected.profit, rel=1e-13)
    positive = [value for value, _ in items if value]
    assert columns.value_span() == ((min(positive), max(positive)) if positive else None)
    assert columns.largest_weight() == max((weight for _, weight in items), default=0)


@given(pairs, readings, st.sampled_from([Fraction(1), Fraction(3), Fraction(1, 3)]))
def test_floats_keep_their_side_of_a_pivot(pairs, reading, pivot):
    columns = read_items(pairs, reading).columns
    for rounded, (value, _) in zip(columns.values_faithful_to([pivot]), columns.items(), strict=True):
        assert (rounded < float(pivot), rounded > float(pivot)) == (value < pivot, value > pivot)


@pytest.mark.parametrize("count", [10, 1000, 10_000, 70_000])
def test_weights_that_sum_to_exactly_one(count):
    columns = read_items(range(1, count + 50), Reading(weight=Fraction(1, count))).columns
    assert fractional_optimum_of(columns)[1:] == (50, Fraction(1, count))


@given(pairs, readings, st.sampled_from([1, 3, 2000]))
def test_integral_bounds_hold_the_optimum(pairs, reading, core):
    columns = read_items(pairs, reading).columns
    optimum = integral_optimum(columns.items())
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(column_optimum, "CORE_ITEMS", core)
        low, high = integral_bounds_of(columns)
    assert low * (1 - 1e-12) <= optimum <= high * (1 + 1.01e-9)
    assert core < 2000 or (low, high) == pytest.approx((optimum, optimum), rel=1.01e-9)


def test_equal_weights_need_no_search(monkeypatch):
    monkeypatch.setattr(column_optimum, "CORE_ITEMS", 2)
    columns = read_items([5] * 1000, Reading(weight="0.003")).columns
    assert integral_bounds_of(columns) == pytest.approx((4.995, 4.995), rel=1e-12)


FAMILIES = {
    "uncorrelated": lambda x, rng: (rng.randint(1, 100), x),
    "strongly correlated": lambda x, rng: (x + 10, x),
    "inverse strongly correlated": lambda x, rng: (x, x + 10),
    "almost strongly correlated": lambda x, rng: (x + rng.randint(9, 11), x),
    "subset sum": lambda x, rng: (x, x),
    "profit ceiling": lambda x, rng: (3 * -(-x // 3), x),
}


def benchmark(family, count, rng):
    rows = [FAMILIES[family](rng.randint(1, 100), rng) for _ in range(count)]
    capacity = 1 + sum(weight for _, weight in rows) * rng.randint(1, 9) // 10
    return rows, capacity, [Item(Fraction(p * capacity, w), Fraction(w, capacity)) for p, w in rows]


def by_table(rows, capacity):
    best = [0] * (capacity + 1)
    for profit, weight in rows:
        best[weight:] = map(max, best[weight:], (earlier + profit for earlier in best[:-weight]))
    return best[-1]


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("easy_work", [-1, 50_000])
def test_the_integral_optimum_on_benchmark_families(family, easy_work, monkeypatch):
    monkeypatch.setattr(integral, "_EASY_WORK", easy_work)
    rng = Random(0)
    for count in [*range(1, 13), *range(13, 50, 2)]:
        rows, capacity, items = benchmark(family, count, rng)
        optimum = by_table(rows, capacity)
        assert integral_optimum(items) == optimum
        low, high = integral_bounds(items, work_limit=3)
        assert low <= optimum <= high


@pytest.mark.parametrize("family", FAMILIES)
def test_large_benchmarks_yield_within_a_small_work_limit(family):
    _, _, items = benchmark(family, 3000, Random(1))
    assert 0 <= fractional_optimum(items).profit - integral_optimum(items, 300_000) < 120


def test_an_instance_out_of_reach_is_reported():
    rng = Random(0)
    items = [Item(Fraction(1), Fraction(rng.randrange(10**11, 2 * 10**11), 10**12)) for _ in range(12)]
    with pytest.raises(TooHardError):
        integral_optimum(items, work_limit=10)
    sums = (sum(weight for _, weight in part) for size in range(10) for part in combinations(items, size))
    assert integral_optimum(items) == max(total for total in sums if total <= 1)


def unrelated_fractions(count, heaviest):
    random = Random(count)
    return [
        (
            Fraction(random.randint(1, 10**40), random.randint(10**38, 10**39)),
            Fraction(random.randint(1, 10**39), random.randint(10**39, 10**40)) * heaviest,
        )
        for _ in range(count)
    ]


@pytest.mark.parametrize("exactly", [False, True])
def test_sums_of_unrelated_fractions_are_enclosed_and_the_critical_value_stays_exact(exactly):
    items = make_items(unrelated_fractions(300, Fraction(1, 20)))
    found, known = fractional_optimum_of(read_items(items).columns, exactly), fractional_optimum(items)
    assert found[1:] == known[1:]
    low, high = ends(found.profit)
    assert high.denominator.bit_length() < 2000 < known.profit.denominator.bit_length()
    assert low <= known.profit <= high if exactly else float(low) == pytest.approx(known.profit)


def test_unrelated_fractions_that_fill_the_knapsack_exactly():
    halves = [weight / 200 for _, weight in unrelated_fractions(100, 1)]
    items = [(3, weight) for weight in halves] + [(2, Fraction(1, 100) - weight) for weight in halves]
    assert fractional_optimum_of(read_items([*items, (1, 1)]).columns, True).critical_value == 2


def test_rounding_unrelated_fractions_keeps_the_integral_optimum():
    items = make_items(unrelated_fractions(60, Fraction(1, 2)))
    low, high = rounded_integral_bounds(items)
    assert integral_bounds(items)[0] * (1 - Fraction(1, 10**20)) < low == high < integral_bounds(items)[0]
