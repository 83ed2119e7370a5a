from fractions import Fraction

import pytest

from okpverify.model.errors import InputError
from okpverify.problems.domain import Domain
from okpverify.problems.setting import Setting


def point(**numbers):
    return {name: Fraction(number) for name, number in numbers.items()}


def test_a_point_is_tested_exactly_and_gives_a_setting():
    domain = Domain.of(Setting.of(untrusted=True), ["0 < L < U", "1 > α ≥ 1/(1 + ln(theta))"]).opened("point")
    assert domain.symbols == ("L", "U", "alpha", "prediction")
    inside = point(L=2, U=200, alpha="0.17841", prediction=1)
    assert domain.holds_at(inside)
    assert not domain.holds_at(inside | point(alpha="0.1784"))
    assert not domain.holds_at(inside | point(U=2))
    assert not domain.holds_at(inside | point(prediction=0))
    assert domain.setting_at(inside) == Setting.of((2, 200), 1, untrusted=True, params={"alpha": "0.17841"})


def test_a_trusted_prediction_lies_in_the_range():
    domain = Domain.of(Setting.of((1, 100)), "prediction <= U/2")
    assert domain.symbols == ("prediction",)
    assert [domain.holds_at(point(prediction=p)) for p in ("0.5", 1, 50, 51)] == [False, True, True, False]


@pytest.mark.parametrize(
    ("flags", "text", "complaint"),
    [
        ({"range": (1, 2)}, "0 < L < U", "also given a number"),
        ({"params": {"a": 1}}, "0 < a", "also given a number"),
        ({"prediction": 3}, "prediction > 1", "also given a number"),
        ({}, "omega > 0", "cannot be a symbol"),
        ({}, "L", "takes a comparison"),
        ({}, "0 < < U", "not an arithmetic expression"),
    ],
)
def test_bad_hypotheses_are_refused(flags, text, complaint):
    with pytest.raises(InputError, match=complaint):
        Domain.of(Setting.of(**flags), text)
