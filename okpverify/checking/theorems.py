"""The check that makes a claim `proved`: a kernel theorem whose conclusion is the very formula stated."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, TypeAlias

from okpverify.evidence.entries import EXPECTED_ANSWER
from okpverify.evidence.records.claim import TheoremEntry
from okpverify.proofs import kernel, theorems

Statement: TypeAlias = kernel.statements.Statement
Usage: TypeAlias = kernel.builtins.Usage
_LETTERS = {"alpha": "α", "omega": "ω", "gamma": "γ", "eta": "η", "delta": "δ", "trust": "λ", "share": "λ"}
_LETTERS |= {"max_weight": "ε", "lower": "ℓ", "upper": "u", "prediction": "p"}
_answer = lru_cache(maxsize=10_000)(kernel.solvers.z3_answer)
"""Claims share lemmas, and one process need not put the same text to the solver twice."""


def typeset(words: str) -> str:
    """Puts the paper's letters in place of the names, other than the keywords of a call."""
    words = re.sub(r"\b\w+\b(?!=)", lambda name: _LETTERS.get(name[0], name[0]), words)
    return (
        words.replace(" == ", " = ")
        .replace("<=", "≤")
        .replace(">=", "≥")
        .replace("*", "·")
        .replace("^2", "²")
    )


@kernel.memory.once
def _confirmed(statement: Callable[[], Statement]) -> Statement:
    """It is asked for only once, so that the words and the proof are of the same statement."""
    stated = kernel.recipes.confirmed(statement())
    words = " ".join(one.words for part in stated for one in part)
    names = set(re.findall(r"\w+", words))
    for name in sorted(names & _LETTERS.keys()):
        if alike := [other for other in names - {name} if typeset(other) == typeset(name)]:
            raise kernel.theorem.ProofError(f"{name} and {alike[0]} would both be printed as {typeset(name)}")
    return stated


def sentences(listed: Sequence[kernel.statements.Sentence]) -> list[str]:
    capitalised = (
        re.sub(r"^(if|for|it|there|wherever)\b", lambda word: word[0].title(), words)
        for words in kernel.statements.in_a_row(listed)
    )
    return [f"{typeset(words)}." for words in capitalised]


@dataclass(frozen=True)
class Theorem:
    name: str
    statement: Callable[..., Statement]
    lemmas: Sequence[Callable[[], kernel.theorem.Theorem]]
    builtins: Callable[[], Sequence[Usage]] = tuple
    """The built-in names whose builders and default guarantees are proved along with it."""
    corollaries: Sequence["Theorem"] = ()
    """Further theorems that share this one's entry, and so the obligations of its lemmas."""

    def stated(self) -> Statement:
        """Returns the statement, from which comes all that is printed or proved."""
        return _confirmed(self.statement)

    def proofs(self) -> Iterator[tuple[kernel.theorem.Theorem, kernel.terms.Formula]]:
        """Yields each proof with the formula that it must conclude."""
        stated = self.stated()
        proof, hypotheses = (
            theorems.claims.proof_of(stated, self.lemmas),
            [one.formula for one in stated.hypotheses],
        )
        yield (
            kernel.theorem.controlled(proof, "the hypotheses can be met", "satisfiable", *hypotheses),
            stated.formula,
        )
        for usage in self.builtins():
            yield theorems.claims.proof_of_promise(usage), kernel.builtins.is_kept(usage).formula
        for corollary in self.corollaries:
            if isinstance(corollary, Disproof):
                raise kernel.theorem.ProofError("a corollary is printed as true, so it cannot be a disproof")
            yield from corollary.proofs()

    def words(self) -> str:
        hypotheses, conclusions = self.stated()
        promises = {one.words: one for one in map(kernel.builtins.is_kept, self.builtins())}.values()
        said = [
            "Given:",
            *sentences(hypotheses),
            "Then:",
            *sentences(conclusions),
            *sentences(list(promises)),
        ]
        return " ".join([*said, *(corollary.words() for corollary in self.corollaries)])

    def subject(self) -> TheoremEntry:
        obligations: dict[Any, None] = {}
        for proof, stated in self.proofs():
            if (
                type(proof) is not kernel.theorem.Theorem
                or proof.hypotheses
                or proof.conclusion.node is not stated.node
            ):
                raise kernel.theorem.ProofError(
                    "what is proved is not what is stated, or rests on an assumption"
                )
            obligations |= dict.fromkeys(proof.obligations())
        texts = {(item.smtlib, item.purpose): item.name for item in obligations}
        words = self.words()
        uses = {"logarithm": " ln!", "heap": " lowest.0!"}
        facts = [fact for fact, mark in uses.items() if any(mark in text for text, _ in texts)]
        if "randomized" in words:
            facts.append("expectation")
        return {
            "kind": "theorem",
            "statement": words,
            "trusted": sorted(["solver", "induction", *facts]),
            "obligations": [
                {"name": name, "purpose": purpose, "smtlib": text} for (text, purpose), name in texts.items()
            ],
        }

    def findings(self, resource_limit: int | None) -> TheoremEntry:
        entry, going = self.subject(), True
        for item in entry["obligations"]:
            # Later steps build on the earlier ones, so after a failure their answers mean nothing.
            item["answer"] = _answer(item["smtlib"], resource_limit) if going else None
            going = item["answer"] == EXPECTED_ANSWER[item["purpose"]]
        return entry


@dataclass(frozen=True)
class Disproof(Theorem):
    """Shows that the statement is false at `values`, with `counterexample` for what it leaves arbitrary."""

    values: dict[str, Any] = field(default_factory=dict)
    counterexample: Callable[[], Any] | None = None
    """It gives an algorithm that `called` or `tuned` has made, or a function of one number."""

    def proofs(self) -> Iterator[tuple[kernel.theorem.Theorem, kernel.terms.Formula]]:
        if self.builtins() or self.corollaries:
            raise kernel.theorem.ProofError("a disproof proves no corollary and no built-in name")
        example = self.counterexample() if self.counterexample else None
        denial = ~kernel.recipes.special_case(self.stated(), example, self.values)
        yield theorems.claims.disproof_of(denial, self.lemmas, self.values), denial
