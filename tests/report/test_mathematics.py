"""What the page prints is read back as a person would read it, and has to be the formula that was saved."""

import math
import re
from fractions import Fraction
from xml.etree.ElementTree import fromstring

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from okpverify.model.bound import Bound
from okpverify.model.errors import InputError
from okpverify.report.mathematics import statement_mathml, tree_mathml

SHAPES = {
    "mfrac": "(({})/({}))",
    "msup": "{}^({})",
    "msqrt": "sqrt({})",
    "msub": "{}_{}",
    "munder": "{}[{}]",
    "munderover": "{}[{}..{}]",
    "msubsup": "{}[{}..{}]",
}
AT = {"L": 1.7, "U": 2.9}


def read(mathml):
    """Grouping that the eye cannot see is dropped."""

    def text(element):
        parts = [text(child) for child in element]
        if element.tag in SHAPES:
            return SHAPES[element.tag].format(*parts)
        return " " if element.tag == "mspace" else element.text or "".join(parts)

    return text(fromstring(mathml))


def value_of(tree):
    if isinstance(tree, str):
        return AT.get(tree) or float(Fraction(tree))
    operations = {"Add": math.fsum, "Mul": math.prod, "Min": min, "Pow": lambda pair: math.pow(*pair)}
    operations |= {"log": lambda one: math.log(*one), "exp": lambda one: math.exp(*one)}
    return operations[tree[0]](list(map(value_of, tree[1:])))


TREES = st.recursive(
    st.sampled_from(["L", "U", "1", "-1", "2", "-2", "3", "1/2", "-1/2", "-2/3"]),
    lambda inner: st.one_of(
        st.tuples(st.sampled_from(["Add", "Mul", "Mul", "Pow", "Min"]), inner, inner),
        st.tuples(st.sampled_from(["Add", "Mul"]), inner, inner, inner),
        st.tuples(st.sampled_from(["log", "exp"]), inner),
    ).map(list),
    max_leaves=8,
)


def value_as_read(mathml):
    text = read(mathml).replace("−", "-").replace("⋅", "*").replace(" ", "*").replace("^", "**")
    return eval(text, {"ln": math.log, "sqrt": math.sqrt, "e": math.e, **AT})


@settings(max_examples=500)
@given(TREES)
def test_a_saved_formula_reads_as_its_value(tree):
    try:
        value = value_of(tree)
    except (ValueError, OverflowError):
        assume(False)
    assert value_as_read(tree_mathml(tree)) == pytest.approx(value, rel=1e-6, abs=1e-9)


@pytest.mark.parametrize(
    "text",
    [
        "U - (L - 1)",
        "U/(2/L)",
        "-(U - L)^2",
        "(-L)^2",
        "(U^2)^3",
        "2*(1/3)^2",
        "sqrt(U/L)/-2",
        "ln(U)^2 - 0.5*L",
    ],
)
def test_a_stated_formula_reads_as_its_value(text):
    assert value_as_read(statement_mathml([text])) == pytest.approx(Bound(text)(AT, float))


@pytest.mark.parametrize(
    ("tree", "text"),
    [
        (["Add", "-1", ["Mul", "alpha", "trust"]], "α λ−1"),
        (["Mul", "2", ["Pow", "3", "z_1"]], "2⋅3^(z_1)"),
        (["Limit", ["Add", "x", "lower"], "x", "oo"], "lim[x→∞] (x+ℓ)"),
        (["Mul", ["Sum", "k", ["Tuple", "k", "1", "n"]], "k"], "(∑[k=1..n] k) k"),
        (["Integral", ["H", "s"], ["Tuple", "s", "L", "U"]], "∫[L..U] H(s) ds"),
        (["Equality", ["Derivative", ["phi", "z"], ["Tuple", "z", "1"]], "OPT"], "((d)/(dz)) φ(z)=OPT"),
    ],
)
def test_the_notation_is_the_papers(tree, text):
    assert read(tree_mathml(tree)) == text


def test_every_saved_step_is_printed_with_all_its_functions(committed):
    claims = committed["claims"]
    entries = [entry for claim in claims for entry in claim["evidence"] if entry["kind"] == "derivation"]
    assert entries
    for step in (step for entry in entries for step in entry["steps"]):
        shown = re.findall(r"ln\(", read(tree_mathml(step["formula"])))
        assert len(shown) == str(step["formula"]).count("'log'")


@pytest.mark.parametrize(
    "tree", [["eval", "x"], "x; alert(1)", "<b>", ["Add", 1], ["Add"], ["Mul"], [], [["Add"]], None, "9" * 41]
)
def test_a_saved_formula_is_only_data(tree):
    with pytest.raises(InputError, match="malformed"):
        tree_mathml(tree)
