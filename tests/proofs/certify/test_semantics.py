"""The interpreter against Python itself, on snippets in a branch that no random run takes.

Each line of snippets/lines.txt sets `r`, with `\\n` for a line break.
"""

import math
import textwrap
from pathlib import Path

import pytest

from okpverify.model.bound import Bound
from okpverify.problems.setting import Setting
from okpverify.proofs import certify as certifier
from okpverify.usercode import subject_of

FOLDER = Path(__file__).with_name("snippets")
RARE, RANGE = 3.21, Setting.of(range=(1, 4))
GREEDY = """
class Rule:
    def __init__(self):
        self.room = 1.0

    def offer(self, value, weight):
        if value == {rare} and {refuses}:
            return 0
        amount = min(weight, self.room)
        self.room -= amount
        return amount
"""


def defined(line):
    body = textwrap.indent(line.replace("\\n", "\n") + "\nreturn r", "    ")
    return f"{(FOLDER / 'header.txt').read_text()}def snippet(value):\n{body}\n"


def agrees_with_python(line):
    """A test that holds where the snippet does what Python does. If Python raises, it never holds."""
    namespace = {}
    exec(defined(line), namespace)
    try:
        real = float(namespace["snippet"](RARE))
    except Exception:
        return "[snippet(value)] and False"
    return f"abs(snippet(value) - {real!r}) < 1e-6" if math.isfinite(real) else "[snippet(value)]"


def is_proved(folder, line, refuses):
    (folder / "mine.py").write_text(defined(line) + GREEDY.format(rare=RARE, refuses=refuses))
    code = subject_of(f"{folder / 'mine.py'}:Rule").readings(RANGE)[0]
    return certifier.attempt(code, RANGE, Bound("U/L"), None, math.inf, lambda *_: None).meets


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("line", (FOLDER / "lines.txt").read_text().splitlines())
def test_a_rule_that_really_raises_or_refuses_is_not_proved(tmp_path, line):
    assert not is_proved(tmp_path, line, agrees_with_python(line))


@pytest.mark.parametrize(
    "line",
    [
        "r = (value > 1) + (value > 2)",
        "view = {1: 2}.values(); r = sum(view) + sum(view)",
        "r = np.max([1, value]) + np.array([1.0, 2.0]).sum()",
        "def f(a: list[float] | None, /, b: int = 1) -> int: return b\\nr = f(None, b=2)",
        "print(value, sep=''); logging.getLogger().debug('%s', value); r = -Pair(1, b=2).b",
        "r = isinstance(value, (int, float)) + len(Truth())",
    ],
)
def test_one_that_really_does_neither_is(tmp_path, line):
    assert is_proved(tmp_path, line, f"not ({agrees_with_python(line)})")
