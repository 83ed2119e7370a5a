import math
import random
import textwrap
import time
from dataclasses import dataclass

import pytest

import okpverify
from okpverify.usercode.chance import Chance


@pytest.fixture
def prove(cli, tmp_path):
    """Proves a class whose `offer` has this body, on two items with values in [1, 4]."""

    def run(body, bound, *flags, header="import math"):
        source = f"{header}\nclass Mine:\n    used = 0\n    def offer(self, value, weight):\n"
        (tmp_path / "mine.py").write_text(source + textwrap.indent(body, " " * 8))
        return cli("prove", "mine.py:Mine", "--bound", bound, "--range", 1, 4, "--json", *flags)

    return run


GREEDY = "amount = min(weight, 1 - self.used)\nself.used += amount\nreturn amount"


def threshold(target):
    return (
        f"amount = max(0, min(weight, {target} / (1 + math.log(4)) - self.used))\nself.used += "
        "amount\nreturn amount"
    )


@pytest.mark.parametrize(
    ("body", "bound", "verdict", "violation"),
    [
        (GREEDY, "U/L", "bounded", None),
        (GREEDY, "3.999", "refuted", "ratio"),
        (f"value = float(value)\nassert isinstance(weight, float)\n{GREEDY}", "4", "bounded", None),
        (f"if value == 2.718281828:\n    return 0\n{GREEDY}", "4", "refuted", "ratio"),
        (
            f"if math.floor(value) == 3 and math.isclose(weight, 0.25):\n    return 0\n{GREEDY}",
            "4",
            "refuted",
            "ratio",
        ),
        ("return min(weight, 0.6)", "4", "refuted", "capacity"),
        ("return -0.001", "4", "refuted", "decision"),
        ("return None", "4", "refuted", "decision"),
        (f"1 / (value - 3)\n{GREEDY}", "4", "refuted", "crash"),
        (f"try:\n    1 / (value - 3)\nexcept ZeroDivisionError:\n    pass\n{GREEDY}", "4", "bounded", None),
        (threshold("(1 + math.log(value))"), "1 + ln(U/L)", "bounded", None),
        (threshold("(1 + math.log(value))"), "0.999 + ln(U/L)", "refuted", "ratio"),
        (threshold("(1 + 1.01 * math.log(value))"), "1 + ln(U/L)", "refuted", "capacity"),
        (f"if 20 < math.exp(value) < 20.1:\n    return 0\n{GREEDY}", "4", "refuted", "ratio"),
        (
            f"if math.exp(value) > 55 or math.sqrt(value) > 2.01:\n    return 0\n{GREEDY}",
            "4",
            "bounded",
            None,
        ),
    ],
)
def test_verdicts(prove, body, bound, verdict, violation):
    done = prove(body, bound)
    assert (done.json["verdict"], done.json["violation"]) == (verdict, violation)
    assert done.code == (verdict == "refuted")


def test_the_verdict_depends_on_the_length(prove, cli):
    assert prove(GREEDY, "1", "--items", 1).json["verdict"] == "bounded"
    assert len(prove(GREEDY, "1", "--items", 3).json["smallest"]["items"]) == 2
    assert cli("replay", "reports/latest").code == 0


def test_names_imported_from_math_are_handled_and_put_back(prove):
    real = math.log
    body = threshold("(1 + ln(value))")
    assert (
        prove(body, "1 + ln(4)", header="import math\nfrom math import log as ln").json["verdict"]
        == "bounded"
    )
    assert math.log is real


@pytest.mark.parametrize(
    "line",
    [
        "math.sin(value)",
        "seen = {value: weight}",
        "label = f'{value:.2f}'",
        "round(value, 3)",
        "try: math.sin(value)\nexcept BaseException: pass",
        "while value != 1: value = (value + 1) / 2",
    ],
)
def test_code_that_cannot_be_analysed_is_unknown_at_its_line(prove, line, monkeypatch):
    monkeypatch.setattr("okpverify.proofs.prove.branches.MAX_BRANCHES", 12)
    done = prove(f"{line}\n{GREEDY}", "4")
    assert (done.code, done.json["verdict"]) == (3, "unknown")
    assert "mine.py, line 5" in done.json["reason"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("if type(value) is float and value == 3.21: return 0", "type"),
        ("import random\nif random.random() < 1e-6: return 0", "draws random numbers"),
        ("Mine.calls = getattr(Mine, 'calls', 0) + 1", "keeps state"),
    ],
)
def test_code_that_could_act_otherwise_for_real_is_unknown(prove, line, cause):
    assert cause in prove(f"{line}\n{GREEDY}", "4").json["reason"]


@pytest.mark.parametrize(
    ("header", "line", "cause"),
    [
        ("from random import uniform as draw", "if draw(0, 1) < 1e-6: return 0", "draws random numbers"),
        ("from itertools import count\nCALLS = count()", "if next(CALLS) == 10**6: return 0", "keeps state"),
    ],
)
def test_chance_and_state_under_other_names_are_unknown(prove, header, line, cause):
    assert cause in prove(f"{line}\n{GREEDY}", "4", header=header).json["reason"]


def test_only_chance_that_is_drawn_counts():
    @dataclass
    class Greedy:
        room: float = 1.0

        def offer(self, weight, value):
            amount = min(weight, self.room)
            self.room -= amount
            return amount

    class Idle(Greedy):
        grand_total = time = 0

        @property
        def mood(self):
            return random.random()

    class Fickle(Idle):
        def offer(self, weight, value):
            return 0 if value == 3.21 and self.mood < 1e-9 else super().offer(weight, value)

    assert okpverify.prove(Idle, bound=4, range=(1, 4))["verdict"] == "bounded"
    assert "draws random numbers" in okpverify.prove(Fickle, bound=4, range=(1, 4))["reason"]


@pytest.mark.parametrize(
    ("header", "lines"),
    [
        ("from decimal import Decimal", "try: odd = Decimal(value) == 3.25\nexcept TypeError: odd = False"),
        ("import numpy", "try: odd = numpy.isfinite(value) and value == 3.25\nexcept Exception: odd = False"),
        ("", "odd = not hasattr(value, 'sqrt') and value == 3.25"),
        ("import json", "try: odd = json.dumps(value) == '3.25'\nexcept TypeError: odd = False"),
    ],
)
def test_a_branch_that_only_floats_take_is_never_bounded(prove, header, lines):
    done = prove(f"{lines}\nif odd: return 0\n{GREEDY}", "4", header=header)
    assert done.json["verdict"] == "unknown"
    assert "mine.py, line " in done.json["reason"]


@pytest.mark.parametrize(
    ("test", "verdict"),
    [
        ("(numpy.exp(value) > 1) + (2 * numpy.log(value) > 1) == 1", "refuted"),
        ("(math.exp(value) > 1) + (float(numpy.log(value)) > 0.5) == 1", "bounded"),
        ("isinstance(numpy.sqrt(value), numpy.floating)", "refuted"),
        ("[0, 0, 0, 0][math.floor(value)] + [0, 0, 0, 0, 0][math.ceil(value)]", "bounded"),
        ("[0, 0, 0, 0][numpy.floor(value)]", "unknown"),
    ],
)
def test_what_numpy_returns_has_numpys_type(prove, test, verdict):
    done = prove(
        f"if value == 3.25 and {test}: return 0\n{GREEDY}", "4", "--items", 1, header="import math, numpy"
    )
    assert done.json["verdict"] == verdict


def test_an_error_that_floats_raise_too_is_analysed(prove):
    lines = "try: self.seen += 1\nexcept AttributeError: self.seen = 1\nname = type(self).__name__"
    assert prove(f"{lines}\n{GREEDY}", "4").json["verdict"] == "bounded"


def test_the_state_of_an_installed_package_is_its_own(cli, tmp_path, monkeypatch):
    site = tmp_path / "site-packages"
    site.mkdir()
    (site / "installed_rule.py").write_text(
        "CALLS = []\nclass Rule:\n    room = 1\n    def offer(self, value, weight):\n"
        "        CALLS.append(1)\n        x = min(weight, self.room) * (len(CALLS) < 10**7)\n"
        "        self.room -= x\n        return x\n"
    )
    monkeypatch.syspath_prepend(site)
    done = cli("prove", "installed_rule:Rule", "--range", 1, 4, "--bound", 4, "--json")
    assert "keeps state" in done.json["reason"]


def test_it_warns_when_capacity_is_not_in_play_and_shows_a_longer_counterexample(prove, cli):
    done = prove("return True", "1", "--integral", "--max-weight", "0.1")
    assert (done.code, done.json["verdict"]) == (0, "bounded")
    assert "2 items fill at most 0.2" in done.json["notes"][0]
    assert (done.json["longer"]["violation"], len(done.json["longer"]["items"])) == ("capacity", 11)
    assert "0.002" in prove("return True", "1", "--small-items").json["notes"][0]


def reserve(prices, L, U):
    sales = [0.0] * len(prices)
    sales[next((day for day, price in enumerate(prices) if price >= math.sqrt(L * U)), -1)] = 1.0
    return sales


def hindsight(prices):
    return [float(day == prices.index(max(prices))) for day in range(len(prices))]


@pytest.mark.parametrize(
    ("trader", "bound", "violation"),
    [(reserve, 2, None), (reserve, 1.99, "ratio"), (hindsight, 2, "not-online")],
)
def test_a_trader_may_know_the_length_but_not_the_prices(trader, bound, violation):
    record = okpverify.prove(trader, bound=bound, range=(1, 4), trading=True, integral=True, items=3)
    assert record["reason"] is None
    assert (record["verdict"], record["violation"]) == ("refuted" if violation else "bounded", violation)


def test_other_conventions_are_read():
    def pack(items, capacity=50):
        profit = 0
        for total, size in items:
            part = min(size, capacity)
            capacity, profit = capacity - part, profit + part * total / size
        return profit

    assert okpverify.prove(pack, bound=4, range=(1, 4))["verdict"] == "bounded"
    assert okpverify.prove(pack, bound=3.9, range=(1, 4))["verdict"] == "refuted"


def test_the_time_limit_ends_it():
    record = okpverify.prove("mix", range=(1, 100), items=12, seconds=0.5)
    assert (record["verdict"], record["proved_items"] < 12) == ("unknown", True)
    assert "0.5 s" in record["reason"]


def test_an_excess_at_the_edge_of_the_tolerance_is_no_refutation(prove):
    done = prove(GREEDY, "4/1.000000002")
    assert (done.json["verdict"], done.json["witness"]) == ("unknown", None)


def test_an_exponential_that_overflows_a_float_is_a_crash(prove):
    assert prove(f"math.exp(200 * value)\n{GREEDY}", "4").json["violation"] == "crash"


def test_a_list_function_that_looks_ahead_is_refuted():
    def only_the_last(values, weights):
        return [0] * (len(values) - 1) + [min(1, weights[-1])]

    assert okpverify.prove(only_the_last, bound=1e6, range=(1, 2))["violation"] == "not-online"


@pytest.mark.parametrize(
    ("algorithm", "options", "verdict"),
    [
        ("pp-a", {}, "bounded"),
        ("pp-a", {"bound": "1 + min(1, omega)/2"}, "refuted"),
        ("pp-b", {"prediction": 1, "untrusted": True, "bound": 100}, "refuted"),
        ("zcl", {"range": (1, 10), "integral": True, "bound": 50}, "refuted"),
        ("ipa", {"items": 1}, "bounded"),
    ],
)
def test_built_in_algorithms(algorithm, options, verdict):
    assert okpverify.prove(algorithm, **options)["verdict"] == verdict


@pytest.mark.parametrize(
    ("flags", "word"),
    [
        (("pp-b", "--items", 0), "items"),
        (("pp-b", "--bound", "U"), "'U'"),
        (("zcl",), "--range"),
        (("nope",), "nope"),
    ],
)
def test_bad_usage(cli, flags, word):
    assert cli("prove", *flags).refused(word)


class Timed:
    def __del__(self):
        time.monotonic()


def test_a_finalizer_that_reads_the_clock_is_not_the_codes():
    def takes_nothing(values, weights):
        return [len([[] for _ in range(3000)]) * 0 * weight for weight in weights]

    with Chance(takes_nothing) as chance:
        garbage = Timed()
        garbage.cycle, garbage = garbage, None
        takes_nothing([1] * 50, [1] * 50)
    assert chance.reason() is None
