"""What `certify` claims of a step is no weaker than what the judge asks of a run."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from okpverify.checking.decimals import Decimals
from okpverify.model.items import Item
from okpverify.problems.judge import judge
from okpverify.problems.problem import Account
from okpverify.problems.rules import FLOAT_TOLERANCE, is_illegal, overfills
from okpverify.problems.setting import Setting
from okpverify.proofs.certify.approaches import APPROACHES
from okpverify.proofs.certify.objectives import OBJECTIVES
from okpverify.proofs.certify.statement import Statement
from okpverify.proofs.certify.step import LENGTH, Step, UnprovedError
from okpverify.proofs.hypotheses import formulas_of
from okpverify.proofs.kernel.knapsack import VALUE, WEIGHT
from okpverify.proofs.kernel.smtlib import script
from okpverify.proofs.kernel.statements import CRITICAL, OPTIMUM
from okpverify.proofs.kernel.terms import all_of, real, where
from okpverify.proofs.queries import Queries

SEARCH = {"integral": True, "rate": 1}
STOCKS = [{}, {"units": "5/2"}, {"units": "1/2"}, {"units": 3, "integral": True}, {"units": 3, **SEARCH}]
TRADES = [{side: True, **stock} for side in ("trading", "buying") for stock in STOCKS]
ALL = [{}, {"integral": True}, {"trading": True, "integral": True}, *TRADES]
EIGHTHS = st.integers(1, 10).map(lambda count: Fraction(count, 8))
PAIRS = st.lists(st.tuples(EIGHTHS, EIGHTHS), min_size=1, max_size=5)


def items_of(setting, pairs):
    pairs = pairs if len(pairs) >= setting.problem.least_length else pairs * setting.problem.least_length
    return tuple(Item(value, Fraction(setting.problem.weight or weight)) for value, weight in pairs)


def at(items, expression, **more):
    return Decimals().precisely(expression, items=items, **{LENGTH.node.label: len(items)}, **more)


def test_each_objective_has_an_approach():
    assert OBJECTIVES.keys() == APPROACHES.keys()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ({"units": 2, "rate": 1}, "rate limit"),
        ({"units": 3, "rate": 2, "integral": True}, "rate limit"),
        ({"switching_cost": "1/4"}, "switching cost"),
        ({"units": 2, "switching_cost": "1/4", **SEARCH}, "switching cost"),
    ],
)
@pytest.mark.parametrize("side", ["trading", "buying"])
def test_no_statement_is_made_under_rules_that_no_objective_counts(side, flags, cause):
    with pytest.raises(UnprovedError, match=cause):
        Statement(Step({}, {}, WEIGHT, {}), Setting.of(**{side: True}, **flags), None)


@pytest.mark.parametrize("flags", ALL, ids=str)
def test_a_step_that_meets_the_demands_breaks_no_rule_of_the_judge(flags):
    setting, amount, fill = Setting.of(**flags), real("amount"), real("fill")
    statement, problem = Statement(Step({}, {}, amount, {}), setting, None), setting.problem
    limits = problem.step_limits(
        Account(fill, real("result"), real("previous"), real("left")), (VALUE, WEIGHT)
    )

    def is_broken(tolerance):
        broken = is_illegal(limits, amount, tolerance) | overfills(problem, fill + amount, tolerance)
        formula = all_of(statement.item, *statement.demands(fill).values(), broken)
        return Queries(float("inf")).either(script([("", formula.node)]))

    assert (is_broken(FLOAT_TOLERANCE), is_broken(FLOAT_TOLERANCE / 2)) == ("unsat", "sat")


@pytest.mark.parametrize("flags", [{}, *TRADES], ids=str)
@settings(max_examples=25)
@given(PAIRS, EIGHTHS, EIGHTHS)
def test_the_result_is_the_judges_and_is_no_better_after_an_overfill(flags, pairs, share, cut):
    setting = Setting.of(**flags)
    problem, items, share = setting.problem, items_of(setting, pairs), 1 if setting.integral else share
    statement = Statement(Step({}, {}, where(cut < VALUE, share * WEIGHT, 0), {}), setting, None)
    outcome = judge(items, [share * weight if value > cut else 0 for value, weight in items], setting, None)
    gain = problem.sense.sign * (at(items, statement.result) - outcome.profit)
    assert gain == 0 if outcome.used <= problem.capacity else gain <= 0


@pytest.mark.parametrize("flags", [{}, *TRADES], ids=str)
@settings(max_examples=25)
@given(PAIRS, EIGHTHS, EIGHTHS)
def test_a_prediction_that_the_judge_calls_correct_keeps_the_promise(flags, pairs, lower, width):
    setting = Setting.of(**flags, interval=(lower, lower + width))
    items, statement = items_of(setting, pairs), Statement(Step({}, {}, WEIGHT, {}), setting, None)
    critical = setting.problem.optimum(items).critical_value
    kept = all_of(statement.allowed, *formulas_of(statement.hypotheses, "input"))
    assert at(items, kept, **{CRITICAL.node.label: critical}) == setting.predicts(critical)


@pytest.mark.parametrize("flags", TRADES, ids=str)
@settings(max_examples=25)
@given(PAIRS)
def test_the_optimum_of_a_trade_is_the_judges(flags, pairs):
    setting = Setting.of(**flags)
    items, statement = items_of(setting, pairs), Statement(Step({}, {}, WEIGHT, {}), setting, None)
    best = setting.problem.optimum(items).profit
    tried = (best + setting.problem.sense.sign * Fraction(eighths, 8) for eighths in range(3))
    assert [at(items, statement.instance, **{OPTIMUM.node.label: x}) for x in tried] == [True, False, False]


@given(PAIRS)
def test_an_input_is_allowed_just_if_its_values_are_listed(pairs):
    setting = Setting.of(values="1/8,1/2,5/8,1")
    items, statement = items_of(setting, pairs), Statement(Step({}, {}, WEIGHT, {}), setting, None)
    assert at(items, statement.allowed) == all(value in setting.values for value, _ in items)
