"""How the templates word and arrange what the records hold."""

import re
from contextlib import suppress
from typing import Any

from markupsafe import Markup, escape

from okpverify.evidence.entries import EXPECTED_ANSWER
from okpverify.evidence.records.claim import ClaimRecord, Obligation
from okpverify.evidence.trust import TRUSTED, TRUSTED_IN_FORMAT_1
from okpverify.model.errors import InputError
from okpverify.report import wording
from okpverify.report.mathematics import statement_mathml

_UNBROKEN_LENGTH, _DISPLAYED_LENGTH = 24, 24
_ARITHMETIC = re.compile(r"(?:\b(?:ln|min|max|slack|[A-Za-z])\b|[α-ωℓ0-9²·()/,+<≤=≥> -])+")


def typeset(text: str) -> str:
    """Puts proper signs in a claim's sentence, with no line break beside them."""
    for typed, sign in (("<=", "≤"), (">=", "≥"), ("-", "−"), ("+", "+"), ("=", "=")):
        text = text.replace(f" {typed} ", f"\N{NO-BREAK SPACE}{sign}\N{NO-BREAK SPACE}")
    return text


def mathematical(sentences: str, displays: bool = False) -> Markup:
    """Sets the formulas within sentences. With `displays`, a long fraction gets a line of its own."""
    pieces, spans = [], list(wording.spans(sentences))
    for at, (text, is_formula) in enumerate(spans):
        if is_formula:
            after = spans[at + 1].text if spans[at + 1 :] else ""
            mark = after[:1] if after.startswith(tuple(".,;:")) else ""
            if mark:
                spans[at + 1] = wording.Span(after[1:], False)
            pieces.append((displays and _displayed(text, mark)) or _inline(text) + mark)
        else:
            pieces.append(escape(spans[at].text))
    return Markup().join(pieces)


def _inline(formula: str) -> Markup:
    parts = (
        Markup("<var>{}</var>").format(token) if kind == "variable" else token
        for kind, token in wording.tokens(formula)
    )
    look = "inline short" if len(formula) <= _UNBROKEN_LENGTH else "inline"
    return Markup('<span class="{}">{}</span>').format(look, Markup().join(parts))


def _displayed(formula: str, mark: str) -> Markup | None:
    if (
        len(formula) >= _DISPLAYED_LENGTH
        and re.search(r"\)/|/\(", formula)
        and _ARITHMETIC.fullmatch(formula)
    ):
        with suppress(InputError):
            # The parser would turn ℓ into a plain l.
            shown = statement_mathml(re.split(r" ([<≤=≥>]) ", formula.replace("ℓ", "lower")))
            return Markup('<span class="formula" tabindex="0">{}{}</span>').format(shown, mark)
    return None


def number(figure: Any) -> str:
    if isinstance(figure, float):
        return f"{figure:.6g}"
    return "–" if figure is None else "∞" if figure == "inf" else str(figure)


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
