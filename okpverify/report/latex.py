"""The table of claims as LaTeX."""

import unicodedata

from okpverify.evidence.records.claim import ClaimRecord
from okpverify.report.statements import stated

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


def escaped(text: str) -> str:
    """Escapes any text for LaTeX. Characters that plain LaTeX lacks become question marks."""
    plain = "".join(
        _ESCAPES.get(c, c if c.isascii() and c.isprintable() else "?") for c in " ".join(text.split())
    )
    return plain.replace("$<$=", r"$\le$").replace("$>$=", r"$\ge$")


def _column(share: float) -> str:
    return rf">{{\raggedright\arraybackslash}}p{{{share}\linewidth}}"


def claims_table(claims: list[ClaimRecord]) -> str:
    cells = (
        (claim["id"], claim["paper"], claim["role"], stated(claim), claim["verdict"]) for claim in claims
    )
    rows = [" & ".join(map(escaped, row)) + r" \\" for row in cells]
    return "\n".join(
        [
            r"% Needs \usepackage{array,longtable}.",
            r"{\footnotesize",
            rf"\begin{{longtable}}{{@{{}}{_column(0.16)}{_column(0.15)}l{_column(0.35)}l@{{}}}}",
            r"\hline Claim & Paper & Role & Statement & Verdict \\ \hline \endhead",
            *rows,
            r"\hline",
            r"\end{longtable}}",
            "",
        ]
    )
