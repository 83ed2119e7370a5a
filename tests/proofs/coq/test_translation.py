"""The generator, without Coq."""

import pytest

from okpverify.algorithms.pp_b import PPbRule
from okpverify.proofs.coq import project
from okpverify.proofs.coq.translation.program import Program
from okpverify.proofs.coq.translation.source import NotCoveredError

PREAMBLE = """
import functools
from heapq import heappop, heappush
from typing import NamedTuple
from okpverify.algorithms.pursuit import Books, Segment
from okpverify.model.numbers import Number, log, minimum
SHARE = 2
def pop(heap: list[Segment]) -> Number:
    lowest = heappop(heap)
    return lowest.value
def spend(books: Books) -> Number:
    heappush(books.segments, Segment(0, 0, 0))
    return 0
"""


@pytest.fixture
def translate(load):
    def translated(text):
        program = Program()
        program.function(load(PREAMBLE + text).f)
        return program.text()

    return translated


def function(*lines, parameters="a: Number, b: Number"):
    return f"def f({parameters}) -> Number:\n" + "".join(f"    {line}\n" for line in lines)


@pytest.mark.parametrize(
    ("python", "coq"),
    [
        ("a - (b - 1) - a", "a - (b - 1) - a"),
        ("a / (b * 2) * -(a + b)", "a / (b * 2) * (- (a + b))"),
        ("minimum(a, log(b / a)) + 1", "Rmin a (ln (b / a)) + 1"),
        ("(a if 0 < a <= b or not a != 1 else b) * 2", "(if ((0 <? a) && (a <=? b)) || negb (a <>? 1) then"),
    ],
)
def test_operators_keep_their_grouping(translate, python, coq):
    assert f":=\n  {coq}" in translate(function(f"return {python}"))


def test_a_variable_cannot_hide_a_name_that_is_emitted(translate):
    assert "let ln' := a in\n  ln ln'." in translate(function("ln = a", "return log(ln)"))


BOOKS, HEAP = "books: Books", "heap: list[Segment]"


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (function("return a * 0.5"), "`0.5`: this Python is not covered"),
        (function("return a ** 2"), "`a \\*\\* 2`"),
        (function("return a // b"), "`a // b`"),
        (function("return abs(a)"), "this function is not covered"),
        (function("return a / SHARE"), "`SHARE`: it is not a local variable"),
        (function("return a * (a > b)"), "another type"),
        (function("if a:", "    return b", "return a"), "another type"),
        (function("print(a)", "return a"), "`print\\(a\\)`"),
        (function("assert a > 0", "return a"), "`assert a > 0`"),
        (function("for c in (a, b):", "    a = c", "return a"), "`for c in"),
        (function("while a < b:", "    a = a + 1", "return a"), "a loop is covered only"),
        (function("try:", "    return a / b", "except Exception:", "    return a"), "`try:`"),
        (function("return a", "a = b"), "never reached"),
        (function("if a < b:", "    return a"), "returns nothing"),
        (function("if a < b:", "    a = c = b", "return a"), "`a = c = b`"),
        (function("if a < b:", "    a, c = b, a", "return c"), "every path has set"),
        (function("a, a = b, a", "return a"), "a name for each part"),
        (function("return f(b, a)"), "recursion"),
        (function("return minimum(b=a, a=b)"), "by position"),
        (function("return minimum(a, b)", parameters="a: Number, b: Number = 1"), "without defaults"),
        (function("return a", parameters="a"), "annotation"),
        (function("minimum = a", "return minimum(a, b)"), "this function is not covered"),
        ("from math import exp as log\n" + function("return log(a)"), "this function is not covered"),
        ("def same(g): return g\n@same\n" + function("return a"), "only a plain def"),
        (
            "def doubling(g): return functools.wraps(g)(lambda a, b: 2 * g(a, b))\n@doubling\n"
            + function("return a"),
            "closures|only a plain def",
        ),
        (
            "class Odd(NamedTuple):\n    x: Number\n    def __lt__(self, other): return True\n"
            + function("return odd.x", parameters="odd: Odd"),
            "plain methods",
        ),
        (function("other = heap", "return pop(other)", parameters=HEAP), "a second name"),
        (function("other = books", "return spend(other)", parameters=BOOKS), "a second name"),
        (function("return 0", parameters=f"{HEAP}, {BOOKS}"), "the same list"),
        (function("return pop(heap) + heap[0].value", parameters=HEAP), "may change a list"),
        (
            function("a = spend(books)", "return books.segments[0].value", parameters=BOOKS),
            "may change a list",
        ),
        (function("return heap[1].value", parameters=HEAP), "`heap\\[1\\]`"),
    ],
)
def test_python_that_is_not_covered_is_refused_with_its_place(translate, source, cause):
    with pytest.raises(NotCoveredError, match=rf"^written_\d+\.py, line \d+: .*(?:{cause})"):
        translate(source)


def test_a_list_that_a_callee_changes_is_changed_for_the_caller(translate):
    text = translate(function("a = pop(books.segments)", "return books.segments[0].value", parameters=BOOKS))
    assert "pop books.(Books_segments) in\n  let books := Books heap'' books.(Books_filled)" in text


def test_steps_are_generated_anew_and_a_refused_one_becomes_an_axiom(mutate):
    assert project.assemble().refusals == []
    mutate(PPbRule, "step", "counted / 2", "counted * 0.5")
    refused = project.assemble()
    assert len(refused.refusals) == 1
    assert "`0.5`" in refused.refusals[0]
    assert "Axiom PPbRule__rule" in refused.modules[project.STEPS]
    assert "Definition PPaRule_step" in refused.modules[project.STEPS]
