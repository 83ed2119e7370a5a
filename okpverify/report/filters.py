"""How the templates word and arrange what the records hold."""

from itertools import groupby
from typing import Any

from okpverify.evidence.entries import EXPECTED_ANSWER
from okpverify.evidence.records.claim import ClaimRecord, Obligation
from okpverify.evidence.trust import TRUSTED, TRUSTED_IN_FORMAT_1


def typeset(text: str) -> str:
    """Puts proper signs in a claim's sentence, with no line break beside them."""
    for typed, sign in (("<=", "≤"), (">=", "≥"), ("-", "−"), ("+", "+"), ("=", "=")):
        text = text.replace(f" {typed} ", f"\N{NO-BREAK SPACE}{sign}\N{NO-BREAK SPACE}")
    return text


def number(figure: Any) -> str:
    if isinstance(figure, float):
        return f"{figure:.6g}"
    return "–" if figure is None else "∞" if figure == "inf" else str(figure)


def conjuncts(formula: list[str]) -> list[list[str]]:
    """Splits a formula at each "and". The parts hold under different conditions, so each gets a line."""
    return [list(parts) for is_joint, parts in groupby(formula, "and".__eq__) if not is_joint]


def by_lemma(obligations: list[Obligation]) -> list[tuple[str, list[Obligation]]]:
    lemmas: dict[str, list[Obligation]] = {}
    for obligation in obligations:
        lemma, colon, _ = obligation["name"].partition(": ")
        lemmas.setdefault(lemma if colon else "steps", []).append(obligation)
    return list(lemmas.items())


def is_answered(obligation: Obligation) -> bool:
    return obligation["answer"] == EXPECTED_ANSWER[obligation["purpose"]]


def trusted_facts(claims: list[ClaimRecord]) -> dict[str, str]:
    named = {fact for claim in claims for fact in claim["trusted"]}
    return TRUSTED | {name: fact for name, fact in TRUSTED_IN_FORMAT_1.items() if name in named}
