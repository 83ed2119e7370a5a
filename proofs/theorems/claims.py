"""The last steps, which lead from lemmas to the very formula that a claim states."""

from collections.abc import Callable, Sequence
from typing import Any

from ..kernel.builtins import Usage, promise
from ..kernel.statements import Statement
from ..kernel.terms import Formula, all_of
from ..kernel.theorem import Theorem
from ..tactics.proof import Proof
from .catalogue import keeps_its_promise
from .guarantees import restate

Lemmas = Sequence[Callable[[], Theorem]]


def proof_of(statement: Statement, lemmas: Lemmas) -> Theorem:
    proof = Proof("the claim")
    with proof.suppose(all_of(*(one.formula for one in statement.hypotheses))):
        for used in lemmas:
            proof.use(used())
        restate(proof, "it follows from the lemmas", all_of(*(one.formula for one in statement.conclusions)))
    return proof.facts[-1]


def disproof_of(denial: Formula, lemmas: Lemmas, values: dict[str, Any]) -> Theorem:
    proof = Proof("the claim")
    for used in lemmas:
        proof.use(used(), **values)
    return proof.have("it is false at these values", denial)


def proof_of_promise(usage: Usage) -> Theorem:
    proof = Proof("the catalogue")
    with proof.suppose(promise(usage).accepted):
        proof.use(keeps_its_promise(usage))
        proof.have("it keeps its promise", promise(usage).kept)
    return proof.facts[-1]
