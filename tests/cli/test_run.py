import json
import subprocess
import sys
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest

import okpverify
from okpverify.algorithms.catalogue import BUILTINS
from okpverify.algorithms.compiled import can_compile
from okpverify.evidence.witness import builtin_witness
from okpverify.model import integral
from okpverify.model.items import make_items
from okpverify.problems.setting import Setting
from okpverify.runs import plays, verdict

FIGURES = ("profit", "optimum", "ratio", "used", "critical_value", "critical_weight")
OWN = """
import random

class Greedy:
    def __init__(self): self.room = 1
    def offer(self, value, weight):
        print("offered")
        amount = min(weight, self.room)
        self.room -= amount
        return amount

class Glutton:
    def offer(self, value, weight): return True

class Doubler:
    def offer(self, value, weight): return 2 * weight

class Fragile:
    def offer(self, value, weight): return 0 / (value - 100)

class Half:
    def __init__(self, prediction, L, U): self.prediction, self.counted = prediction, 0
    def offer(self, value, weight):
        if value == self.prediction:
            weight = min(weight, 1 - self.counted)
            self.counted += weight
        return weight / 2 * (value >= self.prediction)

class Coin:
    def __init__(self, rng): self.rng = rng
    def offer(self, value, weight): return weight * self.rng.random() / 100

class PrivateCoin(Coin):
    def __init__(self): self.rng = random.SystemRandom()

def oracle(values, weights):
    return [min(1, weight) * (value == max(values)) for value, weight in zip(values, weights)]
"""


def saved(content, name="items.csv"):
    Path(name).write_text(content)
    return name


@pytest.fixture
def own(cli):
    saved(OWN, "own.py")
    return lambda name, *flags: cli("run", f"own.py:{name}", saved("1,1\n100,0.9\n"), "--json", *flags)


@pytest.mark.parametrize(("algorithm", "ratio"), [("zcl", 1.362567), ("pp-b", 2), ("pp-a", 1.00099962)])
def test_reference_values_on_bitcoin_prices(cli, data, algorithm, ratio):
    prices = data / "bitcoin" / "con_numbers_1.txt"
    run = cli("run", algorithm, prices, "--weight", "0.001", "--range", 700, 20000, "--json").json
    assert (run["optimum"], run["critical_value"], run["critical_weight"]) == (18891.364, 18149, 0.001)
    assert run["ratio"] == pytest.approx(ratio, abs=5e-7 if algorithm == "zcl" else 5e-9)


def test_reference_values_on_jobs(cli, data):
    run = cli("run", "pp-a", data / "jobs" / "jobvalue1.csv", "--totals", "--json").json
    found = run["optimum"], run["critical_value"], run["critical_weight"]
    assert found == pytest.approx((172675.270886, 143043.473884, 0.01), abs=5e-7)


def test_it_says_what_it_assumed(cli):
    done = cli("run", "mix", saved("1,1\n100,0.9\n"), "--steps")
    assert done.code == 0
    expected = (
        "exact arithmetic",
        "least and greatest value, [1, 100]",
        "using 1, the true critical",
        "taken",
    )
    assert all(words in done.out for words in expected)


def test_figures_are_in_the_units_of_the_file(cli):
    run = cli("run", "pp-a", saved("3 50\n60 10\n100 20\n120 30\n"), "--json", "--steps").json
    assert [run[key] for key in ("optimum", "critical_value", "critical_weight", "bound")] == [
        240,
        4,
        30,
        1.6,
    ]
    assert (run["amounts"], run["used"], run["profit"]) == ([10, 20, 7.5], 37.5, 190)
    whole = cli("run", "zcl", "items.csv", "--integral", "--json").json
    assert (whole["optimum"], whole["setting"]["max_weight"]) == (220, "0.6")
    assert cli("run", "zcl", "items.csv", "--max-weight", 25).refused(
        "line 4", "30 exceeds the max weight 25"
    )


@pytest.mark.parametrize("algorithm", [name for name in BUILTINS if name != "advised"])
@pytest.mark.parametrize("content", ["value,weight\n", "0,0.001\n", "5,0\n", "5,0.001\n0,0.001\n"])
def test_degenerate_instances(cli, algorithm, content):
    done = cli("run", algorithm, saved(content), "--json")
    assert (done.code, done.json["optimum"]) == (0, 0.005 if "5,0.001" in content else 0)
    assert done.json["optimum"] or done.json["ratio"] == 1
    assert cli("run", algorithm, "items.csv", "--steps").code == 0


def test_a_bound_that_fails_is_a_violation(cli):
    done = cli("run", "pp-b", saved("1,1\n"), "--bound", "2 - 1e-30", "--json")
    assert (done.code, done.json["violation"]) == (1, "ratio")
    assert cli("run", "pp-b", "items.csv", "--bound", "2*U/L").code == 0


def test_a_wrong_prediction_voids_the_guarantee_but_not_the_robustness(cli):
    wrong = (saved("1,1\n"), "--prediction", 5, "--range", 1, 10)
    done = cli("run", "pp-a", *wrong)
    assert done.code == 0
    assert "prediction was wrong: the critical value is 1. So the guarantee does not apply" in done.out
    assert cli("run", "pp-a", *wrong, "--untrusted", "--bound", 100, "--json").json["violation"] == "ratio"
    mixed = cli("run", "mix", *wrong, "--json").json
    assert mixed["bound_applies"] and mixed["ratio"] == pytest.approx(mixed["bound"])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["zcl", "absent.csv"], ["absent.csv: no such file"]),
        (["zcl", "."], ["directory"]),
        (["zcl", "items.csv", "--range", 1, "99.99999999999999999999"], ["items.csv, line 3", "outside"]),
        (["zcl", "items.csv", "--range", 9, 1], ["exceeds"]),
        (["zlc", "items.csv"], ["did you mean zcl"]),
        (["zcl", "items.csv", "--capacity", 0], ["--capacity 0 must be positive"]),
        (["zcl", "items.csv", "--bound", "1 + x"], ["'x'"]),
        (["zcl", "items.csv", "--param", "trust=1"], ["trust"]),
        (["zcl", "items.csv", "--decimal", "dash"], ["decimal mark"]),
        (["zcl", "items.csv", "--out", "items.csv"], ["not a folder"]),
        (["fr2int", "items.csv"], ["weights below"]),
    ],
)
def test_bad_input_is_one_line(cli, arguments, words):
    saved("value,weight\n1,1\n100,0.9\n")
    assert cli("run", *arguments).refused(*words)


def test_a_witness_brings_its_setting_and_flags_override_it(cli):
    setting = Setting.of(range=(1, 100), prediction=1, params={"trust": "0.9"})
    witness = builtin_witness("mix", setting, "1.01", make_items([(1, 1), (100, "0.9")]))
    file = saved(json.dumps({"witness": witness}), "found.json")
    done = cli("run", "mix", file, "--json")
    assert (done.code, done.json["setting"]) == (1, witness["setting"])
    assert [done.json[key] for key in FIGURES] == pytest.approx([witness[key] for key in FIGURES])
    changed = cli("run", "mix", file, "--param", "trust=0.1", "--range", 1, 200, "--json")
    assert (changed.code, changed.json["setting"]["params"]["trust"]) == (0, "0.1")
    other = cli("run", "ipa", file, "--interval", 1, 2, "--json").json
    assert other["setting"] == {"range": ["1", "100"], "interval": ["1", "2"], "params": {"inner": "zcl"}}
    assert cli("run", "zcl", saved('{"items": [], "setting": {"colour": 1}}')).refused("setting")


@pytest.mark.parametrize(
    ("name", "violation", "words"),
    [
        ("Greedy", "ratio", "exceeds the bound"),
        ("Glutton", "capacity", "items.csv, line 2"),
        ("Doubler", "decision", "items.csv, line 1"),
        ("Fragile", "crash", "ZeroDivisionError"),
        ("oracle", "not-online", "looks ahead"),
        ("Half", None, "within the bound"),
    ],
)
def test_your_own_algorithm(own, name, violation, words):
    done = own(name, "--bound", 2)
    assert (done.code, done.json["violation"]) == (int(bool(violation)), violation)
    assert words in done.json["message"]


@pytest.mark.parametrize("name", ["Coin", "PrivateCoin"])
def test_one_run_of_a_random_algorithm_refutes_no_ratio(own, name):
    done = own(name, "--bound", 2)
    assert (done.code, done.json["violation"]) == (3, None)


def test_the_seed_decides_the_coins(own):
    assert own("Coin", "--seed", 1).json == own("Coin", "--seed", 1).json != own("Coin", "--seed", 2).json


def test_sentinel_takes_frequencies_from_a_file_or_the_items(cli):
    saved("1,0.6\n2,0.6\n")
    assert cli("run", "sentinel", "items.csv", "--param", "error=0", "--json").json["ratio"] == 1
    table = saved("value,lower,upper\n1,0,0.5\n2,0,1\n", "frequencies.csv")
    assert (
        "prediction was wrong" in cli("run", "sentinel", "items.csv", "--param", f"frequencies={table}").out
    )


def test_an_integral_optimum_out_of_reach_is_bracketed(cli, monkeypatch):
    best_packing = integral._best_packing
    monkeypatch.setattr(integral, "_best_packing", lambda stock, room, _: best_packing(stock, room, 0))
    rng = Random(0)
    file = saved("".join(f"1,{rng.uniform(0.1, 0.2)}\n" for _ in range(30)))
    run = cli("run", "zcl", file, "--integral", "--json").json
    assert run["optimum"] < run["optimum_at_most"] <= 1
    between = (run["optimum"] + run["optimum_at_most"]) / 2 / run["profit"]
    assert cli("run", "zcl", file, "--integral", "--bound", between).code == 3


@pytest.mark.parametrize("algorithm", ["pp-a", "pursuit", "fr2int", "sentinel"])
def test_long_files_give_the_figures_of_exact_arithmetic(monkeypatch, algorithm):
    rng = Random(3)
    weights = [Fraction(rng.randint(1, 9), 1000) for _ in range(600)]
    items = [(Fraction(rng.randint(10, 60), 10) * weight, weight) for weight in weights]
    exact = okpverify.run(algorithm, items, totals=True, capacity="1.1")
    for module in (verdict, plays):
        monkeypatch.setattr(module, "MAX_EXACT_ITEMS", 10)
    compiled = okpverify.run(algorithm, items, totals=True, capacity="1.1")
    assert (exact["arithmetic"], compiled["arithmetic"]) == (
        "exact",
        "compiled" if can_compile() else "float",
    )
    assert [compiled[key] for key in FIGURES] == pytest.approx([exact[key] for key in FIGURES], rel=1e-10)
    assert (compiled["setting"], compiled["violation"]) == (exact["setting"], None)


def test_sums_that_grow_long_give_way_to_enclosures():
    rng = Random(0)
    items = [(1 + step + rng.random(), rng.random() / 100) for step in range(600)]
    run = okpverify.run("pursuit", items, steps=True)
    told = Setting.of(**run["setting"])
    floats = okpverify.Pursuit(*map(float, told.range), prediction=float(told.prediction), robustness="inf")
    assert run["arithmetic"] == "exact"
    assert run["amounts"] == pytest.approx([floats.offer(*item) for item in items], abs=1e-12)


def test_from_python():
    def halves(values, weights):
        return [weight / 2 for weight in weights]

    assert okpverify.run(halves, [(1, 1), (3, 0.5)], bound=2)["profit"] == 1.25
    assert okpverify.run(okpverify.PPb, [4, 2], weight=0.5)["ratio"] == 2
    with pytest.raises(okpverify.InputError, match="item 2: value 9 is outside"):
        okpverify.run("zcl", [(1, 1), (9, 1)], range=(1, 2))


def test_files_are_written_only_on_request(cli):
    cli("run", "pp-b", saved("1,1\n"))
    assert [path.name for path in Path().iterdir()] == ["items.csv"]
    done = cli("run", "pp-b", "items.csv", "--steps", "--out", "kept")
    assert done.code == 0 and json.loads(Path("kept/run.json").read_text())["ratio"] == 2
    assert Path("kept/steps.csv").read_text() == "item,value,weight,taken,filled,profit\n1,1,1,0.5,0.5,0.5\n"


@pytest.mark.skipif(not Path("/dev/stdin").exists(), reason="needs /dev/stdin")
def test_a_small_job_from_a_pipe_loads_no_heavy_library():
    script = (
        "import sys; from okpverify.cli.main import invoke; invoke(['run', 'zcl', '/dev/stdin']);"
        "print('loaded:', sys.modules.keys() & {'numba', 'cvxpy', 'sympy', 'z3', 'openpyxl'})"
    )
    done = subprocess.run([sys.executable, "-c", script], input="1,1\n2,1\n", capture_output=True, text=True)
    assert "2 items" in done.stdout and "loaded: set()" in done.stdout


def test_code_that_is_promised_a_range_is_never_offered_a_zero(own, cli):
    assert cli("run", "own.py:Half", saved("1,1\n0,1\n")).refused("line 2", "outside every range")


@pytest.mark.parametrize("name", ["Greedy", "Glutton", "Doubler", "Fragile", "oracle"])
def test_a_witness_from_search_shows_the_same_violation(own, cli, name):
    flags = ("--range", 1, 100, "--bound", 10, "--budget", 1000, "--jobs", 1, "--json")
    found = cli("search", f"own.py:{name}", *flags)
    played = cli("run", f"own.py:{name}", saved(found.out, "found.json"), "--json")
    assert (played.code, played.json["violation"]) == (1, found.json["witness"]["violation"])
    assert (
        cli("run", f"own.py:{name}", "reports/latest/results.json", "--json").json["profit"]
        == played.json["profit"]
    )
