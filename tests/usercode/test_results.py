"""What the code returns is judged, and a guess about its capacity is not proved in silence."""

import math
import textwrap

import pytest

import okpverify
from okpverify.model.errors import InputError

ONE_MAX = {"range": (1, 64), "trading": True, "integral": True, "bound": "sqrt(U/L)"}
GREEDY = {"range": (1, 4), "bound": "U/L"}
RARE = "2.345 < value < 2.346"
"""No probe has such a value."""

SELLER = """
    import numpy

    def rule(quotes, L, U):
        marks, is_open = [], True
        for value in quotes:
            marks.append(is_open and value >= (L * U) ** 0.5)
            is_open = is_open and not marks[-1]
        return {result}
"""
PACKER = """
    class Rule:
        def pack(self, values, weights):
            self.shares, room, profit, shown = [], 1.0, 0.0, []
            for value, weight in zip(values, weights):
                amount = min(weight, room)
                room -= amount
                self.shares.append(amount)
                profit += {gain}
                shown.append({shown})
            return {result}
"""
STEP = """
    class Rule:
        def __init__(self):
            self.used, self.profit = 0.0, 0.0

        def handle(self, price, size):
            value, amount = price, min(size, 1 - self.used)
            self.used += amount
            self.profit += {gain}
            return {result}
"""
OVERBOOKED = """
    {top}

    def rule(values, weights{more}):
        used, amounts = 0.0, []
        for weight in weights:
            amounts.append(min(weight, {limit} - used))
            used += amounts[-1]
        return amounts
"""


@pytest.fixture
def program(write):
    def program(text, gain="value * amount", shown="amount", **parts):
        write("rule.py", textwrap.dedent(text).format(gain=gain, shown=shown, **parts))
        return "rule.py:Rule" if "class Rule" in text else "rule.py:rule"

    return program


def verdict(command, target, **flags):
    options = {"budget": 150} if command is okpverify.search else {}
    try:
        return command(target, **flags, **options)["verdict"]
    except InputError as error:
        assert "--returns" in str(error)
        return "refused"


def notes(record):
    return " ".join(record["reading"]["notes"])


@pytest.mark.parametrize(
    "result",
    [
        "numpy.amin(quotes)",
        "numpy.array(quotes)[-1 if is_open else marks.index(True) - 1]",
        "{'best': max(quotes), 'days': len(quotes)}",
    ],
)
def test_a_variable_does_not_clear_a_seller_that_returns_something_else(program, result):
    assert verdict(okpverify.search, program(SELLER, result=result), **ONE_MAX) in ("refuted", "refused")


@pytest.mark.parametrize("command", [okpverify.search, okpverify.prove, okpverify.certify])
@pytest.mark.parametrize(
    ("text", "parts"),
    [
        (PACKER, {"result": "shown", "shown": "weight"}),
        (PACKER, {"result": "len(values) / 7"}),
        (STEP, {"result": "size"}),
        (STEP, {"result": "True"}),
    ],
)
def test_an_attribute_does_not_clear_code_that_returns_something_else(program, command, text, parts):
    assert verdict(command, program(text, **parts), **GREEDY) in ("refuted", "refused")


@pytest.mark.parametrize("command", [okpverify.prove, okpverify.certify])
@pytest.mark.parametrize(
    ("text", "parts"),
    [
        (PACKER, {"result": "profit", "gain": f"0.0 if {RARE} else value * amount"}),
        (PACKER, {"result": "{'amounts': shown}", "shown": f"weight if {RARE} else amount"}),
        (STEP, {"result": f"size if {RARE} else amount"}),
        (STEP, {"result": f"size if {RARE} else None"}),
        (STEP, {"result": f"amount > 0 and not {RARE}"}),
    ],
)
def test_a_result_that_differs_on_rare_inputs_is_not_proved(program, command, text, parts):
    assert verdict(command, program(text, **parts), **GREEDY) in ("refuted", "refused", "unknown")


@pytest.mark.parametrize(
    ("text", "result"), [(PACKER, "profit"), (PACKER, "None"), (STEP, "None"), (STEP, "amount > 0")]
)
def test_an_attribute_that_agrees_with_the_result_is_proved(program, text, result):
    record = okpverify.certify(program(text, result=result), **GREEDY)
    assert (record["verdict"], notes(record)) == ("proved", "")


class Holder:
    def __init__(self, L, U):
        self.ask, self.shares, self.cash = math.sqrt(L * U), 1.0, 0.0

    def trade(self, price):
        if price >= self.ask:
            self.cash, self.shares = self.cash + self.shares * price, 0.0
        return self.cash + self.shares * price


def test_a_step_may_return_the_worth_of_all_that_it_holds():
    assert okpverify.certify(Holder, **ONE_MAX)["verdict"] == "proved"


def test_a_run_on_which_they_differ_is_judged_by_the_result(program):
    target = program(PACKER, result="profit", gain=f"0.0 if {RARE} else value * amount")
    assert okpverify.run(target, [(2.3, 1)], **GREEDY)["violation"] is None
    record = okpverify.run(target, [(2.3455, 1)], **GREEDY)
    assert record["violation"] == "ratio"
    assert "self.shares does not agree with its result" in notes(record)


def test_the_user_may_name_the_variable(program):
    target = program(PACKER, result="len(values) / 7")
    assert verdict(okpverify.search, target, returns="self.shares:amounts", **GREEDY) == "tested"


def sells_for_a_fee(prices, L, U):
    day = next((day for day, price in enumerate(prices) if price >= math.sqrt(L * U)), len(prices) - 1)
    return [at == day for at in range(len(prices))], prices[day] - 0.25


def test_a_total_after_costs_is_pointed_out():
    record = okpverify.search(sells_for_a_fee, budget=50, **ONE_MAX)
    assert record["verdict"] == "tested"
    assert "its own total differs" in notes(record)


@pytest.mark.parametrize(
    ("text", "parts", "differs"),
    [
        (PACKER, {"result": "shown, profit", "gain": "value * weight"}, True),
        (PACKER, {"result": "shown, profit", "gain": f"0.0 if {RARE} else value * amount"}, True),
        (STEP, {"result": "amount", "gain": "2 * value * amount"}, True),
        (PACKER, {"result": "shown, profit"}, False),
        (PACKER, {"result": "shown, round(profit, 2)"}, False),
        (PACKER, {"result": "shown, max(values)"}, False),
        (PACKER, {"result": "{'amounts': shown, 'mean_profit': profit / len(values), 'room': room}"}, False),
        (STEP, {"result": "amount"}, False),
    ],
)
def test_its_own_total_is_compared_with_ours(program, text, parts, differs):
    record = okpverify.run(program(text, **parts), [(2.3455, 0.7), (1.1, 0.7)], **GREEDY)
    assert record["violation"] is None
    assert ("its own total differs" in notes(record)) == differs


@pytest.mark.parametrize("command", [okpverify.prove, okpverify.certify])
@pytest.mark.parametrize(
    "parts",
    [
        {"top": "BUDGET, CEILING = 40, 44", "more": "", "limit": "max(BUDGET, CEILING)"},
        {"top": "CAPACITY = 40", "more": "", "limit": "50"},
    ],
)
def test_another_named_capacity_stops_a_proof(program, command, parts):
    record = command(program(OVERBOOKED, **parts), **GREEDY)
    assert record["verdict"] == "refuted" or (record["verdict"] == "unknown" and "= 40" in record["reason"])


def test_the_user_may_say_which_number_is_the_capacity(program):
    target = program(OVERBOOKED, top="CAPACITY = 40\nCEILING = 50", more="", limit="CEILING")
    assert "CAPACITY = 40" in notes(okpverify.search(target, budget=50, **GREEDY))
    assert verdict(okpverify.certify, target, args={"CEILING": "capacity"}, **GREEDY) == "proved"
    assert verdict(okpverify.search, target, args={"CAPACITY": "capacity"}, **GREEDY) == "refuted"


REVENUE = """
    def rule(quotes, L, U, shares=100):
        cash, left = 0.0, shares
        for day, value in enumerate(quotes):
            if value >= (L * U) ** 0.5:
                cash, left = cash + left * value, 0.0
            if day == len(quotes) - 1 and {loses}:
                left = 0.0
        return cash + left * quotes[-1]
"""


@pytest.mark.parametrize(
    ("command", "sound"),
    [(okpverify.search, "tested"), (okpverify.prove, "bounded"), (okpverify.certify, "proved")],
)
def test_a_revenue_must_include_the_whole_last_sale(program, command, sound):
    flags = ONE_MAX | {"integral": False}
    assert verdict(command, program(REVENUE, loses="False"), **flags) == sound
    target = program(REVENUE, loses=RARE)
    if command is okpverify.search:
        assert "its own total differs" in notes(okpverify.run(target, [3, 2.3455], **flags))
    else:
        assert verdict(command, target, **flags) in ("refuted", "unknown")
