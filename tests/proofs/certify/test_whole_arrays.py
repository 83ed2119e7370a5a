"""The step of numpy code that works on whole arrays, against numpy itself on every short input.

Each line of snippets/arrays.txt makes the array `x` from the `n` prices `p`, with `\\n` for a line break. It
must be followed on every input. A line that begins with `!` looks ahead, raises or depends on a type, and so
may be refused, but the step must still be right wherever it foresees no fault. Those of snippets/passes.txt
do the same with several loops, generators and `itertools`.
"""

import itertools
import math
import runpy
import textwrap
from pathlib import Path

import numpy as np
import pytest

from okpverify.problems.setting import Setting
from okpverify.proofs.certify.arithmetic import FLOATS, values_at
from okpverify.proofs.certify.interpreter.data.columns import VALUE, Column
from okpverify.proofs.certify.interpreter.data.numbers import form_of
from okpverify.proofs.certify.interpreter.data.rows import per_item
from okpverify.proofs.certify.interpreter.data.unknowns import known
from okpverify.proofs.certify.interpreter.extraction.items import Layout
from okpverify.proofs.certify.interpreter.extraction.plans import Plan
from okpverify.proofs.certify.interpreter.extraction.steps import _explored
from okpverify.proofs.certify.step import INDEX, LENGTH, UnprovedError, field_named
from okpverify.proofs.kernel import knapsack
from okpverify.proofs.kernel.terms import any_of
from okpverify.proofs.symbolic.evaluator import compiled

FILES = [Path(__file__).with_name("snippets") / name for name in ("arrays.txt", "passes.txt")]
LINES = [line for file in FILES for line in file.read_text().splitlines()]
SETTING = Setting.of(range=(1, 4), trading=True)
INPUTS = [list(one) for n in range(1, 5) for one in itertools.product([1.0, 2.0, 3.0, 4.0], repeat=n)]
HEADER = """\
import operator
import numpy as np
from functools import reduce
from itertools import accumulate, chain, islice, pairwise, starmap, tee
halved = np.vectorize(lambda v: v / 2)
def set_each(rows):
    for row in rows: row[0] = 1
def snippet(prices):
    p, n = np.array(prices), len(prices)
"""


def step_of(function, layout):
    def play(machine):
        machine.depth = 1  # In a real run, okpverify's own call comes first.
        found = machine.call(machine.shared.read(function, "<target>", function), Column(VALUE))
        machine.path.results["amount"] = form_of(machine.present(per_item(known(found))))

    return _explored(None, SETTING, (), play, math.inf, Plan(), layout).step()


def foreseen(step):
    """Yields each input on which the step meets no fault, with its amounts."""
    inputs = [LENGTH, INDEX, knapsack.VALUE, *map(field_named, step.start)]
    outputs = [any_of(*step.faults.values()), step.amount, *step.after.values()]
    advance = compiled(FLOATS, [x.node for x in inputs], [x.node for x in outputs])
    for prices in INPUTS:
        starts = values_at({LENGTH.node: len(prices)}, [x.node for x in step.start.values()])
        state, amounts = list(map(float, starts)), []
        for index, price in enumerate(prices):
            is_faulty, amount, *state = advance(len(prices), index, price, *state)
            if is_faulty:
                break
            amounts.append(amount)
        else:
            yield prices, amounts


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("line", LINES, ids=range(1, len(LINES) + 1))
def test_the_step_does_what_numpy_does(tmp_path, line):
    body = textwrap.indent(line.removeprefix("! ").replace("\\n", "\n") + "\nreturn x", "    ")
    (tmp_path / "mine.py").write_text(f"{HEADER}{body}\n")
    function = runpy.run_path(str(tmp_path / "mine.py"))["snippet"]
    try:
        step = step_of(function, Layout(follows_the_end="x[-1] = 1 -" in line))
    except UnprovedError:
        if line.startswith("!"):
            return
        raise
    runs = list(foreseen(step))
    for prices, amounts in runs:
        assert list(map(float, function(prices))) == pytest.approx(amounts), prices
    assert line.startswith("!") or len(runs) == len(INPUTS), list(step.faults)


def test_no_warning_is_taken_for_harmless_where_numpy_raises(tmp_path):
    (tmp_path / "mine.py").write_text(f"{HEADER}    return np.where(p > 2, np.log(p - 1), 0.0)\n")
    function = runpy.run_path(str(tmp_path / "mine.py"))["snippet"]
    with np.errstate(divide="raise"):
        step = step_of(function, Layout())
    assert {prices[0] for prices, _ in foreseen(step)} == {2.0, 3.0, 4.0}
