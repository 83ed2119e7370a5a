import json
import random
import shlex
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import okpverify
from okpverify.adversaries.search.driver import Driver
from okpverify.evidence.results import load_results

ALPHA = "1 + ln(U/L)"


@pytest.fixture
def faulty(root):
    return lambda name: f"{root / 'examples' / 'faulty.py'}:{name}"


class Greedy:
    def __init__(self):
        self.room = 1.0

    def offer(self, value, weight):
        amount = min(weight, self.room)
        self.room -= amount
        return amount


def test_the_output_shows_both_witnesses_and_commands_that_reproduce_them(cli, faulty):
    flags = ["--range", 1, 1000, "--bound", ALPHA, "--budget", 1000, "--jobs", 1]
    done = cli("search", faulty("SlightlyEager"), *flags, "--verbose")
    assert done.code == 1 and "Worst instance" in done.out and "Smallest witness" in done.out
    (saved,) = load_results(Path("reports/latest"))["searches"]
    commands = [
        shlex.split(line.partition(": okpverify")[2]) for line in done.out.splitlines() if ": okp" in line
    ]
    worst, smallest, again = (cli(*words, "--json") for words in commands)
    assert (worst.code, smallest.code) == (1, 1)
    assert worst.json["ratio"] == pytest.approx(saved["ratio"])
    assert smallest.json["ratio"] == pytest.approx(saved["smallest"]["ratio"])
    assert again.json == saved


def test_the_result_depends_on_the_seed_but_not_on_the_workers(cli, faulty):
    flags = [faulty("BlindTrust"), "--range", 1, 100, "--bound", "1.5 + omega/3", "--budget", 600, "--json"]
    alone, shared, reseeded = (
        cli("search", *flags, "--method", "hypothesis", *more).json
        for more in (["--jobs", 1], ["--jobs", 2], ["--jobs", 1, "--seed", 1])
    )
    assert alone == shared and alone["witness"] != reseeded["witness"]


def test_a_class_from_python_gives_the_same_result_in_worker_processes():
    alone, shared = (
        okpverify.search(Greedy, range=(1, 9), bound=5, budget=800, jobs=jobs) for jobs in (1, 2)
    )
    assert alone == shared and alone["ratio"] == 9


def test_a_users_file_reaches_dask_workers(cli, faulty):
    distributed = pytest.importorskip("distributed")
    flags = [
        "search",
        faulty("ThresholdWithoutL"),
        "--range",
        10,
        100,
        "--bound",
        4,
        "--budget",
        600,
        "--json",
    ]
    with distributed.LocalCluster(
        2, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        remote = cli(*flags, "--scheduler", cluster.scheduler_address)
    assert remote.code == 1 and remote.json == cli(*flags, "--jobs", 1).json


def test_a_small_search_loads_neither_numba_nor_cvxpy(tmp_path):
    code = (
        "import sys, okpverify; okpverify.search('zcl', range=(1, 9), budget=500);"
        "print({'numba', 'cvxpy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True) == "set()\n"


@pytest.mark.parametrize("calls", [2, 5000])
def test_ctrl_c_keeps_the_best_result_so_far(cli, calls):
    Path("m.py").write_text(
        "import sys\n"
        "class A:\n"
        "    def offer(self, value, weight):\n"
        "        if next(sys.countdown, None) == 1: raise KeyboardInterrupt\n"
        "        return weight / 2**20\n"
    )
    with pytest.MonkeyPatch.context() as patch:
        # Only the calls of the search count, and not those that tell how to read the code.
        patch.setattr(sys, "countdown", iter(()), raising=False)
        run = Driver.run

        def counted(*arguments):
            sys.countdown = iter(range(calls, 0, -1))
            run(*arguments)

        patch.setattr(Driver, "run", counted)
        done = cli("search", "m.py:A", "--range", 1, 2, "--jobs", 1, "--json")
    assert (done.code, done.json["stopped"], done.json["ratio"]) == (130, "interrupt", 2**20)
    assert load_results(Path("reports/latest"))["searches"] == [done.json]


def test_the_time_cap_ends_a_search_and_says_so(cli):
    done = cli("search", "pp-b", "--budget", 10**9, "--seconds", 0.2, "--jobs", 1)
    assert done.code == 0 and "time cap" in done.out


def test_with_no_bound_it_reports_the_worst_ratio_over_a_wide_span():
    record = okpverify.search(Greedy, budget=300)
    assert (record["verdict"], record["bound"]) == ("tested", None) and record["ratio"] > 1e9


def test_an_error_within_the_tolerance_is_no_violation():
    def verdict(error):
        bound = Fraction(9) / (1 + Fraction(error))
        return okpverify.search(Greedy, range=(1, 9), bound=bound, budget=300)["verdict"]

    assert (verdict("5e-10"), verdict("5e-9")) == ("tested", "refuted")


def test_a_built_in_algorithm_gets_no_tolerance():
    assert okpverify.search("pp-b", bound="2 - 1e-30", budget=100)["violation"] == "ratio"


def test_a_trusted_search_tells_the_truth_and_an_untrusted_one_need_not():
    trusted, untrusted = (
        okpverify.search("pp-b", bound=2, untrusted=lies, budget=300) for lies in (False, True)
    )
    assert Fraction(trusted["witness"]["setting"]["prediction"]) == trusted["witness"]["critical_value"]
    assert untrusted["ratio"] == "inf" and not untrusted["witness"]["prediction_correct"]


def test_a_randomized_algorithm_is_judged_on_its_mean_and_the_shared_generator_is_left_alone():
    class Coin(Greedy):
        def __init__(self):
            self.room = float(random.random() < 0.5)

    state = random.getstate()
    sound, unsound = (okpverify.search(Coin, range=(1, 1), bound=bound, budget=300) for bound in (2, 1.8))
    low, high = sound["witness"]["mean"]["ratio_interval"]
    assert low < 2 < high and (sound["violation"], unsound["violation"]) == (None, "ratio")
    assert random.getstate() == state


def test_a_leak_in_a_class_from_python():
    class Leaky:
        room = 1.0

        def offer(self, value, weight):
            amount = min(weight, Leaky.room)
            Leaky.room -= amount
            return amount

    record = okpverify.search(Leaky, range=(1, 2), bound=2)
    assert record["violation"] == "not-online" and "leaks" in record["witness"]["fault"]["message"]


def test_assert_competitive_shows_the_shrunk_instance():
    assert okpverify.assert_competitive(Greedy, "U/L", range=(1, 9), budget=300)["ratio"] == 9
    with pytest.raises(
        AssertionError, match=r"(?s)breaks the bound 8.*2 items\nitem +value.*\n1 +1 +1 .*\n2 +9 +1 "
    ):
        okpverify.assert_competitive(Greedy, 8, range=(1, 9), budget=300)
    for unbounded in ({"algorithm": Greedy}, {"algorithm": "pp-b", "untrusted": True, "budget": 50}):
        with pytest.raises(okpverify.InputError, match="bound"):
            okpverify.assert_competitive(**unbounded)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("zlc", "did you mean zcl"),
        ("zcl", "--range"),
        ("missing.py:A", "no such file"),
        ("sentinel", "frequency"),
        ("pp-b --method best", "unknown method"),
        ("pp-b --bound alpha", "alpha"),
        ("pp-b --seconds 0", "positive"),
        ("pp-b --expects-totals", "your own code"),
        ("pp-b --max-weight 1e-9", "at least 5e-05"),
        ("pp-b --range 1 1e200", "1e+100"),
    ],
)
def test_bad_input_is_one_line(cli, arguments, words):
    assert cli("search", *arguments.split()).refused(words)


def test_a_damaged_results_file_is_left_alone(cli):
    Path("results.json").write_text(json.dumps([1]))
    assert cli("search", "pp-b", "--out", ".").refused("results.json")
    assert Path("results.json").read_text() == "[1]"


@pytest.mark.parametrize(
    ("command", "more"), [("certify", []), ("search", ["--budget", 100]), ("prove", ["--items", 1])]
)
def test_an_answer_takes_a_few_lines_and_ends_with_the_next_step(cli, root, command, more):
    asked = [f"{root}/examples/sound.py:Threshold", "--range", 1, 4, "--bound", ALPHA, *more]
    lines = cli(command, *asked).out.splitlines()
    assert len(lines) <= 5 and lines[-1].startswith("Next, ")
    assert any(line.startswith("Read as") for line in lines)
    assert "Repeat this" in cli(command, *asked, "--verbose").out
