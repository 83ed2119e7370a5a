import math
from fractions import Fraction

import pytest

from okpverify.model.bound import Bound
from okpverify.model.errors import InputError
from okpverify.model.numbers import ends, exp

NAMED = {"L": Fraction(1), "U": Fraction(100), "omega": Fraction(1, 3)}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 + ln(U/L)", 1 + math.log(100)),
        ("1 + min(1, omega, 5)", 4 / 3),
        ("max(2, -U)^3 / sqrt(U)", 0.8),
        ("U**0.5 + exp(0) + 2^-1", 11.5),
    ],
)
def test_exact_and_float_values_agree(text, value):
    assert float(Bound(text)(NAMED)) == pytest.approx(value) == Bound(text)(NAMED, float)


@pytest.mark.parametrize(
    ("pasted", "plain"),
    [
        ("1 + ln \u03b8", "1 + ln(U/L)"),
        ("ln\u03b8+1", "1 + ln(U/L)"),
        ("2ln(U) \u2212 \u03c9", "2*ln(U) - omega"),
        ("1 + min{1, \u03c9}", "4/3"),
        ("\u221a(M/m)", "10"),
        ("U/\u221a(LU)", "10"),
        ("2(1 + \u03c9)\u00b2 \u00d7 3", "32/3"),
        ("\U0001d448\u207b\u00b9", "0.01"),
        ("log2(8) + log_{10} U + log\u2082(4) + log(9, 3)", "9"),
        (r"$1 + \ln\left(\frac{U}{L}\right)$", "1 + ln(U/L)"),
        (r"\min\{2, \sqrt{\theta}\} \cdot e^{2}", "2*exp(2)"),
        ("math.log(U) + np.sqrt(pow(L, 3)) + math.e", "ln(U) + 1 + exp(1)"),
        ("1/[1 - omega]", "1.5"),
        ("-2^2 + 2^3^2 + 2e1", "528"),
        ("W(e) + W(0)", "1"),
    ],
)
def test_a_bound_is_read_as_people_paste_it(pasted, plain):
    assert float(Bound(pasted)(NAMED)) == pytest.approx(float(Bound(plain)(NAMED)))


@pytest.mark.parametrize("text", ["U/2L", "ln U/L", "1/2ln(U)", "sqrt L U"])
def test_what_could_mean_two_things_is_refused(text):
    with pytest.raises(InputError, match="ambiguous"):
        Bound(text)


def test_a_parameter_keeps_its_name_against_any_shorthand():
    given = {"e": 1, "theta": 2, "W": 3, "\u03b3": 4, "lambda": 5}
    assert Bound("e + \u03b8 + W + \u03b3 + \u03bb")(NAMED | given) == 15
    assert (Bound("theta").needs({}), Bound("theta").needs(given)) == ({"L", "U"}, {"theta"})


@pytest.mark.parametrize("x", [Fraction(-1, 3), Fraction(1, 10**30), Fraction(99), Fraction(10**200)])
def test_lamberts_w_is_enclosed(x):
    low, high = ends(Bound("W(x)")({"x": x}))
    assert ends(low * exp(low))[0] <= x <= ends(high * exp(high))[1] and high - low < abs(low) / 10**60
    assert Bound("W(x)")({"x": x}, float) == pytest.approx(float(low))


def test_literals_are_exact():
    assert Bound("0.1 + 0.2")({}) == Fraction(3, 10)


@pytest.mark.parametrize(
    "text",
    [
        *("__import__('os').getcwd()", "U.real", "[1]", "1 if U else 2", "'2'", "True", "1 +", "ln(1, 2)"),
        *("((9^8)^8)^8", "-" * 50 + "1", "1+" * 300 + "1", "1e999"),
        *("2 3", "1 + ln(U) [12]", "(" * 200 + "1" + ")" * 200, "min(1)", "(1, 2)", "", "(1]"),
    ],
)
def test_anything_but_small_arithmetic_is_refused_unread(text):
    with pytest.raises(InputError):
        Bound(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1/(L - 1)", "division by zero"),
        ("ln(-U)", "domain"),
        ("u", "'u'"),
        ("9^9^9", "exp"),
        ("W(-1)", "domain"),
    ],
)
def test_a_bound_with_no_value_names_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        Bound(text)(NAMED)
