"""Code that buys, trades several units, or books fare classes is read as people write it."""

import ast
import re
import runpy
from pathlib import Path
from random import Random

import pytest

import okpverify
from okpverify.evidence.narration import conclusion
from okpverify.model.errors import InputError
from okpverify.problems.setting import Setting
from okpverify.usercode import load_algorithm, play_user

FOLDER = Path(__file__).parent / "programs"
L, U = 2, 50
ONE_A_DAY = {"integral": True, "units": 4, "rate": 1}
SETTINGS = {
    "one_min": Setting.of((L, U), buying=True, integral=True),
    "buyers": Setting.of((L, U), buying=True),
    "k_max": Setting.of((L, U), trading=True, **ONE_A_DAY),
    "pauses": Setting.of((L, U), buying=True, switching_cost=0.25, **ONE_A_DAY),
    "paced": Setting.of((L, U), trading=True, units=10, rate=2.5),
    "fares": Setting.of(values=(2, 5, 20)),
}
PROGRAMS = [
    (file, node.name)
    for file in SETTINGS
    for node in ast.parse((FOLDER / f"{file}.py").read_text()).body
    if isinstance(node, ast.FunctionDef | ast.ClassDef) and not node.name.startswith("_")
]


def inputs(setting):
    """Yields inputs that get better as they go, some of which leave much to the deadline."""
    rng, (worst, best) = Random(1), setting.problem.sense.worst_first(L, U)
    for reach in (1, 0.7, 0.5, 0.2):
        if setting.values:
            yield [(rng.choice((2, 2, 5, 20)[: 1 + step // 25]), rng.random() / 25) for step in range(90)]
        else:
            places = [reach * rng.random() * step / 20 for step in range(1, 21)]
            yield [(worst * (best / worst) ** place, float(setting.problem.weight)) for place in places]


@pytest.mark.parametrize(("file", "name"), PROGRAMS)
def test_it_is_read_as_the_rule_that_it_is(file, name):
    setting, path = SETTINGS[file], FOLDER / f"{file}.py"
    rules, problem = runpy.run_path(str(path)), setting.problem.in_floats
    best = load_algorithm(f"{path}:{name}").readings(setting, {"L", "U"})[0]
    for items in inputs(setting):
        values, weights = zip(*items, strict=True)
        due = rules["_taken"](values, weights, L, U) if setting.values else rules["_traded"](values, L, U)
        played = play_user(best, setting, items)
        assert played.fault is None
        assert played.amounts[:-4] == pytest.approx(due[:-4], abs=1e-6)
        assert problem.result(items, played.amounts, 0.0) == pytest.approx(problem.result(items, due, 0.0))
    assert not [note for note in best.choice.notes + best.choice.differences if "--units" not in note]
    assert not best.choice.caveat


def read(program, **flags):
    span = {} if "values" in flags else {"range": (L, U)}
    target = f"{FOLDER}/{program.replace(':', '.py:')}"
    return load_algorithm(target).readings(Setting.of(**span | flags))[0]


def flags_in(error, **stand_ins):
    """The keywords for the flags that a message says to give."""
    advice = str(error).rpartition("; give ")[2].partition(", ")[0].removesuffix(" in place of --range")
    found = re.findall(r"--([\w-]+)(?: ([^- ]\S*))?", advice)
    return {name.replace("-", "_"): stand_ins.get(given, given) or True for name, given in found}


@pytest.mark.parametrize(
    ("file", "name"), [program for program in PROGRAMS if program[0] not in ("fares", "paced")][::2]
)
def test_a_trade_in_the_wrong_direction_is_refused(file, name):
    flags = SETTINGS[file].to_json()
    right, wrong = ("buying", "trading") if flags.get("buying") else ("trading", "buying")
    with pytest.raises(InputError, match=f"give --{right}, not --{wrong}"):
        read(f"{file}:{name}", **flags | {right: False, wrong: True})


@pytest.mark.parametrize(
    ("program", "flag"),
    [
        ("one_min:price_paid", "buying"),
        ("one_min:TicketWatcher", "buying"),
        ("one_max:price_taken", "trading"),
        ("buyers:total_cost", "buying"),
        ("buyers:Offered", "buying"),
        ("k_max:accepted_prices", "trading"),
        ("k_max:Offered", "trading"),
        ("traders:Allocates", "trading"),
    ],
)
def test_a_trader_is_not_judged_as_a_knapsack(program, flag):
    with pytest.raises(InputError) as refusal:
        read(program)
    assert flags_in(refusal.value) == {flag: True}


@pytest.mark.parametrize(
    ("name", "integral"), [(name, at % 2 == 0) for at, (file, name) in enumerate(PROGRAMS) if file == "k_max"]
)
def test_code_for_several_units_asks_for_them(name, integral):
    with pytest.raises(InputError) as refusal:
        read(f"k_max:{name}", trading=True, integral=integral)
    flags = {"integral": integral} | flags_in(refusal.value, K="4")
    assert flags == {"integral": True, "units": "3" if name == "mean_price" else "4", "rate": "1"}
    assert read(f"k_max:{name}", trading=True, **flags).capacity == int(flags["units"])


@pytest.mark.parametrize(
    ("program", "flags", "words"),
    [
        ("k_max:days_of_sale", {"trading": True, **ONE_A_DAY, "units": 3}, "K = 4, but --units gives 3"),
        ("k_max:days_of_sale", {"trading": True, **ONE_A_DAY, "units": 5}, "give --units 4"),
        ("k_max:revenue_alone", {"trading": True, **ONE_A_DAY, "params": {"k": 6}}, "give --units 6"),
        ("buyers:refuel", {"buying": True, "units": 50}, "give --units 60"),
        ("pauses:plan_and_cost", {"buying": True, **ONE_A_DAY}, "give --switching-cost B"),
        ("pauses:cost_alone", {"buying": True, **ONE_A_DAY, "params": {"B": 1}}, "give --switching-cost B"),
        ("fares:Table", {"range": (2, 20)}, "give --values 2,5,20"),
        ("fares:Numbered", {"range": (2, 20)}, "give --values 2,5,20"),
        ("fares:Cabin", {}, "give --values V1"),
    ],
)
def test_a_setting_that_the_code_disagrees_with_is_refused(program, flags, words):
    with pytest.raises(InputError, match=words):
        read(program, **flags)


def test_a_seller_that_works_in_shares_sells_any_number_of_units():
    record = okpverify.run(f"{FOLDER}/traders.py:ToldOfTheLast", [10, 2], range=(L, U), trading=True, units=6)
    assert record["profit"] == pytest.approx(3 * 10 + 3 * 2)


@pytest.mark.parametrize("name", ["accepted_prices", "revenue_alone", "days_of_sale", "Dealer", "Offered"])
def test_a_yes_is_one_unit_even_with_no_rate(name):
    best = read(f"k_max:{name}", trading=True, integral=True, units=4)
    played = play_user(best, Setting.of((L, U), trading=True, integral=True, units=4), [(U, 4)] * 6)
    assert played.amounts == pytest.approx([1, 1, 1, 1, 0, 0])
    assert "give --rate 1" in " ".join(best.choice.notes)


def overcharges(prices, k, L, U, beta):
    cost, left, on = 0, k, False
    for t, price in enumerate(prices):
        now = left > 0 and (price <= 10 or left == len(prices) - t)
        cost += (price if now else 0) + (beta if now != on else 0) + (1 if price == 7.125 else 0)
        left, on = left - now, now
    return cost + beta if on else cost


def test_fees_that_differ_from_the_switching_costs_are_pointed_out():
    flags = {"range": (L, U), "buying": True, "switching_cost": 0.25, **ONE_A_DAY}
    for price, differs in ((7, False), (7.125, True)):
        record = okpverify.run(overcharges, [30, price, 30, 5, 5, 5, 30], **flags)
        assert record["cost"] == price + 15 + 4 * 0.25
        assert ("its own total differs" in " ".join(record["notes"])) == differs
    assert okpverify.prove(overcharges, bound="100", items=4, seconds=1.5, **flags)["verdict"] == "unknown"


@pytest.mark.parametrize("name", ["lists", "arrays", "Stepping"])
def test_weights_may_be_vectors_of_length_one(name):
    best = read(f"other_problems:{name}", integral=True)
    played = play_user(best, Setting.of((L, U), integral=True), [(L, 0.25), (L, 0.25), (U, 0.5), (U, 0.5)])
    assert played == ([0.25, 0, 0.5, 0], None)


@pytest.mark.parametrize(
    ("name", "flags", "words"),
    [
        ("two_sizes", {}, "several resources"),
        ("Cluster", {}, "several resources"),
        ("several_bins", {}, "several resources"),
        ("balance", {}, "AdWords"),
        ("swing", {"trading": True}, "two-way trading"),
        ("swing", {}, "two-way trading"),
        ("Battery", {"buying": True}, "two-way trading"),
    ],
)
def test_other_problems_are_not_covered(name, flags, words):
    with pytest.raises(InputError, match=f"{words} (is|are) not covered"):
        read(f"other_problems:{name}", **flags)


@pytest.mark.parametrize(
    ("right", "wrong", "prediction"), [("buying", "trading", 5), ("trading", "buying", 30)]
)
def test_a_prediction_does_not_hide_the_direction(right, wrong, prediction):
    def rule(prices, prediction):
        sign = 1 if right == "trading" else -1
        return next(
            (t for t, price in enumerate(prices) if sign * (price - prediction) >= 0), len(prices) - 1
        )

    flags = {"range": (L, U), "integral": True, "prediction": prediction}
    assert okpverify.run(rule, [10, prediction, 10], **flags, **{right: True})["ratio"] == 1
    with pytest.raises(InputError, match=f"give --{right}, not --{wrong}"):
        okpverify.run(rule, [10, prediction, 10], **flags, **{wrong: True})


def test_limits_that_are_chosen_by_the_fare_are_not_accused_on_other_values():
    def limits(values, weights):
        amounts = []
        for fare, weight in zip(values, weights, strict=True):
            limit = 0.5 if fare == 1 else 0.75 if fare == 2 else 1
            amounts.append(max(0, min(weight, limit - sum(amounts))))
        return amounts

    with pytest.raises(InputError, match="give --values"):
        okpverify.run(limits, [(1.5, 1), (4, 1)], range=(1, 4), bound=2)


def test_requests_for_single_seats_are_refused_for_want_of_a_weight():
    with pytest.raises(InputError, match="let it take the number of seats"):
        read("other_problems:single_seats", values=(2, 5, 20))


def test_the_line_for_an_oversale_gives_its_peak():
    def oversells(prices, L, U):
        left, cash = 1.0, 0.0
        for price in prices[:-1]:
            if price > 10:
                left, cash = left - 0.75, cash + 0.75 * price
        return cash + left * prices[-1]

    record = okpverify.search(oversells, range=(L, U), trading=True, budget=100)
    finding = next(one for one in record["findings"] if one["violation"] == "capacity")
    assert conclusion(finding["smallest"]) == "It sells 1.5 of a stock of 1."
