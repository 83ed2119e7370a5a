"""What the functions return: the command's JSON record, which can also show and plot itself."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING, Any

from okpverify.model.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from okpverify.evidence.records.drawing import Drawing

_LONGEST_LINE, _MOST_LINES, _MOST_ROWS = 600, 8, 40


class Result(dict[str, Any]):
    """A dict with the keys that the command prints under `--json`. `dict(result)` prints all of them."""

    def __init__(
        self,
        record: Mapping[str, Any],
        lines: Sequence[str] = (),
        drawing: Drawing | None = None,
        table: Sequence[Sequence[object]] = (),
    ) -> None:
        """The first line is the verdict, and the first row of the table is its header."""
        super().__init__(record)
        self._drawing = drawing
        self._lines = [_cut(line) for line in lines[:_MOST_LINES]]
        self._table = [[_cell(cell) for cell in row] for row in table[: _MOST_ROWS + 1]]
        if left_out := len(lines) + len(table) - len(self._lines) - len(self._table):
            self._lines.append(f"({left_out:,} more lines or rows are among the keys.)")

    def __repr__(self) -> str:
        widths = [max(map(len, column)) for column in zip(*self._table, strict=True)]
        rows = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in self._table)
        return "\n".join([*self._lines, *rows]) or super().__repr__()

    def _repr_html_(self) -> str:
        first, *others = map(escape, self._lines or [""])
        rows = "".join(
            f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in row)}</tr>"
            for at, row in enumerate(self._table)
            for tag in ["td" if at else "th"]
        )
        table = f"<table>{rows}</table>" if rows else ""
        keys = escape(", ".join(self))
        # Without these classes, a notebook would read dollar signs in users' text as mathematics.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p><strong>{first}</strong></p>'
            f"{''.join(f'<p>{line}</p>' for line in others)}{table}<p><small>Keys: {keys}</small></p></div>"
        )

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws the result's figure on these matplotlib axes, or on a new figure, and returns the axes."""
        from okpverify.report.axes import plot

        if self._drawing is None:
            raise InputError("this result has nothing to draw, since it holds no run and no curve")
        return plot(self._drawing, ax)


def _cell(cell: object) -> str:
    return "-" if cell is None else f"{cell:.6g}" if isinstance(cell, float) else _cut(str(cell))


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST_LINE else text[: _LONGEST_LINE - 3] + "..."
