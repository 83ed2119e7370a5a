"""What `certify` claims of a step is no weaker than what the judge asks of a run."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from okpverify.checking.decimals import Decimals
from okpverify.model.errors import InputError
from okpverify.model.items import Item
from okpverify.problems.catalogue import PROBLEMS
from okpverify.problems.judge import judge
from okpverify.problems.problem import Account
from okpverify.problems.rules import FLOAT_TOLERANCE, is_illegal, overfills
from okpverify.problems.setting import Setting
from okpverify.proofs.certify.approaches import APPROACHES
from okpverify.proofs.certify.objectives import OBJECTIVES
from okpverify.proofs.certify.statement import Statement
from okpverify.proofs.certify.step import Step
from okpverify.proofs.hypotheses import formulas_of
from okpverify.proofs.kernel.knapsack import VALUE, WEIGHT
from okpverify.proofs.kernel.smtlib import script
from okpverify.proofs.kernel.statements import CRITICAL, OPTIMUM
from okpverify.proofs.kernel.terms import all_of, real
from okpverify.proofs.queries import Queries

NAMES = [name for name, kind in PROBLEMS.items() if kind in OBJECTIVES]
EIGHTHS = st.integers(1, 10).map(lambda count: Fraction(count, 8))
PAIRS = st.lists(st.tuples(EIGHTHS, EIGHTHS), min_size=1, max_size=4)


def items_of(setting, pairs):
    return [Item(value, Fraction(setting.problem.weight or weight)) for value, weight in pairs]


def test_each_objective_has_an_approach():
    assert OBJECTIVES.keys() == APPROACHES.keys()


def test_no_statement_is_made_about_more_units_than_the_objective_counts():
    with pytest.raises(InputError, match="does not cover"):
        Statement(Step({}, {}, WEIGHT, {}), Setting.of(trading=True, units=2), None)


@pytest.mark.parametrize("integral", [False, True])
@pytest.mark.parametrize("name", NAMES)
def test_a_step_that_meets_the_demands_breaks_no_rule_of_the_judge(name, integral):
    setting, amount, fill = Setting.of(problem=name, integral=integral), real("amount"), real("fill")
    statement, problem = Statement(Step({}, {}, amount, {}), setting, None), setting.problem
    limits = problem.step_limits(
        Account(fill, real("result"), real("previous"), real("left")), (VALUE, WEIGHT)
    )

    def is_broken(tolerance):
        broken = is_illegal(limits, amount, tolerance) | overfills(problem, fill + amount, tolerance)
        formula = all_of(statement.item, *statement.demands(fill).values(), broken)
        return Queries(float("inf")).either(script([("", formula.node)]))

    assert (is_broken(FLOAT_TOLERANCE), is_broken(FLOAT_TOLERANCE / 2)) == ("unsat", "sat")


@given(st.sampled_from(NAMES), PAIRS, EIGHTHS)
def test_the_result_is_the_judges_and_is_no_higher_after_an_overfill(name, pairs, share):
    setting = Setting.of(problem=name)
    items, statement = items_of(setting, pairs), Statement(Step({}, {}, share * WEIGHT, {}), setting, None)
    outcome = judge(items, [share * item.weight for item in items], setting, None)
    result = Decimals().precisely(statement.result, items=tuple(items))
    assert result == outcome.profit if outcome.used <= 1 else result <= outcome.profit


@given(st.sampled_from(NAMES), PAIRS, EIGHTHS, EIGHTHS)
def test_a_prediction_that_the_judge_calls_correct_keeps_the_promise(name, pairs, lower, width):
    setting = Setting.of(problem=name, interval=(lower, lower + width))
    items, statement = items_of(setting, pairs), Statement(Step({}, {}, WEIGHT, {}), setting, None)
    critical = setting.problem.optimum(items).critical_value
    kept = all_of(statement.allowed, *formulas_of(statement.hypotheses, "input"))
    point = {"items": tuple(items), CRITICAL.node.label: critical}
    assert Decimals()(kept, **point) == setting.predicts(critical)


@given(PAIRS)
def test_a_sellers_optimum_is_the_judges(pairs):
    setting = Setting.of(trading=True)
    items, statement = items_of(setting, pairs), Statement(Step({}, {}, WEIGHT, {}), setting, None)
    best = setting.problem.optimum(items).profit
    points = ({"items": tuple(items), OPTIMUM.node.label: x} for x in (best, best * 2))
    assert [Decimals()(statement.instance, **point) for point in points] == [True, False]
