"""What reaches a solver, and that both read it alike."""

import pytest

from okpverify.checking.replay.obligations import is_plain_script
from okpverify.proofs import second_opinion
from okpverify.proofs.kernel import solvers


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
    assert not is_plain_script(text)


@pytest.mark.parametrize(("sign", "answer"), [("<", "unsat"), (">", "sat")])
def test_cvc5_reads_the_same_text(sign, answer):
    pytest.importorskip("cvc5")
    text = f"(set-logic QF_NRA)\n(declare-const x Real)\n(assert ({sign} (* x x) 0.0))\n(check-sat)\n"
    assert solvers.z3_answer(text) == second_opinion.cvc5_answer(text) == answer
