import pickle
import random
import shutil
import sys
import threading
from fractions import Fraction
from functools import partial

import numpy as np
import pytest

from okpverify.model.errors import InputError
from okpverify.problems.setting import Setting
from okpverify.usercode import Session, guard, load_algorithm, play_user
from okpverify.usercode.loader import source
from okpverify.usercode.rng import Rng, placed_seed

SETTING = Setting.of((1, 10), prediction=2)
ITEMS = [(1, 0.5), (4, 0.25)]


def amounts(given, setting=SETTING, **options):
    played = play_user(load_algorithm(given, **options), setting, ITEMS)
    assert played.fault is None
    return played.amounts


def test_a_file_imports_its_own_proofs_and_adversaries_and_prints_to_stderr(write, capsys):
    write("work/proofs.py", "SHARE = 0.5")
    write("work/adversaries/__init__.py", "from .deep import SCALE")
    write("work/adversaries/deep.py", "SCALE = 0.5")
    write(
        "work/random.py",
        """
        from __future__ import annotations
        from dataclasses import dataclass
        import proofs
        print("loading")

        @dataclass
        class Mine:
            L: float

            def offer(self, value, weight):
                from adversaries import SCALE
                print("offered")
                return weight * proofs.SHARE * SCALE * self.L

        if __name__ == "__main__":
            raise SystemExit
        """,
    )
    try:
        assert amounts("work/random.py:Mine") == [0.125, 0.0625]
    finally:
        for name in ("proofs", "adversaries", "adversaries.deep"):
            sys.modules.pop(name, None)
    assert capsys.readouterr() == ("", "offered\noffered\n")
    assert hasattr(sys.modules["random"], "Random")


def test_two_folders_keep_their_own_helpers(write):
    for folder, share in (("a", 1), ("b", 0.5)):
        write(f"{folder}/helper.py", f"SHARE = {share}")
        write(f"{folder}/m.py", "import helper\ndef f(values, weights): return [helper.SHARE / 4] * 2")
    assert (amounts("a/m.py:f"), amounts("b/m.py:f")) == ([0.25] * 2, [0.125] * 2)


def test_a_module_name_and_a_relative_import(write):
    write("pack/__init__.py", "")
    write("pack/base.py", "def whole(values, weights): return [True, False]")
    write("pack/mine.py", "from .base import whole")
    assert amounts("pack.mine:whole") == amounts("pack/mine.py:whole") == [0.5, 0]


def test_code_travels_with_its_helpers_to_where_the_files_are_missing(write):
    write("gone/late.py", "SHARE = 0.5")
    write(
        "gone/m.py", "def f(values, weights):\n    import late\n    return [w * late.SHARE for w in weights]"
    )
    sent = pickle.dumps(load_algorithm("gone/m.py:f"))
    shutil.rmtree("gone")
    assert play_user(pickle.loads(sent), SETTING, ITEMS).amounts == [0.25, 0.125]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x = 1\ndef f(:", "m.py, line 2: SyntaxError"),
        ("\n\nfrom no_such_module import f", "m.py, line 3: ModuleNotFoundError"),
        ("import sys\nf = sys.exit(4)", "m.py, line 2: SystemExit: 4"),
        ("def g(values, weights): ...", "unknown class or function 'f'"),
        ("f = 3", "not a class or a function"),
        ("\ndef f(values, weights, zeta): ...", "m.py, line 2: .* unknown argument 'zeta'"),
        ("def f(values, weights, max_weight): return weights", "give --max-weight"),
        ("class f: ...", "a method offer"),
        ("class f:\n def offer(self, item): ...", "line 2: .* it returned None"),
    ],
)
def test_bad_code_is_refused_with_its_line(write, text, words):
    write("m.py", text)
    with pytest.raises(InputError, match=words):
        amounts("m.py:f")


def test_arguments_go_by_name():
    seen = {}

    class Base:
        def __init__(self, U, bins, lower):
            seen.update(U=U, bins=bins, lower=lower)

    class Child(Base):
        def __init__(self, capacity, /, *, eager, share, spare=7, **rest):
            seen.update(capacity=capacity, eager=eager, share=share, spare=spare)
            super().__init__(**rest)

        def offer(self, value, weight):
            return 0

    amounts(Child, Setting.of((1, 10), 2, params={"bins": "8", "eager": "true", "share": "1/4"}))
    assert seen == {"U": 10, "bins": 8, "lower": 2, "capacity": 1, "eager": True, "share": 0.25, "spare": 7}
    assert (type(seen["U"]), type(seen["bins"])) == (float, int)


def test_another_number_type_can_be_bound():
    def exactly(profits, sizes, L, capacity=8):
        return [size * L for size in sizes]

    caller = load_algorithm(exactly).bind(Setting.of(("1/3", 1)), Fraction)
    assert caller.amounts([Fraction(1, 2)], [Fraction(1, 7)]) == [Fraction(1, 21)]


def test_totals_partials_and_numpy_booleans():
    def above(values, weights, floor):
        return np.array(values) >= floor

    assert amounts(partial(above, floor=1)) == [0.5, 0.25]
    assert amounts(partial(above, floor=1), expects_totals=True) == [0, 0.25]


@pytest.mark.parametrize(
    "offer",
    [
        lambda self, weight, value: weight / value,
        lambda self, w, v: w / v,
        lambda self, *, weight, value: weight / value,
        lambda self, price, size, spare=0: size / price,
        staticmethod(lambda size, price: size / price),
    ],
)
def test_offer_gets_the_value_and_the_weight_as_it_names_them(offer):
    assert amounts(type("Player", (), {"offer": offer})) == [0.5, 0.0625]


def test_a_test_of_one_item_that_keeps_no_account_is_not_an_algorithm():
    with pytest.raises(InputError, match="has probably been misread"):
        amounts(lambda value, weight: value >= 1)


def test_a_placed_seed_fixes_the_first_draw_and_no_other():
    source = random.Random(0)
    rngs = [Rng(placed_seed(0.75, source)) for _ in range(400)]
    assert [rng.uniform(0, 4) for rng in rngs] == pytest.approx([3] * 400, abs=1e-5)
    assert sum(rng.random() for rng in rngs) == pytest.approx(200, abs=25)
    seeds = [placed_seed((k + 0.5) / 6, source) for k in range(6)]
    assert [Rng(seed).choice("abc") for seed in seeds] == list("aabbcc")
    assert [Rng(seed).integers(1, 7) for seed in seeds] == [1, 2, 3, 4, 5, 6]


def test_rng_is_seeded_and_speaks_both_dialects():
    def drawn(values, weights, rng):
        return [rng.uniform(0, 1) / rng.randint(4, 9), rng.random(3)[0] / rng.integers(4, 9)]

    runs = [play_user(load_algorithm(drawn), SETTING, ITEMS, seed) for seed in (1, 1, 2)]
    assert runs[0] == runs[1] != runs[2] and runs[0].fault is None


@pytest.mark.parametrize("answers", [[0, None], [0, float("nan")], [0, "1"], [0], [0, 0, 0]])
def test_what_is_not_an_amount_is_a_decision_fault(answers):
    algorithm = load_algorithm(lambda values, weights: answers)
    assert play_user(algorithm, SETTING, ITEMS).fault.kind == "decision"


def test_a_crash_names_the_item_and_the_users_line_not_the_librarys(write):
    write("m.py", "import statistics\nclass A:\n def offer(s, v, w):\n  return v < 2 or statistics.mean([])")
    played = play_user(load_algorithm("m.py:A"), SETTING, ITEMS)
    assert played.amounts == [0.5] and played.fault[:2] == ("crash", 2)
    assert played.fault.message.startswith("m.py, line 4: StatisticsError")


def test_a_fork_is_independent():
    class Counting:
        def __init__(self):
            self.seen = []

        def offer(self, value, weight):
            self.seen.append(value)
            return len(self.seen)

    algorithm = load_algorithm(Counting)
    session = Session(algorithm, algorithm.bind(SETTING))
    session.offer([1.0], [1.0])
    assert [run.offer([1.0], [1.0]).amounts for run in (session.fork(), session, session)] == [[2], [2], [3]]


HANGS = (
    "class A:\n def offer(s, v, w):\n  while v > 1:\n   try: v += 0\n   except Exception: pass\n  return 0"
)


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(guard, "CALL_SECONDS", 0.1)
    monkeypatch.setattr(source, "IMPORT_SECONDS", 0.1)


def test_a_hang_names_the_line_and_the_item(write, impatient):
    write("m.py", HANGS)
    with pytest.raises(InputError, match=r"m.py, line [345]: still running .* on item 2 \(4, 0.25\)"):
        amounts("m.py:A")


def test_a_hang_is_ended_off_the_main_thread_too(write, impatient):
    write("m.py", HANGS)
    caught = []

    def play():
        with pytest.raises(InputError) as error:
            amounts("m.py:A")
        caught.append(str(error.value))

    thread = threading.Thread(target=play, daemon=True)
    thread.start()
    thread.join(30)
    assert "still running" in caught[0]


def test_a_hang_on_import(write, impatient):
    write("m.py", "import time\nA = time.sleep(60)")
    with pytest.raises(InputError, match=r"m.py, line 2: .* imported"):
        load_algorithm("m.py:A")
