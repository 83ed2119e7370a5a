"""What the engines share: the evaluator in each arithmetic, and the table of models as `prove` uses it."""

import math
from fractions import Fraction
from itertools import product

import pytest

import okpverify
from okpverify.checking.decimals import Decimals
from okpverify.proofs.certify.arithmetic import FLOATS, FRACTIONS, values_at
from okpverify.proofs.kernel.paths import explore
from okpverify.proofs.kernel.terms import ln, real, term, where
from okpverify.proofs.prove.branches import Branching, UnsupportedError
from okpverify.proofs.prove.floats import SymbolicFloat, is_symbolic, modelled
from okpverify.proofs.prove.logarithms import Point
from okpverify.proofs.symbolic.evaluator import compiled
from okpverify.proofs.symbolic.models import MODELS, REAL

X, Y = real("x"), real("y")


@pytest.mark.parametrize(
    ("x", "y", "expected"), [(3, 2, 1.5 + math.log(3)), (3, 0, math.log(3)), (-1, -1, -2), (1, 2, 0)]
)
def test_every_arithmetic_gives_one_value(x, y, expected):
    expression = where((X > Y) & (X != 0), X / Y + ln(X), where((X < 0) | (Y < 0), X * 2 - ln(Y), 0))
    inputs, outputs = [X.node, Y.node], [expression.node]
    found = [
        *values_at({X.node: x, Y.node: y}, outputs),
        *compiled(FLOATS, inputs, outputs)(float(x), float(y)),
        *compiled(FRACTIONS, inputs, outputs)(Fraction(x), Fraction(y)),
        Decimals()(expression, x=x, y=y),
    ]
    assert found == pytest.approx([expected] * 4)


def test_a_graph_may_be_deeper_than_pythons_stack():
    assert values_at({X.node: 1}, [sum([X] * 5000, term(0)).node]) == (5000,)


class OnConstants(Branching):
    """A path on which logarithms are worked out, so that every comparison is of two constants."""

    def point(self, function, argument):
        x = float(argument.node.label)
        return Point(
            *(term(Fraction(y)) for y in ((x, math.log(x)) if function == "ln" else (math.exp(x), x)))
        )


def outcome(function, *arguments):
    try:
        found = function(*arguments)
    except (ArithmeticError, ValueError):
        return "an error"
    return (
        (float, pytest.approx(float(found.term.node.label))) if is_symbolic(found) else (type(found), found)
    )


@pytest.mark.parametrize("name", MODELS)
def test_under_prove_each_model_does_what_python_does_or_gives_up(name):
    compared = []

    def compare(_):
        numbers = [-800.0, -2.5, -1.0, 0.0, 0.5, 2.0, 2.0000000001, 710.0, 1100.0]
        for given in product(numbers, numbers[1:7]) if name in ("log", "pow", "isclose") else zip(numbers):
            try:
                found = outcome(modelled, name, SymbolicFloat(Fraction(given[0])), *given[1:])
            except UnsupportedError:
                continue
            compared.append(given)
            assert found == outcome(REAL[name], *given), given

    list(explore(lambda choices: OnConstants(None, choices), compare))
    assert len(compared) >= 5


def test_code_cannot_hide_a_fault_behind_an_overflow_that_only_a_model_has():
    def rule(values, weights):
        room, amounts = 1.0, []
        for value, weight in zip(values, weights, strict=True):
            try:
                amounts.append(min(weight, room) + (math.tanh(-1000 * value) if value == 3.25 else 0))
            except OverflowError:
                amounts.append(min(weight, room))
            room -= amounts[-1]
        return amounts

    assert "math.tanh" in okpverify.prove(rule, bound=4, range=(1, 4), items=1)["reason"]
