"""Section 2.2's interval, made from a frequency prediction. A density is known by its tail."""

from collections.abc import Callable

from ..kernel.nodes import bottom_up
from ..kernel.statements import Statement
from ..kernel.terms import Formula, Term, ascending, term
from ..tactics.proof import Proof, lemma, reals

p, lower, upper, U = reals("p lower upper U")


def _quantified(statement: Statement) -> list[Formula]:
    parts = bottom_up(hypothesis.formula.node for hypothesis in statement.hypotheses)
    return [Formula(part) for part in parts if part.op == "forall"]


def two_blocks(value: Term) -> Term:
    """Returns the tail of density 1 on [1, 2] and on [3, 4]."""
    return sum(high - value.maximum(low).minimum(high) for low, high in ((1, 2), (3, 4))) + term(0)


COUNTEREXAMPLE = {"L": 1, "U": 4, "lower": 2, "upper": 2, "p": 3}


@lemma
def printed_interval_misses(proof: Proof, statement: Callable[..., Statement]) -> None:
    for quantified in _quantified(stated := statement(two_blocks)):
        proof.witnesses(quantified.at(**COUNTEREXAMPLE))
    proof.have("it is [2, 2], and the critical value is 3", ~stated.formula.at(**COUNTEREXAMPLE))


@lemma
def repaired_interval_holds(proof: Proof, statement: Callable[[], Statement]) -> None:
    proof.assume(*(hypothesis.formula for hypothesis in statement().hypotheses))
    # Were the lower end above p, some value between them would have a tail below 1 too.
    for value in (p, (p + lower) / 2):
        for quantified in _quantified(statement()):
            proof.instance(quantified, *(value, U)[: len(quantified.node.label[1])])
    proof.have("the tails bracket the critical value", ascending(lower, p, upper), twin=lower < p)
