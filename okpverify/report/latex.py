"""The claims as LaTeX. They are paragraphs, since a long table cannot be set in two columns."""

import unicodedata

from okpverify.evidence.records.claim import ClaimRecord
from okpverify.report import wording

_ESCAPES = {
    **{special: f"\\{special}" for special in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "ℓ": r"$\ell$",
    "…": r"$\dots$",
    '"': "''",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "≠": r"$\ne$",
    "·": r"$\cdot$",
    "−": "$-$",
    "∞": r"$\infty$",
    "²": "$^2$",
    "λ": r"$\lambda$",
    **{letter: f"$\\{unicodedata.name(letter).split()[-1].lower()}$" for letter in "αβγδεηθκμρστφω"},
}
_IN_FORMULAS = {**{sign: sign for sign in "0123456789+=<>()[]/.:| "}, ",": r",\allowbreak ", "²": "{}^2"}
_FONTS = {"variable": "mathit", "name": "mathrm"}
_ROLES = {"paper": "", "extension": "not in the paper"}
_HEAD = r"""% Use this with \input{claims}. It needs no package, and fits one column or two.
\begingroup
\providecommand{\okpclaim}[2]{\par\medskip\noindent\textbf{#1} (#2)\textbf{.}}
\tolerance=9999 \emergencystretch=4em \binoppenalty=100 \relpenalty=100
"""


def escaped(text: str) -> str:
    """Escapes any text for LaTeX. Characters that plain LaTeX lacks become question marks."""
    plain = "".join(
        _ESCAPES.get(c, c if c.isascii() and c.isprintable() else "?") for c in " ".join(text.split())
    )
    return plain.replace("$<$=", r"$\le$").replace("$>$=", r"$\ge$")


def claims_text(claims: list[ClaimRecord]) -> str:
    return "\n".join([_HEAD, *map(_claim, claims), r"\par\endgroup", ""])


def _claim(claim: ClaimRecord) -> str:
    premises, conclusions = wording.arranged(claim["hypotheses"], claim["statement"])
    about = [claim["id"], claim["paper"], _ROLES.get(claim["role"], claim["role"]), claim["verdict"]]
    title = rf"\okpclaim{{{wording.TITLES[claim['verdict']]}}}{{{escaped('; '.join(filter(None, about)))}}}"
    lines = list(map(_typeset, conclusions))
    if len(lines) > 1:
        lines = [r"\begin{enumerate}", *(rf"\item {line}" for line in lines), r"\end{enumerate}"]
    return "\n".join([title, *filter(None, [_typeset(premises)]), *lines, ""])


def _typeset(sentences: str) -> str:
    pieces = []
    for text, is_formula in wording.spans(" ".join(sentences.split())):
        # The marks keep the spaces at the ends, which `escaped` would drop.
        pieces.append(f"${_formula(text)}$" if is_formula else escaped(f"!{text}!")[1:-1])
    return "".join(pieces)


def _formula(formula: str) -> str:
    pieces, last_kind = [], ""
    for kind, token in wording.tokens(formula):
        plain = escaped(token)
        if token in _IN_FORMULAS:
            pieces.append(_IN_FORMULAS[token])
        elif plain.startswith("$"):
            pieces.append(f"{plain.strip('$')} ")
        elif token in ("ln", "min", "max"):
            pieces.append(f"\\{token} ")
        elif kind in _FONTS:
            gap = r"\ " if kind == last_kind == "name" else ""
            pieces.append(token if len(token) == 1 else rf"{gap}\{_FONTS[kind]}{{{plain}}}")
        else:
            pieces.append(rf"\mbox{{{plain.replace(chr(39), '`', 1) if kind == 'code' else plain}}}")
        last_kind = last_kind if token == " " else kind
    return "".join(pieces)
