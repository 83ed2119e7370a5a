"""One definition of a problem serves every number type, and every command gives one verdict on one run."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import okpverify
from okpverify.checking.decimals import Decimals
from okpverify.files.items import Reading, read_items
from okpverify.model.items import Item
from okpverify.problems.judge import judge
from okpverify.problems.knapsack import Knapsack
from okpverify.problems.rules import FLOAT_TOLERANCE, audit
from okpverify.problems.setting import Setting
from okpverify.proofs.kernel import knapsack as kernel
from okpverify.proofs.kernel.terms import real, term
from okpverify.proofs.prove import violations
from okpverify.runs.audit import audited

SETTINGS = [
    Setting.of(integral=whole, trading=selling) for whole in (False, True) for selling in (False, True)
]
EIGHTHS = st.integers(1, 10).map(lambda count: Fraction(count, 8))
SHARES = st.sampled_from([0, 0, 1, Fraction(1, 4), Fraction(1, 2), Fraction(-1, 8), Fraction(9, 8)])
STEPS = st.lists(st.tuples(EIGHTHS, EIGHTHS, SHARES), min_size=1, max_size=4)


@given(st.sampled_from(SETTINGS), STEPS)
def test_fractions_floats_arrays_and_terms_agree(setting, steps):
    problem = setting.problem
    items = [Item(value, Fraction(problem.weight or weight)) for value, weight, _ in steps]
    amounts = [share * item.weight for item, (*_, share) in zip(items, steps, strict=True)]
    exact = judge(items, amounts, setting, None)

    rounded, taken = [(float(value), float(weight)) for value, weight in items], list(map(float, amounts))
    assert getattr(audit(problem, rounded, taken).fault, "kind", None) == exact.violation
    assert problem.in_floats.result(rounded, taken, 0.0) == exact.profit

    play = audited("float", problem, read_items(rounded, Reading()).columns, np.array(taken))
    assert (getattr(play.fault, "kind", None), play.profit) == (exact.violation, exact.profit)

    symbols = [real(f"x{at}") for at in range(len(items))]
    point = {f"x{at}": Decimals().precisely(term(amount)) for at, amount in enumerate(amounts)}
    unknowns = violations.Unknowns(*([term(x) for x in column] for column in zip(*items, strict=True)), None)
    faulty = violations.infeasible(problem, unknowns, symbols, FLOAT_TOLERANCE).at(**point)
    assert Decimals()(faulty) == (exact.violation is not None)
    assert Decimals()(problem.result(unknowns.offers, symbols, term(0)).at(**point)) == exact.profit


@given(st.lists(st.tuples(EIGHTHS, EIGHTHS), min_size=1, max_size=4), SHARES)
def test_the_kernels_definitions_are_those_of_the_knapsack(pairs, share):
    items, value_of = [Item(*pair) for pair in pairs], Decimals()
    run, amounts = kernel.Run.of(share * kernel.WEIGHT), [share * item.weight for item in items]
    split, whole = (judge(items, amounts, Setting(integral=flag), None) for flag in (False, True))
    listed = {"items": tuple(pairs)}
    assert (value_of(run.profit, **listed), value_of(run.fill, **listed)) == (split.profit, split.used)
    assert value_of(run.feasible, **listed) == (split.violation is None)
    assert value_of(run.feasible & run.integral, **listed) == (whole.violation is None)
    for value, _ in items:
        is_critical = value == Knapsack().optimum(items).critical_value
        assert value_of(kernel.is_critical(term(value)), **listed) == is_critical


@given(st.sampled_from(SETTINGS), st.lists(st.tuples(EIGHTHS, EIGHTHS), min_size=1, max_size=4))
def test_the_best_legal_plan_is_the_optimum(setting, pairs):
    problem = setting.problem
    items = [Item(value, Fraction(problem.weight or weight)) for value, weight in pairs]
    plans = ([Fraction(amount) for amount in plan] for plan in problem.plans([item.weight for item in items]))
    outcomes = (judge(items, plan, setting, None) for plan in plans)
    best = max((outcome.profit for outcome in outcomes if outcome.violation is None), default=0)
    assert best == problem.optimum(items).profit


OVER = """
class Over:
    def __init__(self):
        self.used = 0.0

    def offer(self, value, weight):
        amount = min(weight + {excess}, 0.9 - self.used)
        self.used += amount
        return amount
"""


@pytest.mark.parametrize(("excess", "violation"), [(5e-10, None), (5e-9, "decision")])
def test_the_four_commands_accuse_the_same_amounts(tmp_path, excess, violation):
    (tmp_path / "over.py").write_text(OVER.format(excess=excess))
    name, asked = f"{tmp_path}/over.py:Over", {"range": (1, 4), "bound": "5"}
    records = [
        okpverify.run(name, [(1, 0.125), (4, 0.25)], **asked),
        okpverify.search(name, budget=300, jobs=1, **asked),
        okpverify.prove(name, items=1, **asked),
        okpverify.certify(name, **asked),
    ]
    assert [record["violation"] for record in records] == [violation] * 4
