"""The loaded algorithm is the one that `import` gives, or it carries a doubt that names a line."""

import importlib
import math
import pickle
import random
import re
import sys
import warnings
from pathlib import Path

import pytest

import okpverify
from okpverify.usercode import load_algorithm
from okpverify.usercode.chance import generators_restored
from okpverify.usercode.loader import rehearsal
from okpverify.usercode.modules import put_modules_aside

HELPER = """
LIMITS = {"top": 1.0}
gain = 1.0
def tune(by):
    global gain
    gain *= by
def level(): return gain * LIMITS["top"]
"""
HEAD = """
import collections, copy, dataclasses, functools, math, operator, random, sys, types
import numpy as np
import helper
from helper import level
SCALE = 1.0
ROWS = [{"q": 1.0}, {"q": 2.0}]
FLAT = [1.0, 2.0]
GRID = np.ones((2, 2))
PAIR = ([1.0], 2.0)
SPACE = types.SimpleNamespace(k=1.0, inner=[1.0])
COUNTS = collections.defaultdict(float)
TICKETS = iter(range(1, 999))
@dataclasses.dataclass(slots=True)
class Options:
    rate: float = 1.0
    def grow(self, by): self.rate *= by
OPTIONS = Options()
def counter():
    total = 1.0
    def add(by):
        nonlocal total
        total += by
    return add, lambda: total
add, total = counter()
@functools.cache
def settings(): return {"s": 1.0}
def memo(by=0, seen=[]):
    if by: seen.append(by)
    return 1 + sum(seen)
def factor(): return 1.0
factor.extra = 0.0
class Base:
    margin, kinds = 1.0, []
    def __init_subclass__(cls): Base.kinds.append(cls)
class Rule(Base):
    share, history = 1.0, [1.0]
    @classmethod
    def widen(cls, by): cls.share *= by
    def offer(self, value, weight):
        return (READ)
def scaled(table, by): table[0] *= by
def rows(): return ROWS
def rescale(by):
    global SCALE
    SCALE *= by
"""
# What the rule may read, and lines that change it. K stands for a number.
CHANGES = {
    "SCALE": """SCALE = K | SCALE *= K | rescale(K) | globals()['SCALE'] = K | exec('SCALE = K')
        | (SCALE := K) | for SCALE in [K]: pass | [SCALE := x for x in [K]] | del SCALE; SCALE = K
        | setattr(sys.modules[__name__], 'SCALE', K) | list(map(rescale, [K])) | go = rescale; go(K)
        | functools.partial(rescale, K)() | {'a': rescale}['a'](K) | vars().update(SCALE=K)
        | from other import * | from other import SCALE""",
    "sum(row['q'] for row in ROWS)": """for row in ROWS: row['q'] *= K | one = ROWS[0]; one['q'] = K
        | rows()[1].update(q=K) | [r.update(q=K) for r in ROWS] | a, b = ROWS; b['q'] = K
        | for i, r in enumerate(ROWS): r['q'] += K | twin = list(ROWS); twin[0]['q'] = K
        | max(ROWS, key=lambda r: r['q'])['q'] = K | box = []; box.append(ROWS); box[0][0]['q'] = K
        | sorted(ROWS, key=lambda r: r.update(q=K) or 0) | twin = copy.copy(ROWS); twin[0]['q'] = K
        | box = dict(a=ROWS); box['a'].append({'q': K}) | (ROWS + [])[0]['q'] = K | ROWS[:1][0]['q'] = K
        | for r, k in zip(ROWS, [K]): r['q'] = k | next(iter(ROWS))['q'] = K
        | a, *b = [0, ROWS]; b[0][0]['q'] = K""",
    "FLAT[0] + len(FLAT)": """scaled(FLAT, K) | scaled(by=K, table=FLAT) | same = FLAT; same += [K]
        | put = FLAT.append; put(K) | operator.setitem(FLAT, 0, K) | list.append(FLAT, K) | FLAT.reverse()
        | (FLAT or [])[0] = K | scaled(*[FLAT, K]) | (lambda t: t.insert(0, K))(FLAT) | FLAT[:] = [K]""",
    "float(GRID.sum())": """GRID[0][1] = K | view = GRID[:, 0]; view *= K | GRID.T[0] = K | GRID.fill(K)
        | np.multiply(GRID, K, out=GRID) | for line in GRID: line += K | np.asarray(GRID)[0] = K
        | np.exp(GRID / 99, GRID) | GRID.ravel()[0] = K""",
    "PAIR[0][0]": "PAIR[0][0] = K | left, _ = PAIR; left.insert(0, K)",
    "SPACE.k * SPACE.inner[0]": """SPACE.k = K | vars(SPACE)['k'] = K | scaled(SPACE.inner, K)
        | getattr(SPACE, 'inner')[0] = K""",
    "len(COUNTS)": "COUNTS[K] | print(COUNTS[K])",
    "next(TICKETS)": "next(TICKETS) | for _ in zip(range(2), TICKETS): pass",
    "OPTIONS.rate": "OPTIONS.grow(K) | mine = OPTIONS; mine.rate = K | Options.grow(OPTIONS, K)",
    "total()": "add(K)",
    "settings()['s']": "settings()['s'] = K | got = settings(); got.update(s=K)",
    "memo()": "memo(K) | memo.__defaults__ = (0, [K])",
    "factor() + factor.extra": """factor.extra = K | for g in [factor]: g.extra = K
        | factor.__code__ = (lambda: K).__code__""",
    "self.share * self.margin * sum(self.history)": """Rule.widen(K) | Rule().widen(K) | Base.margin = K
        | kind = Rule; kind.share = K | setattr(Rule, 'share', K) | Rule().history.append(K)
        | type(Rule()).share = K | for kind in Base.kinds: kind.share = K | Rule.offer = lambda *_: K
        | Rule().__class__.share = K""",
    "len(Base.kinds)": "class Another(Base): pass",
    "level()": """helper.tune(K) | helper.gain = K | helper.LIMITS['top'] = K | import patch
        | from helper import LIMITS as Z; Z['top'] = K | from patch import unused | h = helper; h.gain = K""",
    "helper.gain": "helper.tune(K) | from helper import tune as t; t(K) | import patch",
    "math.tau": "math.tau = K",
}
HARMLESS = [
    "print(len(ROWS), FLAT[0], GRID.shape)",
    "twin = copy.deepcopy(ROWS); twin[0]['q'] = 9",
    "data = [random.random() for _ in range(3)]",
    "rule = Rule(); rule.share = 9",
    "assert Rule().offer(1, 1) is not None",
    "for i in range(2): Rule().offer(i, 1)",
]
AROUND = [
    "{}",
    "{}",
    "if len('a'):\n    {}",
    "try:\n    {}\nexcept KeyError:\n    pass",
    "with memoryview(b''):\n    {}",
    "for turn in range(2):\n    {}",
    "if __name__ == '__main__':\n    {}",
    "if __name__ != '__main__':\n    {}",
    "def step():\n    {}\nstep()",
    "def step():\n    {}\nresult = [step() for _ in range(2)]",
    "def now(g): return g()\n@now\ndef step():\n    {}",
    "class Step:\n    def __init__(self):\n        {}\nStep()",
]


def program(rng):
    reads = rng.sample(sorted(CHANGES), rng.randint(1, 3))
    lines = rng.sample(HARMLESS, 2)
    for read in rng.choices(reads, k=rng.randint(1, 3)):
        line = re.sub(r"\bK\b", str(rng.randint(3, 99)), rng.choice(CHANGES[read].split("|")).strip())
        around = rng.choice(AROUND)
        is_nested = "def " in around and ("import *" in line or "SCALE *" in line or "del " in line)
        if around == "{}" or is_nested:
            lines.append(line if line.startswith(("for", "class")) else line.replace("; ", "\n"))
        else:
            lines.append(around.format(line))
    rng.shuffle(lines)
    return HEAD.replace("READ", ", ".join(reads) + ",") + "\n".join(lines) + "\n"


def imported(folder):
    """What the rule answers after a real import."""
    tau = math.tau
    sys.path.insert(0, str(folder))
    try:
        return importlib.import_module("m").Rule().offer(1, 1)
    finally:
        math.tau = tau
        sys.path.remove(str(folder))
        for name in ("m", "helper", "other", "patch"):
            sys.modules.pop(name, None)


def test_generated_programs_load_as_import_gives_them(write, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(rehearsal, "TRIAL_SECONDS", 60)
    rng, count, doubted = random.Random(0), 100, 0
    for number in range(count):
        write(f"{number}/m.py", text := program(rng))
        write(f"{number}/helper.py", HELPER)
        write(f"{number}/other.py", "SCALE = 2.0\nSCALE += 5")
        write(f"{number}/patch.py", "import helper\nunused = 0\nhelper.tune(7)")
        algorithm = load_algorithm(f"{number}/m.py:Rule")
        answers = [loaded.target().offer(1, 1) for loaded in (algorithm, algorithm.reloaded())]
        put_modules_aside()
        if algorithm.doubt:
            assert ".py, line " in algorithm.doubt
            doubted += 1
        else:
            assert answers == [imported(tmp_path / str(number))] * 2, text[text.index("SCALE *= by") :]
    assert doubted < count / 5


RULE = """
import copy, math, random, time
import numpy as np
{}
class Rule:
    def __init__(self):
        self.used = 0.0
    def offer(self, value, weight):
        amount = max(0.0, min(weight, {} - self.used))
        self.used += amount
        return amount
{}
"""
TIERS = "TIERS = [{'price': 2, 'quota': 1.0}, {'price': 0, 'quota': 0.5}]"
QUOTA = "next(t['quota'] for t in TIERS if value >= t['price'])"


def loaded(write, before, level, after=""):
    write("m.py", RULE.format(before, level, after))
    return load_algorithm("m.py:Rule")


def level_of(algorithm):
    return algorithm.target().offer(9, 9)


@pytest.mark.parametrize(
    "experiment",
    [
        "while True:\n    Rule().offer(random.random(), 1)\n    open('ran', 'w')",
        "import matplotlib.pyplot as plt\nplt.plot([t['price'] for t in TIERS])\nplt.show()",
        "n = int(input())\nprint([Rule().offer(v, 1) for v in range(n)], TIERS)",
        "import argparse\np = argparse.ArgumentParser()\np.add_argument('file')\nargs = p.parse_args()",
        "import pandas as pd\nfor row in pd.read_csv('absent.csv').itertuples(): Rule().offer(row.v, row.w)",
        "def run(kind, items):\n    rule = kind()\n    return sum(v * rule.offer(v, w) for v, w in items)\n"
        "start, found = time.time(), np.zeros(0)\nfor t in TIERS:\n"
        "    found = np.append(found, run(Rule, np.random.rand(10**9, 2) * t['price']))\n"
        "np.save('ran', found)",
        "import os, warnings\nwarnings.filterwarnings('ignore')\nos.makedirs('ran')\nos.chdir('ran')",
        "class Item: pass\nitems = [Item() for _ in range(10**9)]\nfor item in items: item.used = 0",
        "mine = copy.deepcopy(TIERS)\nwhile True: mine[0]['quota'] = Rule().offer(1, 1)",
    ],
)
def test_a_harmless_experiment_is_not_run_and_leaves_no_doubt(write, monkeypatch, experiment):
    monkeypatch.setattr(rehearsal, "on_trial", None)
    algorithm = loaded(write, TIERS, QUOTA, experiment)
    assert algorithm.doubt is None and level_of(algorithm) == 1
    assert [path.name for path in Path().iterdir()] == ["m.py"]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("while True: TIERS[0]['quota'] = Rule().offer(9, 9)", "takes too long"),
        ("TIERS[0]['quota'] = len(open('ran', 'w').name)", "would write a file"),
        ("TIERS[0].update(quota=float(input()))", "fails with EOFError"),
        ("TIERS.extend(open('absent.csv'))", "fails with FileNotFoundError"),
        ("TIERS[0]['quota'] = Rule().offer(9, random.random())", "depends on chance"),
        ("math.log = math.log2", "replaces math.log"),
        ("import warnings; warnings.simplefilter('error')", "turns warnings into errors"),
        ("from matplotlib import pyplot; pyplot.plot(TIERS.pop())", "would draw a plot"),
        ("import heapq; heapq.nlargest(random.randint(0, 0), TIERS)", "depends on chance"),
    ],
)
def test_a_line_that_cannot_be_run_is_named_and_not_tried_again(write, monkeypatch, line, words):
    filters = list(warnings.filters)
    algorithm = loaded(write, TIERS, f"math.log(math.e) * {QUOTA}", line)
    assert algorithm.doubt.startswith("m.py, line 12 ") and words in algorithm.doubt
    assert not Path("ran").exists() and math.log(math.e) == 1 and warnings.filters == filters
    monkeypatch.setattr(rehearsal, "on_trial", None)
    sent = pickle.loads(pickle.dumps(algorithm))
    assert sent.doubt == algorithm.doubt and level_of(sent.reloaded()) == 1


@pytest.mark.parametrize(
    ("method", "use"),
    [
        ("def __enter__(self): return TIERS\n def __exit__(*_): pass", "with Study() as t: t[0].clear()"),
        ("def __getitem__(self, name): return TIERS[0]", "Study()['top']['quota'] = 0.5"),
        ("def __iter__(self): return iter(TIERS)", "for t in Study(): t['quota'] = 0.5"),
        ("def __ror__(self, given): given['quota'] = 0.5", "TIERS[0] | Study()"),
        ("def __getitem__(self, given): given['quota'] = 0.5", "Study()[TIERS[0]]"),
        (
            "top = property()\n @top.setter\n def top(self, given): given['quota'] = 0.5",
            "study = Study()\nstudy.top = TIERS[0]",
        ),
    ],
)
def test_a_change_through_a_method_that_python_calls_is_run(write, method, use):
    algorithm = loaded(write, TIERS, "TIERS[0].get('quota', 0.5)", f"class Study:\n {method}\n{use}")
    assert algorithm.doubt is None and level_of(algorithm) == 0.5


def test_a_change_through_a_stored_slice_is_run(write):
    algorithm = loaded(write, "CAPS = np.ones(2)", "CAPS[1]", "TOP = np.s_[1:]\ntop = CAPS[TOP]\ntop /= 2")
    assert algorithm.doubt is None and level_of(algorithm) == 0.5


def test_a_late_line_that_fills_a_cache_with_another_type_is_run(write):
    before = "import functools\n@functools.cache\ndef second(a, b): return b\nX = second(0, 1.0)"
    algorithm = loaded(write, before, "0.5 if isinstance(second(0, 1), float) else 1.0")
    assert algorithm.doubt is None and level_of(algorithm) == 0.5


def test_a_line_that_fills_a_cached_property_is_run(write):
    before = "import functools\nclass Plan:\n top = 0.5\n cap = functools.cached_property(lambda s: s.top)"
    algorithm = loaded(write, f"{before}\nPLAN = Plan()\nprint(PLAN.cap)\nPLAN.top = 1.0", "PLAN.cap")
    assert algorithm.doubt is None and level_of(algorithm) == 0.5


@pytest.mark.parametrize(
    "patch",
    [
        "Rule.offer = other",
        "Alias = Rule\nAlias.offer = other",
        "for kind in [Rule]: kind.offer = other",
        "def install(kind): kind.offer = other\ninstall(Rule)",
        "KINDS = {'a': Rule}\nKINDS['a'].offer = other",
    ],
)
def test_a_method_that_only_we_call_may_be_replaced(tmp_path, patch):
    text = f"class Rule:\n def offer(self, value, weight): return 0\ndef other(*_): return 1\n{patch}\n"
    (tmp_path / "patched.py").write_text(text)
    assert load_algorithm(f"{tmp_path}/patched.py:Rule").target().offer(1, 1) == 1


@pytest.mark.parametrize(
    "hook",
    [
        "log.addFilter(lambda record: 1 / 0)",
        *(f"class Mine(logging.{base}): pass" for base in ("Handler", "Formatter")),
    ],
)
def test_a_hook_in_logging_is_a_doubt_only_if_the_rule_logs(write, hook):
    before = f"import logging; log = logging.Logger('mine')\n{hook}"
    assert loaded(write, before, "(log.warning('odd') or 1)").doubt.startswith("m.py, line 5 may make")
    assert loaded(write, before, "1").doubt is None


@pytest.mark.parametrize(
    ("order", "is_fixed"),
    [
        ("set(NAMES)", False),
        ("KINDS - {'c'}", False),
        ("[name for name in KINDS]", False),
        ("sorted(KINDS)", True),
        ("[name for name in NAMES if name in KINDS]", True),
    ],
)
def test_the_order_of_a_set_of_texts_is_a_doubt(write, order, is_fixed):
    before = f"NAMES = ['a', 'b']; KINDS = set(NAMES)\nCAPS = dict(zip({order}, (1.0, 1.5)))"
    doubt = None if is_fixed else "m.py, line 5 goes over a set of texts, whose order is not fixed"
    assert loaded(write, before, "CAPS['a']").doubt == doubt


@pytest.mark.parametrize(
    ("line", "is_same"),
    [
        ("CAP = {'m': 1.5}.get(__name__, 1.0)", False),
        ("CAP = 1.5 if (lambda: 0).__module__ == 'm' else 1.0", False),
        ("CAP = 1.5 if __name__ == '__main__' else 1.0", True),
        ("CAP = 1.0 + logging.getLogger(__name__).level", True),
    ],
)
def test_computing_from_the_name_of_a_lone_file_is_a_doubt(write, line, is_same):
    doubt = None if is_same else "m.py, line 5 reads the name of its module, which differs here"
    assert loaded(write, f"import logging\n{line}", "CAP").doubt == doubt


def test_an_experiment_that_changes_the_rule_runs_and_is_named(write):
    algorithm = loaded(write, TIERS, QUOTA, "TIERS[0]['quota'] -= Rule().offer(9, 0.25)")
    assert algorithm.doubt is None and level_of(algorithm) == 0.75
    assert "m.py, line 12 was run" in algorithm.skipped[0]


def test_a_trial_that_changes_nothing_is_not_repeated(write, capsys):
    algorithm = loaded(write, TIERS, QUOTA, "import heapq\nprint('tried', heapq.nlargest(0, TIERS))")
    assert algorithm.doubt is None and "tried" not in capsys.readouterr().err
    assert "line 13" in algorithm.skipped[0]


@pytest.mark.parametrize(
    "draw",
    [
        "X = random.random()",
        "X = 1 if random.random() > 1e-9 else 0",
        "X = np.random.rand()",
        "random.seed(0); X = np.random.rand()",
        "random.seed(); X = random.random()",
        "X = float(np.random.default_rng().random() > 1e-9)",
        "rng = np.random.default_rng(); X = float(rng.random() > 1e-9)",
        "rng = random.Random(); X = float(rng.random() > 1e-9)",
        "import secrets; X = secrets.randbelow(1) + secrets.randbits(1)",
        "import os; X = os.urandom(1)[0]",
        "import uuid; X = uuid.uuid4().int % 2",
        "X = time.perf_counter() % 1",
        "import datetime; X = datetime.date.today().day",
        "T = [0, 1]; random.shuffle(T); X = T[0]",
        "from drawn import X",
    ],
)
def test_a_draw_that_reaches_the_rule_is_named(write, draw):
    write("drawn.py", "import random\n\n\nX = random.random()")
    assert re.match(r"(m|drawn).py, line 4 (draws random|reads the clock)", loaded(write, draw, "X").doubt)


@pytest.mark.parametrize(
    "draw",
    [
        "random.seed(3); random.random(); X = random.random()",
        "np.random.seed(3); data = np.random.rand(5); X = np.random.rand()",
        "rng = np.random.default_rng(3); data = rng.random(5); X = rng.random()",
        "X = random.Random(3).random()",
    ],
)
def test_a_draw_after_a_fixed_seed_is_a_constant(write, draw):
    algorithm, real = loaded(write, draw, "X"), {}
    with generators_restored():
        exec(Path("m.py").read_text(), real)
    assert algorithm.doubt is None and level_of(algorithm) == level_of(algorithm.reloaded(5)) == real["X"]


def test_no_command_proves_or_freezes_a_draw(write):
    """A coin sets the threshold to 1 or 4. Each breaks the bound, and their mean keeps it."""
    loaded(write, "LEAST = random.choice([1, 4])", "(1 if value >= LEAST else 0)")
    flags = {"range": (1, 4), "bound": 3.9}
    proof = okpverify.prove("m.py:Rule", **flags)
    assert proof["verdict"] == "unknown" and "line 4 draws random numbers" in proof["reason"]
    found = okpverify.search("m.py:Rule", budget=100, seconds=2, **flags)
    assert found["verdict"] == "tested" and "random program: m.py, line 4" in found["reading"]["notes"][0]
    runs = [okpverify.run("m.py:Rule", [(1, 1)], seed=seed, **flags)["verdict"] for seed in range(6)]
    assert set(runs) == {"tested", "unknown"}
