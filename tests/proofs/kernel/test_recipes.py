"""A claim cannot print one statement and prove, or refute, another."""

from functools import partial

import pytest

from okpverify.checking.claim import Claim
from okpverify.checking.deciding import decide
from okpverify.checking.theorems import Disproof, Theorem
from okpverify.proofs.kernel.binding import free
from okpverify.proofs.kernel.knapsack import WEIGHT, Run
from okpverify.proofs.kernel.recipes import confirmed, special_case
from okpverify.proofs.kernel.statements import (
    Algorithm,
    Inputs,
    Sentence,
    Statement,
    any_algorithm,
    both,
    called,
    competitive,
    denied,
    feasible,
    for_all,
    holds,
    maker,
    provided,
    tuned,
)
from okpverify.proofs.kernel.terms import all_of, function, real, term
from okpverify.proofs.kernel.theorem import ProofError

TRUE, FALSE = holds("0 <= x*x"), holds("x*x < 0")


def record(conclusion, hypotheses=(), kind=Theorem, **options):
    theorem = kind("it", lambda: Statement(hypotheses, [conclusion()]), [], **options)
    return decide([Claim(id="it", paper="", role="extension", theorem=theorem)])[0]


def naive():
    return called("PPn(prediction)")


FORGED = {
    "words": lambda: TRUE._replace(words="x*x < 0"),
    "formula": lambda: FALSE._replace(formula=TRUE.formula),
    "display": lambda: TRUE._replace(relations=FALSE.relations),
    "by hand": lambda: Sentence(TRUE.formula, FALSE.words),
    "an inner sentence": lambda: provided(TRUE._replace(formula=FALSE.formula), FALSE),
    "a title": lambda: feasible(naive()._replace(title="PPb(prediction)")),
    "a run": lambda: feasible(naive()._replace(run=naive().run._replace(feasible=all_of()))),
    "an algorithm by hand": lambda: feasible(Algorithm(naive().run, "PPb(prediction)")),
    "a bound that is a term": lambda: competitive(naive(), real("c"), Inputs()),
    "inputs that are terms": lambda: feasible(naive(), Inputs(most=term(0))),
    "a comment": lambda: holds("0 <= x*x # - 1"),
    "a function with another meaning": lambda: holds("f(x) == x", {"f": lambda x: x}),
    "a function with another name": lambda: holds("f(x) == g(x)", dict.fromkeys("fg", function("f"))),
}


@pytest.mark.parametrize("forged", FORGED)
def test_words_that_are_not_those_of_the_formula_are_refused(forged):
    sentence = FORGED[forged]()
    for statement in (Statement([], [sentence]), Statement([sentence], [TRUE])):
        with pytest.raises(ProofError):
            confirmed(statement)


def test_a_forged_statement_is_neither_proved_nor_printed():
    assert record(lambda: TRUE)["verdict"] == "proved"
    found = record(FORGED["words"])
    assert found["verdict"] == "unknown"
    assert found["statement"].startswith("It cannot be stated")


def test_the_logarithm_cannot_be_given_another_meaning():
    assert record(lambda: holds("ln(x) == x", {"ln": lambda x: x}))["verdict"] == "unknown"


@pytest.mark.parametrize(("one", "other"), [("trust", "share"), ("prediction", "p")])
def test_two_names_are_not_printed_as_one_letter(one, other):
    assert "would both be printed" in record(lambda: holds(f"{one} < {other}"))["reason"]


def test_the_words_show_how_far_a_condition_reaches():
    a, b, c = (holds(f"0 < {name}") for name in "abc")
    for opening in (partial(provided, a), denied, partial(for_all, "a", a)):
        assert both(opening(b), c).words != opening(both(b, c)).words


def test_the_denial_of_two_bounds_does_not_display_both_as_broken():
    assert denied(holds("a <= b")).relations == (("a", ">", "b"),)
    assert denied(holds("a <= b <= c")).relations == ()


def test_a_statement_is_the_same_when_it_is_printed_as_when_it_is_proved():
    found = record(partial(next, iter([TRUE, FALSE, FALSE, FALSE])))
    assert (found["verdict"], found["statement"]) == ("proved", "0 ≤ x·x.")


def test_only_the_kernel_adds_a_kind_of_sentence():
    with pytest.raises(TypeError):
        maker(FORGED["by hand"])


def test_an_arbitrary_algorithm_forgets_no_argument():
    with pytest.raises(ValueError, match="at most 3"):
        any_algorithm("a", "b", "c", "d")


def test_a_disproof_is_never_printed_as_true_nor_carries_an_unproved_corollary():
    refutation = Disproof("no", lambda: Statement([], [FALSE]), [])
    unproved = Theorem("yes", lambda: Statement([], [FALSE]), [])
    assert record(lambda: FALSE, kind=Disproof)["verdict"] == "refuted"
    assert record(lambda: FALSE, kind=Disproof, corollaries=[unproved])["verdict"] == "unknown"
    assert record(lambda: TRUE, corollaries=[refutation])["verdict"] == "unknown"
    with pytest.raises(ValueError, match="printed as true"):
        Claim(id="it", paper="", role="erratum", theorem=refutation, repair=[refutation])


def at_every_prediction(*told):
    return Statement([], [for_all("prediction", holds("0 < prediction"), feasible(any_algorithm(*told)))])


def test_a_counterexample_is_an_algorithm_that_the_kernel_made():
    greedy = Algorithm(Run.of(WEIGHT)._replace(feasible=all_of()), "greedy")
    for example in (greedy, any_algorithm("prediction")):
        with pytest.raises(ProofError):
            special_case(at_every_prediction(), example, {})
    with pytest.raises(ValueError, match="optimum"):
        tuned(naive(), "prediction", "optimum")


def test_a_counterexample_knows_a_quantified_number_only_if_it_is_told():
    prediction = real("prediction").node
    assert prediction not in free(special_case(at_every_prediction("prediction"), naive(), {}).node)
    assert prediction in free(special_case(at_every_prediction(), naive(), {}).node)
    differently = Statement([], [feasible(any_algorithm(told)) for told in ("prediction", "q")])
    with pytest.raises(ProofError):
        special_case(differently, naive(), {})


def test_a_counterexample_function_depends_on_its_argument_alone():
    statement = Statement([], [for_all("y", holds("0 < y"), holds("f(0) < y", {"f": function("f")}))])
    assert not free(special_case(statement, lambda x: x + 1, {}).node)
    with pytest.raises(ProofError):
        special_case(statement, lambda x: x + real("y"), {})
