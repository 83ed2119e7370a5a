"""A claim's saved sentences, arranged as a paper would state them, with the mathematics told from the prose.

Only joining words are added, such as "Let" and "Then". No saved word is dropped or moved, so the page and
the LaTeX say what the record says.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Literal, NamedTuple, TypeAlias

Kind: TypeAlias = Literal["variable", "name", "code", "sign"]

TITLES = {"proved": "Theorem", "refuted": "Refuted claim", "tested": "Tested claim", "unknown": "Open claim"}
_ARBITRARY = re.compile(r"(A(?:\([^()]*\))?) is (any .*)")
_SPELLED_VARIABLES = ("slack", "least", "width")
_PROSE = re.compile(r"[(“\"]*[A-Za-z][A-Za-z0-9'\u2019-]+[).,;:”\"]*")
_TOKEN = re.compile(
    r"(?P<code>\w\w+=(?!=)|'[^']*'|\b(?:True|False)\b)|(?P<word>[A-Za-z][A-Za-z0-9_]*|[α-ωℓ])|<=|>=|\.{3}|."
)
_FULL_STOP = re.compile(r"(?<=[^.]\.)(?<!\b(?:Sec|i\.e|e\.g)\.) ")
_SIGNS = {"...": "…", "-": "−", "<=": "≤", ">=": "≥", "*": "·"}


class Arranged(NamedTuple):
    premises: str
    """These sentences begin with "Let" or "Suppose", and lead on to the conclusions with "Then"."""
    conclusions: list[str]


class Span(NamedTuple):
    text: str
    is_formula: bool


def arranged(hypotheses: Sequence[str], statement: str) -> Arranged:
    premises = []
    for is_relation, group in groupby((one.removesuffix(".") for one in hypotheses), _is_formula):
        *first, last = alike = list(group)
        if is_relation:
            premises.append(f"Let {', '.join(first)} and {last}." if first else f"Let {last}.")
        else:
            premises += map(_assumed, alike)
    conclusions = _FULL_STOP.split(statement)
    if not premises:
        return Arranged("", conclusions)
    if len(conclusions) == 1 and statement.startswith("If "):
        return Arranged(" ".join([*premises, "Then the following holds."]), conclusions)
    if len(conclusions) == 1:
        return Arranged(" ".join([*premises, "Then"]), [_continued(statement)])
    return Arranged(" ".join([*premises, "Then the following hold."]), conclusions)


def arranged_in_turn(words: str) -> list[Arranged]:
    """Arranges the saved words of a proof, in which each theorem has the form "Given: ... Then: ..."."""
    before, *theorems = words.split("Given:")
    parts = [theorem.partition("Then:") for theorem in theorems]
    if before or not all(then for _, then, _ in parts):
        return [Arranged("", [words])]
    return [
        arranged(_FULL_STOP.split(given.strip()) if given.strip() else [], claimed.strip())
        for given, _, claimed in parts
    ]


def _assumed(hypothesis: str) -> str:
    if arbitrary := _ARBITRARY.fullmatch(hypothesis):
        return f"Let {arbitrary[1]} be {arbitrary[2]}."
    return f"Suppose that {_continued(hypothesis)}."


def _continued(sentence: str) -> str:
    return re.sub(r"^[A-Z][a-z]+(?= )", lambda word: word[0].lower(), sentence)


def _is_formula(text: str) -> bool:
    return [span.is_formula for span in spans(text)] == [True]


def spans(text: str) -> Iterator[Span]:
    """Cuts a text into prose and formulas, which join up to it again. A formula ends before punctuation."""
    words, start, at, opened = text.split(" "), 0, 0, None
    for before, word, after in zip(["", *words], words, [*words[1:], ""], strict=False):
        end, at = at + len(word), at + len(word) + 1
        if _is_prose(before, word, after):
            continue
        opened = end - len(word) if opened is None else opened
        formula = text[opened:end].rstrip(".,;:")
        is_closed = sum(map(formula.count, "([")) <= sum(map(formula.count, ")]"))
        following = text[at:].split(" ", 2)[1:2] or [""]
        if (is_closed and word != "..." and word[-1] in ".,;:") or _is_prose(word, after, following[0]):
            if opened > start:
                yield Span(text[start:opened], False)
            yield Span(formula, True)
            start, opened = opened + len(formula), None
    if text[start:]:
        yield Span(text[start:], False)


def _is_prose(before: str, word: str, after: str) -> bool:
    if word == "a":
        return bool(_PROSE.fullmatch(after)) and after not in ("on", "with", "and")
    if word.rstrip(".,") in _SPELLED_VARIABLES:
        return before == "at"
    if word == "...":
        return bool(_PROSE.fullmatch(before) or _PROSE.fullmatch(after)) or not (before and after)
    return not word.strip(".,;:") or bool(_PROSE.fullmatch(word))


def tokens(formula: str) -> Iterator[tuple[Kind, str]]:
    """Yields the parts of a formula. A name is that of a function or an algorithm, and is set upright."""
    for token in _TOKEN.finditer(formula):
        if word := token["word"]:
            yield "variable" if len(word) == 1 or word in _SPELLED_VARIABLES else "name", word
        else:
            yield ("code", token[0]) if token["code"] else ("sign", _SIGNS.get(token[0], token[0]))
