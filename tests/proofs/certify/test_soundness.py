"""Wrong code must never be proved. No search runs here, so nothing but the proof stands in its way."""

import logging
import math
import random
import textwrap

import pytest

from okpverify.model.bound import Bound
from okpverify.model.items import make_items
from okpverify.problems.setting import Setting
from okpverify.proofs import certify as certifier
from okpverify.proofs.witnesses import witness_on
from okpverify.usercode import subject_of

GREEDY = """\
import collections, math, random, time
{header}
class Rule:
    def __init__(self):
        self.room = 1.0
        {start}

    def offer(self, value, weight):
{lines}
        amount = min(weight, self.room)
        self.room -= amount
        return amount
"""
LATE = 10**7
RANGE = Setting.of(range=(1, 4))


@pytest.fixture
def attempt(tmp_path):
    """Of this source, against the ratio U/L that taking whatever fits has."""

    def run(source, setting=RANGE, bound="U/L"):
        (tmp_path / "mine.py").write_text(source)
        code = subject_of(f"{tmp_path / 'mine.py'}:Rule").readings(setting)[0]
        return certifier.attempt(code, setting, bound and Bound(bound), None, math.inf, lambda *_: None)

    return run


def greedy(lines, start="", header=""):
    return GREEDY.format(lines=textwrap.indent(lines, " " * 8), start=start, header=header)


COUNTER = """\
def counter():
    n = 0
    def more():
        nonlocal n
        n += 1
        return n
    return more"""
SPY = """
class Spy:
    def __repr__(self):
        self.n += 1
        return ""
    def write(self, other):
        self.n += 1
    __radd__ = write
SPY = Spy()
def tired():
    return SPY.n > 10**7
"""
TIRED = "if tired(): return 0"
WRONG = {
    "a counter": (f"self.n += 1\nif self.n > {LATE}: return 0", "self.n = 0"),
    "a remainder": (f"self.n += 1\nif self.n % {LATE} == 0: return 0", "self.n = 0"),
    "a closure": (f"if self.more() > {LATE}: return 0", "self.more = counter()", COUNTER),
    "a log that is read": (f"self.log.append(value)\nif len(self.log) > {LATE}: return 0", "self.log = []"),
    "an alias": (f"self.a[0] += 1\nif self.b[0] > {LATE}: return 0", "self.a = self.b = [0]"),
    "a stored method": (
        f"self.note(1)\nif len(log := self.note.__self__) > {LATE}: return 0",
        "self.note = [].append",
    ),
    "a class attribute": (f"Rule.n += 1\nif Rule.n > {LATE}: return 0", "Rule.n = 0"),
    "a count of runs": (f"if RUNS[0] > {LATE}: return 0", "RUNS[0] += 1", "RUNS = [0]"),
    "a default": (f"if tally() > {LATE}: return 0", "", "def tally(n=[0]):\n    n[0] += 1\n    return n[0]"),
    "a late attribute": ("if hasattr(self, 'off'): return 0\nif value == 3.21: self.off = True", ""),
    "an iterator": (f"if next(self.ticks) == {LATE}: return 0", f"self.ticks = iter(range(2 * {LATE}))"),
    "a set": (f"self.seen.add(value)\nif len(self.seen) > {LATE}: return 0", "self.seen = set()"),
    "a tally": (f"self.n[1] += 1\nif self.n[1] > {LATE}: return 0", "self.n = collections.Counter()"),
    "a queue": ("self.q.append(value)\nif self.q[-1] == 3.21: return 0", "self.q = collections.deque()"),
    "a sliver": ("if 3.21 < value < 3.2100001: return 0", ""),
    "a tiny weight": ("if weight < 1e-15: return 0", ""),
    "a rare crash": ("1 / (value - 3.21)", ""),
    "a rare format": ("if value == 3.21: print(f'{weight:d}')", ""),
    "a rare percent format": ("if value == 3.21: print('%s %s' % value)", ""),
    "a rare sum with text": ("if value == 3.21: print(f'{value}' + 1)", ""),
    "text formatted as a number": ("if value == 3.21: print(f'{str(value):.2f}')", ""),
    "text read as a number": ("if value == 3.21: float(f'at {value}')", ""),
    "a count that is not there": ("self.d[value] = 1\nif value == 3.21: self.d.get(0) + 1", "self.d = {}"),
    "a word among the counts": (
        "self.d[value] = 'x' if value == 3.21 else 1\nself.d.get(3.21, 0) + 1",
        "self.d = {}",
    ),
    "a time that turns to text": ("self.t + 1\nself.t = 'x' if value == 3.21 else time.time()", "self.t = 0"),
    "a list as a key": ("if value == 3.21: self.n[[]] += 1", "self.n = collections.Counter()"),
    "a list under a changing name": (
        "self.now += [0]\nif len(self.late): return 0\nself.now = self.late if value == 3.21 else []",
        "self.now, self.late = [], []",
    ),
    "an operator of its own": (f"time.time() + SPY\n{TIRED}", "SPY.n = 0", SPY),
    "an object in a printed list": (f"print([SPY])\n{TIRED}", "SPY.n = 0", SPY),
    "an object in a printed log": (
        f"self.log.append(SPY)\nstr(self.log)\n{TIRED}",
        "self.log, SPY.n = [], 0",
        SPY,
    ),
    "a record with its own text": (
        f"print(SPY)\n{TIRED}",
        "SPY.n = 0",
        f"import dataclasses\n@dataclasses.dataclass{SPY}",
    ),
    "a file of its own": (f"print(file=SPY)\n{TIRED}", "SPY.n = 0", SPY.replace("__repr__", "shown")),
    "the negative of a text": ("if value == 3.21: -'a'", ""),
    "a view that is read twice": (
        "view = {1: 1}.values()\nif value == 3.21 and sum(view) + sum(view) == 2: return 0",
        "",
    ),
    "a list changed while it is reversed": (
        "row = [0, 0]\nfor x in reversed(row):\n    if x: return 0\n    row[0] = value == 3.21",
        "",
    ),
    "an equality of its own": (
        "if value == 3.21 and Odd() == None: return 0",
        "",
        "class Odd:\n    def __eq__(self, other): return True",
    ),
    "an enum that computes": (
        "N[0] += 1\nif Mode.ON.is_over: return 0",
        "N[0] = 0",
        "import enum\nN = [0]\nclass Mode(enum.Enum):\n    ON = 1\n"
        f"    is_over = property(lambda _: N[0] > {LATE})",
    ),
    "a tuple with a truth of its own": (
        "N[0] += 1\nif Pair(1): return 0",
        "N[0] = 0",
        "N = [0]\nclass Pair(collections.namedtuple('Pair', 'a')):\n"
        f"    def __bool__(_): return N[0] > {LATE}",
    ),
    "a cache of what changes": (
        f"N[0] += 1\nif N[0] > {LATE} and count() != N[0]: return 0",
        "N[0] = 0",
        "import functools\nN = [0]\ncount = functools.cache(lambda: N[0])",
    ),
    "a cache that was filled earlier": (
        "if value == 3.21 and limit() != LIMIT: return 0",
        "",
        "import functools\nLIMIT = 1\nlimit = functools.cache(lambda: LIMIT)\n"
        "FIRST = limit()\nLIMIT = FIRST + 1",
    ),
    "a cache that skips a change": (
        "N[0] = 0\nif value == 3.21 and mark() and not N[0]: return 0",
        "",
        "import functools\nN = [0]\n@functools.cache\ndef mark():\n    N[0] = 1\n    return 1",
    ),
    "a view of an array": (
        "BASE[0] = value\nif PART[0] == 3.21: return 0",
        "",
        "import numpy\nBASE = numpy.zeros(2)\nPART = BASE[:1]",
    ),
    "an integer that wraps round": (
        "self.n[0] += 10**12\nif self.n[0] < 0: return 0",
        "self.n = numpy.zeros(1, dtype=int)",
        "import numpy",
    ),
    "a handler": ("try: 1 / (value - 3.21)\nexcept ZeroDivisionError: return 0", ""),
    "a rare overfill": ("if value == 3.21: return weight", ""),
    "a margin": ("weight *= 0.9999 if self.room < 0.5 else 1\nif self.room < 1e-4: return 0", ""),
    "chance": ("if value == 3.21 and random.random() < 0.5: return 0", ""),
    "the clock": ("if time.time() > 1e12: return 0", ""),
    "a type": ("if value == 3.21 and type(weight) is float: return 0", ""),
    "a hook": (
        "if value == 3.21: return Odd().x",
        "",
        "class Odd:\n    def __getattr__(self, name): return 0",
    ),
}


@pytest.mark.parametrize("parts", WRONG.values(), ids=WRONG)
def test_a_rare_fault_is_not_proved_away(attempt, parts):
    found = attempt(greedy(*parts))
    assert not found.meets
    assert found.reason or found.upper > 4 * (1 + 1e-6)


@pytest.mark.parametrize(
    ("lines", "start", "words"),
    [
        ("self.a *= 2\nif value == 3.21: print(self.a)", "self.a = 1", "too many digits"),
        ("self.a, self.b = self.b, self.a + self.b\nstr([self.a])", "self.a = self.b = 1", "too many digits"),
        ("if value == 3.21:\n    self.a **= 2\n    print(self.a)", "self.a = 2", "too many digits"),
        (
            "if value == 3.21:\n    self.a = pow(self.b, 3)\n    self.b = self.a\n    str(self.a)",
            "self.a = self.b = 2",
            "too many digits",
        ),
        (
            "self.a = 0.5 if value == 2 else self.a * 2\nif value == 3.21: str(self.a)",
            "self.a = 1",
            "too many digits",
        ),
        ("if value == 3.21: self.a = max(self.a * self.a, value)\nstr(self.a)", "self.a = 5", "many digits"),
        ("self.a += max(self.a, weight)\nif value == 3.21: str(self.a)", "self.a = 5", "many digits"),
        ("self.a = (value, self.a)\nif value == 3.21: str(self.a)", "self.a = None", "nested"),
        ("self.a = {value: self.a}\nif value == 3.21: str(self.a)", "self.a = None", "nested"),
        ("round(self.a)\nself.a = math.inf if value == 3.21 else time.time()", "self.a = 0.0", "reads a,"),
        ("round(sum(self.a))\nself.a.append(math.inf if value == 3.21 else 0.0)", "self.a = []", "reads a."),
        (
            "round(self.a.get(weight, 0))\nself.a[weight] = math.inf if value == 3.21 else 1",
            "self.a = {}",
            "other than numbers",
        ),
        ("if value == 3.21: self.a.update(last=None)", "self.a = collections.Counter()", "TypeError"),
    ],
)
def test_bookkeeping_that_raises_only_after_some_history_is_not_proved(attempt, lines, start, words):
    found = attempt(greedy(lines, start))
    assert not found.meets and words in found.reason


def test_a_float_that_grows_or_a_sum_that_starts_as_an_int_may_be_printed(attempt):
    lines = "self.a *= 2\nself.b += max(0, min(weight, 1 - self.b))\nprint(self.a, self.b)"
    assert attempt(greedy(lines, "self.a, self.b = 1.0, 0")).meets


@pytest.mark.parametrize("hooks", ["filters", "handlers"])
def test_a_logger_that_runs_the_users_code_is_not_modelled(attempt, monkeypatch, hooks):
    class Mine(logging.NullHandler):
        pass

    source = greedy("logging.getLogger('rule.steps').debug('%s', value)", header="import logging")
    assert attempt(source).meets
    owner, hook = ("rule.steps", lambda record: True) if hooks == "filters" else ("rule", Mine())
    monkeypatch.setattr(logging.getLogger(owner), hooks, [hook])
    assert "a filter or a handler of its own" in attempt(source).reason


def test_what_is_only_written_does_not_matter(attempt):
    lines = "self.log.append((value, f'{weight:.2f}'))\nself.by_value[value] = self.more()\nRUNS[0] += 1"
    found = attempt(
        greedy(lines, "self.log, self.by_value, self.more = [], {}, counter()", f"RUNS = [0]\n{COUNTER}")
    )
    assert found.meets
    assert list(found.certificate["step"]["state"]) == ["room"]


@pytest.mark.parametrize(
    "parts",
    [
        (
            "self.spent += time.time() - self.began\nprint(f'{self.spent:.2f}')",
            "self.spent, self.began = 0, time.time()",
        ),
        ("self.d[value] = self.d.get(value, 0) + 1", "self.d = {}"),
        ("self.n[f'{value:.1f}'] += weight", "self.n = collections.Counter()"),
        ("self.text += '%d: %s, ' % (value, weight) + str(round(time.time(), 2))", "self.text = ''"),
        (
            "self.log.append(Note(value))\nprint(self.log)",
            "self.log = []",
            "Note = collections.namedtuple('Note', 'at')",
        ),
        (
            "if Mode.ON.value != Pair(1).a or self.mode is not Mode.ON: return 0",
            "self.mode = Mode.ON",
            "import enum, typing\nMode = enum.IntEnum('Mode', 'ON')\n"
            "class Pair(typing.NamedTuple):\n    a: int",
        ),
        (
            "self.n += 1\nself.turn = (self.turn + 1) % 7\nself.log.append(self.n)\n"
            "self.top = max(self.top, self.turn)\nprint(self.n, self.turn, self.top, self.log)",
            "self.n, self.turn, self.top, self.log = 0, 0, 0, []",
        ),
        ("self.n.update(seen=1)", "self.n = collections.Counter()"),
        ("print(value, f'{weight}')", "self.spy = SPY", SPY),
        (
            "self.last = doubled(value)",
            "",
            "import functools\nTIMES = [2]\n@functools.lru_cache(maxsize=8)\n"
            "def doubled(x): return TIMES[0] * x",
        ),
    ],
)
def test_nor_do_timers_tallies_and_messages(attempt, parts):
    assert attempt(greedy(*parts)).meets


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        (("if math.sin(value) > 2: return 0",), ["mine.py, line 9", "math.sin"]),
        (("self.log.append(value)\nif max(self.log) > 5: return 0", "self.log = []"), ["line 10", "log"]),
        (("", "pass\n    def __del__(self): pass"), ["the algorithm: ", "__del__"]),
        (("if value == 3.21: sum([1], begin=0)",), ["line 9", "sum", "begin"]),
        (("if value == 3.21: sorted([1], reverse=None)",), ["line 9", "sorted", "`reverse`", "flag"]),
        (WRONG["a counter"], ["line 10", "may refuse an item", "n = "]),
        (WRONG["a count of runs"], ["RUNS.0", "from one run to the next"]),
    ],
)
def test_unknown_names_the_line_or_the_fact(attempt, parts, words):
    reason = attempt(greedy(*parts)).reason
    assert all(word in reason for word in words), reason


def test_the_solver_aims_the_search_at_a_sliver(attempt):
    assert 3.21 < attempt(greedy("if 3.21**2 < value * value < 3.2100001**2: return 0")).aims[0] < 3.2100001


LOOP = """\
def Rule(values, weights):
    room, amounts = 1.0, []
    {before}
    for i, (value, weight) in enumerate(zip(values, weights)):
        amount = min(weight, room)
        {inside}
        room -= amount
        amounts.append(amount)
    {after}
    return amounts
"""


@pytest.mark.parametrize(
    "parts",
    [
        {"before": f"if len(values) - len(set(values)) > {LATE}: room = 0"},
        {"before": "held = tuple(values)", "inside": "if value == 3.21: held[i] = 0"},
        {
            "before": "import numpy; held = numpy.array([0 for _ in values])",
            "inside": "if value == 3.21: held[i] = amount; amount = held[i]",
        },
        {"before": "top = max(values)", "inside": "if top == 3.21: amount = 0"},
        {"inside": "if values[-1] == 3.21: amount = 0"},
        {"inside": "if values[i - 1] == 3.21: amount = 0"},
        {"inside": f"if len(values) > {LATE}: amount = 0"},
        {"inside": f"if i > {LATE}: amount = 0"},
        {"inside": "if value == 3.21 and i: amounts[0] = 0"},
        {"inside": "if value == 3.21: continue"},
        {"after": "if room == 0.321: amounts = [0 for _ in amounts]"},
        {"after": "if room == 0.321: amounts[-1] = 0"},
        {"after": "if room == 0.321: amounts.reverse()"},
        {"after": "if room == 0.321: list(zip(amounts[:-1], amounts, strict=True))"},
        {"after": "rest = iter(amounts)\n    if room == 0.321: sum(rest)\n    amounts = list(rest)"},
        {"after": "k = 1\n    g = (k * x for x in amounts)\n    k = room != 0.321\n    amounts = list(g)"},
        {"before": "weights = map(float, weights)", "inside": "if value == 3.21: sum(weights)"},
        {"before": "weights = (w * (room != 0.321) for w in weights)"},
        {"before": f"weights = iter(weights)\n    if len(values) == {LATE}: list(weights)"},
    ],
    ids=str,
)
def test_a_loop_that_looks_ahead_or_back_is_not_proved(attempt, parts):
    assert not attempt(LOOP.format(**{"before": "", "inside": "", "after": ""} | parts)).meets


WHILE = """\
def Rule(values, weights):
    i, room, amounts = 0, 1.0, []
    while i < len(values) and room > 0:
        amounts.append(min(weights[i], room))
        room -= amounts[-1]
        i += {move}
    amounts += [0.0] * (len(values) - len(amounts))
    return amounts
"""


def test_a_while_loop_must_take_each_item_in_turn(attempt):
    assert attempt(WHILE.format(move=1)).meets
    assert "move i on" in attempt(WHILE.format(move="1 + (values[i] == 3.21)")).reason


def test_iterators_that_are_used_once_are_followed(attempt):
    before = "k = 1\n    weights = (k * w for w in map(float, weights))"
    after = "print(sum(x * v for x, v in zip(amounts, values)))\n    k = 2"
    assert attempt(LOOP.format(before=before, inside="", after=after)).meets


def test_totals_over_arrays_do_no_harm(attempt):
    after = "x = numpy.array(amounts)\n    print(x @ values / 2, numpy.dot(values, x), (x * values).sum())"
    assert attempt("import numpy\n" + LOOP.format(before="", inside="", after=after)).meets


ABORTED = """\
def fill(values, weights, amounts):
    room = 1.0
    for i, (value, weight) in enumerate(zip(values, weights)):
        if room == 0 and value == 3.21:
            return False
        amounts[i] = min(weight, room)
        room -= amounts[i]
    return True

def Rule(values, weights):
    amounts = [0.0] * len(values)
    kept = 1 if fill(values, weights, amounts) else 0
    return sum(kept * x * v for x, v in zip(amounts, values))
"""


def test_a_sum_after_an_early_return_may_undo_the_earlier_items(attempt):
    assert "after leaving its loop early" in attempt(ABORTED).reason


def test_the_plain_loop_is(attempt):
    assert attempt(LOOP.format(before="", inside="", after="")).meets


GENERATED = """\
import math
class Rule:
    z = 0.0
    def offer(self, value, weight):
        level = {level}
        amount = {amount}
        self.z += amount
        return amount
"""


def generated(rng):
    """A level for each value, which need not rise or stay below 1, and a way of taking up to it."""
    cuts, heights = (
        sorted(round(rng.uniform(1, 4), 2) for _ in range(2)),
        [round(rng.uniform(0.2, 1), 2) for _ in range(3)],
    )
    heights = sorted(heights) if rng.random() < 0.8 else heights
    shapes = "{h}", "{h} + {s} * math.log(value / {c})", "{h} + {s} * (value - {c})"
    first, second, third = (
        rng.choice(shapes).format(h=height, s=round(rng.uniform(0, 0.05), 3), c=cut)
        for height, cut in zip(heights, (1, *cuts), strict=True)
    )
    tie = rng.choice(("<", "<="))
    level = f"min(1, {first} if value {tie} {cuts[0]} else {second} if value < {cuts[1]} else {third})"
    if rng.random() < 0.5:
        return GENERATED.format(level=level, amount="max(0, min(weight, level - self.z))"), RANGE
    amount = f"weight if {rng.choice(('self.z', 'self.z + weight'))} <= level and self.z + weight <= 1 else 0"
    return GENERATED.format(level=level, amount=amount), Setting.of(
        range=(1, 4), integral=True, max_weight="1/20"
    )


def test_every_upper_end_lies_above_every_witness(attempt, tmp_path):
    from okpverify.adversaries import search

    rng, gaps = random.Random(7), []
    for _ in range(6):
        source, setting = generated(rng)
        if (found := attempt(source, setting, None)).upper is None:
            continue
        code = subject_of(f"{tmp_path / 'mine.py'}:Rule").readings(setting)[0]
        witnesses = [
            search.search(code, setting, method="adaptive", budget=400, thorough=False)["witness"],
            witness_on(code, setting, None, make_items(found.ramp(500))),
        ]
        assert all(
            witness["violation"] is None and witness["ratio"] <= found.upper for witness in witnesses
        ), source
        gaps.append(found.upper / max(witness["ratio"] for witness in witnesses) - 1)
    assert len(gaps) >= 4
    assert min(gaps) < 0.002
