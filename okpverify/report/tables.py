"""A table as CSV and as LaTeX. In both, a user's text stays text."""

import csv
import io
from collections.abc import Iterable, Sequence

from okpverify.report.latex import escaped

Rows = Iterable[Sequence[object]]


def as_csv(header: Sequence[str], rows: Rows) -> str:
    def inert(cell: object) -> object:
        """A spreadsheet would run a text that begins like a formula."""
        return (
            f"'{cell}"
            if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r"))
            else cell
        )

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(inert, row) for row in (header, *rows))
    return text.getvalue()


def as_latex(header: Sequence[str], rows: Rows) -> str:
    def line(row: Sequence[object]) -> str:
        cells = (
            "" if cell is None else f"{cell:.6g}" if isinstance(cell, float) else str(cell) for cell in row
        )
        return " & ".join(r"$\infty$" if cell == "inf" else escaped(cell) for cell in cells) + r" \\"

    body = [r"\hline", line(header), r"\hline", *map(line, rows), r"\hline"]
    return "\n".join([rf"\begin{{tabular}}{{{'l' * len(header)}}}", *body, r"\end{tabular}", ""])
