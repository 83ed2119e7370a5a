"""The kernel's rules must refuse what is unsound, and lose no hypothesis and no obligation."""

import pickle
import weakref
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from okpverify.checking.deciding import perform
from okpverify.checking.theorems import Disproof, Theorem
from okpverify.evidence.verdicts import trouble
from okpverify.proofs.kernel import theorem as rules
from okpverify.proofs.kernel.knapsack import ITEMS, VALID, VALUE, WEIGHT, total
from okpverify.proofs.kernel.solvers import z3_answer
from okpverify.proofs.kernel.statements import Statement, holds
from okpverify.proofs.kernel.terms import (
    all_of,
    define,
    empty,
    equal,
    exists,
    forall,
    function,
    implies,
    ln,
    real,
    size,
    variable,
    where,
)
from okpverify.proofs.kernel.theorem import ProofError
from okpverify.proofs.tactics.proof import Proof, lemma, reals

x, y, z = reals("x y z")


def is_true(theorem):
    return all(z3_answer(one.smtlib) == "unsat" for one in theorem.obligations())


def outcome(hypotheses, conclusion, *lemmas, kind=Theorem, **options):
    statement = Statement(list(map(holds, hypotheses)), [holds(conclusion)])
    entry = perform((kind("it", lambda: statement, lemmas, **options), None))
    return "passed" if entry["status"] == "passed" else trouble(entry)


def test_only_a_rule_makes_a_theorem():
    with pytest.raises(ProofError):
        rules.Theorem(x > 0, ())
    with pytest.raises(ProofError):
        rules.assume(x > 0).hypotheses = ()


def test_an_assumption_stays_a_hypothesis_until_it_is_proved():
    @lemma
    def cheat(proof):
        proof.assume(x > 1)
        proof.have("so", x * x > 1)

    assert outcome(["2 < x"], "1 < x*x", cheat) == "passed"
    assert "the hypotheses of 'cheat' hold" in outcome(["0 < x"], "1 < x*x", cheat)


def test_a_lemma_brings_its_own_obligations():
    @lemma
    def wrong(proof):
        proof.have("nonsense", x * x > 0)

    assert "wrong: nonsense" in outcome([], "0 < x*x", wrong)


def test_contradictory_hypotheses_and_a_twin_that_holds_are_caught():
    @lemma
    def loose(proof):
        proof.have("goal", x * x >= -2, twin=x * x >= -1)

    assert "the hypotheses can be met" in outcome(["0 < x", "x < 0"], "x == 7")
    assert "tightened" in outcome([], "0 <= x*x", loose)


def test_a_disproof_must_be_of_the_statement():
    assert outcome(["0 < x"], "1 < x - y*y", kind=Disproof, values={"x": 1}) == "passed"
    assert outcome(["0 < x"], "1 < x - y*y", kind=Disproof, values={"x": 2}) != "passed"
    assert outcome(["0 < x"], "1 < x - y*y", kind=Disproof, values={"x": 0}) != "passed"


def test_a_proof_of_something_else_is_refused(monkeypatch):
    for other in (rules.follows("", x * x >= 0, []), rules.assume(x > 7)):
        monkeypatch.setattr("okpverify.proofs.theorems.claims.proof_of", lambda *_, other=other: other)
        assert "not what is stated" in outcome([], "7 < x")


def test_what_is_assumed_of_a_variable_cannot_be_generalised():
    with pytest.raises(ProofError):
        rules.generalise(rules.assume(x > 0), [x])
    with pytest.raises(ProofError):
        rules.generalise(rules.follows("", x * x >= 0, []), [x * x])


def test_instantiating_reaches_the_hypotheses_and_captures_nothing():
    assert rules.instantiate(rules.assume(x > 0), x=y).hypotheses == ((y > 0).node,)
    larger = exists([y], y > x)
    assert larger.at(x=y).node is exists([z], z > y).node
    assert larger.at(y=5).node is larger.node
    nested = forall([x], exists([y], y > x + z))
    assert nested.at(z=y).node is forall([real("a")], exists([real("b")], real("b") > real("a") + y)).node


def test_a_witness_depends_on_what_its_formula_does():
    (chosen,), fact = rules.choose(rules.assume(exists([y], y > x)))
    with pytest.raises(ProofError):
        rules.generalise(rules.discharge(fact, exists([y], y > x)), [chosen])
    assert chosen.at(x=1).node is not chosen.at(x=2).node


def test_rewriting_needs_an_equation_that_bridges_the_two():
    f, same = function("f"), rules.assume(equal(x, y))
    assert (x == y).node in rules.rewrite(f(x) > 0, rules.assume(f(y) > 0), same).hypotheses
    with pytest.raises(ProofError):
        rules.rewrite(f(z) > 0, rules.assume(f(y) > 0), same)
    with pytest.raises(ProofError):
        rules.rewrite(f(x) > 0, rules.assume(f(y) > 0), rules.assume(x <= y))


@pytest.mark.parametrize(
    ("floor", "given", "expected"), [(0, VALID, True), (1, VALID, False), (0, all_of(), False)]
)
def test_induction_needs_both_its_cases(floor, given, expected):
    assert is_true(Proof("it").by_induction("clause", total("sum", WEIGHT) >= floor, given=given)) == expected


def test_induction_may_not_assume_anything_of_the_entry_or_the_list():
    claim = total("sum", WEIGHT) >= 0
    start, later = rules.follows("", claim.at(items=empty(2)), []), claim.at(items=ITEMS.then(VALUE, WEIGHT))
    for assumed in (WEIGHT >= 0, later):
        step = rules.follows("", implies(claim, later), [rules.assume(assumed)])
        with pytest.raises(ProofError):
            rules.induct(claim, ITEMS, (VALUE, WEIGHT), start, step)
    with pytest.raises(ProofError):
        rules.induct(claim, ITEMS, (VALUE, WEIGHT), start, start)


def test_a_definition_recurs_only_on_the_shorter_list():
    (count,) = define(ITEMS, (VALUE, WEIGHT), (x, 0, x + y))
    assert count.at(items=empty(2).then(1, 1).then(1, 1), y=3).node is (real("six") * 0 + 6).node
    for case in ((x, x + 1, x), (x, size(ITEMS), x), (x + 1, 0, x), (VALUE, 0, 1), (x, 0, VALID)):
        with pytest.raises(TypeError):
            define(ITEMS, (VALUE, WEIGHT), case)
    with pytest.raises(TypeError):
        rules.specialise(rules.assume(forall([ITEMS], VALID)), variable("other", 3))


def test_the_logarithm_is_known_only_where_it_is_defined():
    proof = Proof("it")
    proof.logarithms([1, x])
    assert is_true(proof.have("goal", implies(x > 1, ln(x) > 0)))
    assert not is_true(proof.have("goal", implies(x < 1, ln(x) < 0)))
    assert not is_true(Proof("it").have("goal", ln(x * y) == ln(x) + ln(y)))
    assert not is_true(Proof("it").have("goal", x / x == 1))
    two = [rules.logarithm_of(Fraction(2))]
    assert is_true(rules.follows("", (ln(2) > Fraction("0.693147")) & (ln(2) < Fraction("0.693148")), two))


def test_a_formula_is_the_same_after_a_trip_to_a_worker():
    formula = forall([ITEMS], VALID & (x > 0))
    assert pickle.loads(pickle.dumps(formula)).node is formula.node


def test_a_float_cannot_enter_a_proof():
    with pytest.raises(TypeError):
        x * 0.1


@given(*[st.fractions(-3, 3, max_denominator=4)] * 2)
def test_terms_mean_what_fractions_do(a, b):
    def compute(x, y, choose):
        return choose(x <= y, (x - y) * (0 - x), 1 * y + 0) / (1 + x * x) - x / -2 + choose(x != y, x - x, 5)

    expected = compute(a, b, lambda test, p, q: p if test else q)
    assert is_true(rules.follows("", implies((x == a) & (y == b), compute(x, y, where) == expected), []))
    assert compute(x, y, where).at(x=a, y=b).node.label == expected


def test_equal_terms_are_one_node_and_unused_ones_are_freed():
    def chain():
        total = real("only_here")
        for _ in range(50_000):
            total = total * x
        return total.node

    kept = chain()
    assert chain() is kept
    deepest, kept = weakref.ref(real("only_here").node), None
    assert deepest() is None
