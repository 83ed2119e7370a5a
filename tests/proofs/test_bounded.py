import math
import random
import textwrap
from dataclasses import dataclass

import pytest

import okpverify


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
    monkeypatch.setattr("okpverify.proofs.bounded.branching.MAX_BRANCHES", 12)
    done = prove(f"{line}\n{GREEDY}", "4")
    assert (done.code, done.json["verdict"]) == (3, "unknown")
    assert "mine.py, line 5" in done.json["reason"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("if type(value) is float: return 0", "type"),
        ("import random\nif random.random() < 1e-6: return 0", "randomness"),
        ("Mine.calls = getattr(Mine, 'calls', 0) + 1", "keeps state"),
    ],
)
def test_code_that_could_act_otherwise_for_real_is_unknown(prove, line, cause):
    assert cause in prove(f"{line}\n{GREEDY}", "4").json["reason"]


@pytest.mark.parametrize(
    ("header", "line", "cause"),
    [
        ("from random import uniform as draw", "if draw(0, 1) < 1e-6: return 0", "randomness"),
        ("from itertools import count\nCALLS = count()", "if next(CALLS) == 10**6: return 0", "iterator"),
    ],
)
def test_chance_and_state_under_other_names_are_unknown(prove, header, line, cause):
    assert cause in prove(f"{line}\n{GREEDY}", "4", header=header).json["reason"]


def test_dataclasses_are_analysed_and_chance_in_a_property_is_seen():
    @dataclass
    class Greedy:
        room: float = 1.0

        def offer(self, weight, value):
            amount = min(weight, self.room)
            self.room -= amount
            return amount

    class Fickle(Greedy):
        @property
        def mood(self):
            return random.random()

    assert okpverify.prove(Greedy, bound=4, range=(1, 4))["verdict"] == "bounded"
    assert "randomness" in okpverify.prove(Fickle, bound=4, range=(1, 4))["reason"]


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
