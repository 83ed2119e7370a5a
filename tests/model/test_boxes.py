from fractions import Fraction
from random import Random

import numpy as np
import pytest

from okpverify.model.bound import Bound
from okpverify.model.boxes import RIGOROUS, Boxes, Doubt
from okpverify.model.errors import InputError
from okpverify.model.numbers import ends

SHAPES = ["({}+{})", "({}-{})", "({}*{})", "({}/{})", "min({},{})", "max({},{})", "(-{})", "({}^2)"]
SHAPES += ["ln({})", "exp({})", "sqrt({})", "W({})"]


def expression(rng, depth):
    if not depth:
        return rng.choice(["x", "x", "0", "1", "0.1", "(1/3)", "7"])
    return rng.choice(SHAPES).format(expression(rng, depth - 1), expression(rng, rng.randrange(depth)))


def enclosed(text, low, high):
    return Bound(text)({"x": Boxes.around(np.array(low), np.array(high))}, Boxes.of, RIGOROUS)


def test_boxes_hold_every_value_and_doubt_every_gap():
    rng, values, gaps = Random(0), 0, 0
    for _ in range(400):
        text, low = expression(rng, 3), Fraction(rng.randrange(-30, 60), 10)
        high = low + rng.choice((0, Fraction(1, 10**9), 1, 5))
        box = enclosed(text, float(low), float(high))
        for x in (low, (2 * low + high) / 3, high):
            try:
                least, most = ends(Bound(text)({"x": x}))
            except InputError as error:
                gaps += 1
                assert box.doubt != Doubt.NONE or "exp takes" in str(error), (text, x)
            except ArithmeticError:
                continue
            else:
                values += 1
                assert float(box.low) <= most and least <= float(box.high), (text, x)
                assert box.doubt != Doubt.UNDEFINED, (text, x)
    assert values > 500 and gaps > 100


def test_boxes_are_narrow_at_a_point():
    box = enclosed("ln(x) + sqrt(x)/exp(x) - W(x)", 2.0, 2.0)
    assert 0 < box.high - box.low < 1e-14


@pytest.mark.parametrize(
    ("text", "doubt"),
    [("sqrt(x - 1.5)", Doubt.ROOT), ("min(3, 1/(x - 1.5))", Doubt.POLE), ("0*ln(-x)", Doubt.UNDEFINED)],
)
def test_a_doubt_outlives_the_value(text, doubt):
    assert enclosed(text, 1.0, 2.0).doubt == doubt
