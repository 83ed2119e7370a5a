"""The proof language must reject what is false, and notice what is vacuous or undefined."""

from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from okpverify.checking.checks import Theorem
from okpverify.checking.deciding import perform
from okpverify.evidence.verdicts import trouble
from okpverify.model.errors import InputError
from okpverify.proofs.curves import formulas
from okpverify.proofs.curves.derivation import Derivation
from okpverify.proofs.kernel import second_opinion, solvers
from okpverify.proofs.kernel.terms import ln, term, where


def outcome(argument):
    entry = perform((Theorem("it", argument), None))
    return "passed" if entry["status"] == "passed" else trouble(entry)


def test_a_goal_must_hold_on_every_path():
    def absolute(proof, least):
        x = proof.real("x")
        proof.show("goal", (x if x > 0 else -x) >= least)

    assert outcome(lambda proof: absolute(proof, 0)) == "passed"
    assert "goal" in outcome(lambda proof: absolute(proof, Fraction(1, 10**30)))


def test_contradictory_hypotheses_are_caught():
    def vacuous(proof):
        x = proof.real("x")
        proof.assume("nonsense", x > 0, x < 0)
        proof.show("anything", x == 7)

    assert "the hypotheses can be met" in outcome(vacuous)


def test_a_twin_that_holds_is_caught():
    def loose(proof):
        x = proof.real("x")
        proof.show("goal", x * x >= -2, twin=x * x >= -1)

    assert "tightened" in outcome(loose)


@pytest.mark.parametrize("compute", [lambda x: 1 / x, lambda x: x.log(), lambda x: (x * x).log()])
def test_an_operation_that_may_be_undefined_is_caught_even_if_unused(compute):
    def careless(proof):
        compute(x := proof.real("x"))
        proof.assume("too late", x > 0)
        proof.show("goal", x > 0)

    assert "defined" in outcome(careless)


def test_facts_about_the_logarithm_stay_in_their_block():
    def scoped(proof, inside):
        x = proof.real("x")
        proof.assume("large", x > 1)
        with proof.log_bounds([1, x]):
            proof.show("goal", ln(x) > 0 if inside else x > 0)
        proof.show("later", x > 0 if inside else ln(x) > 0)

    assert outcome(lambda proof: scoped(proof, True)) == "passed"
    assert "later" in outcome(lambda proof: scoped(proof, False))


@pytest.mark.parametrize(("start", "move", "expected"), [(0, 1, "passed"), (-1, 1, "start"), (0, -1, "step")])
def test_induction_needs_both_its_cases(start, move, expected):
    def counting(proof):
        end = proof.induction(term(start), lambda n: n + move, lambda n: {"clause": n >= 0})
        proof.show("goal", end > -1)

    assert expected in outcome(counting)


def test_a_float_cannot_enter_a_proof():
    assert "TypeError" in outcome(lambda proof: proof.show("goal", proof.real("x") * 0.1 > 0))


@given(*[st.fractions(-3, 3, max_denominator=4)] * 2)
def test_terms_mean_what_fractions_do(a, b):
    def compute(x, y, choose):
        return choose(x <= y, (x - y) * (0 - x), 1 * y + 0) / (1 + x * x) - x / -2 + choose(x != y, x - x, 5)

    def agrees(proof):
        x, y = proof.reals("x y")
        proof.assume("values", x == a, y == b)
        proof.show("goal", compute(x, y, where) == compute(a, b, lambda test, p, q: p if test else q))

    assert outcome(agrees) == "passed"


@pytest.mark.parametrize(
    "text",
    [
        '(include "a")\n',
        "(set-option :regular-output-channel a)\n",
        "(check-sat)(reset)\n",
        "(assert |a\n|)\n",
    ],
)
def test_only_declarations_and_assertions_reach_a_solver(text):
    assert not solvers.is_plain_script(text)


@pytest.mark.parametrize(("sign", "answer"), [("<", "unsat"), (">", "sat")])
def test_cvc5_reads_the_same_text(sign, answer):
    pytest.importorskip("cvc5")
    text = f"(set-logic QF_NRA)\n(declare-const x Real)\n(assert ({sign} (* x x) 0.0))\n(check-sat)\n"
    assert solvers.z3_answer(text) == second_opinion.cvc5_answer(text) == answer


def test_a_derivation_matches_only_an_equal_formula():
    L, U = formulas.symbols("L U")
    derived = Derivation([], sympy.log(sympy.E * U) - sympy.log(L))
    assert derived.matches("1 + ln(U/L)")
    assert not derived.matches("1.000000000000000000001 + ln(U/L)")


@pytest.mark.parametrize(
    "tree", [["eval", "x"], "x; alert(1)", ["Add", 1], [], "9" * 41, ["Add", *["x"] * 3000]]
)
def test_a_saved_formula_is_only_data(tree):
    with pytest.raises(InputError):
        formulas.decode(tree)
