"""Arrays of two dimensions, of which one goes over the items and the other has a fixed length."""

from typing import Any

from .columns import Column, Either, Lined
from .paths import UnmodelledError
from .rows import Row
from .unknowns import UNSET

MAX_WIDTH = 64


class Grid(Lined):
    """It is kept as its `parts`, which are flat arrays with an entry for each item.

    `axis` is the one that goes over the items. If that has length 1, as in `limits[None, :]`, each part is a
    number. A part that is taken out is the very column, so it shares its entries as a view of numpy's does.
    Only a grid that cannot be written to has rows for a loop to go over.
    """

    def __init__(self, parts: list[Any], axis: int, dtype: type, is_writable: bool = False) -> None:
        if not 0 < len(parts) <= MAX_WIDTH:
            raise UnmodelledError(f"makes an array of two dimensions whose width is not 1 to {MAX_WIDTH}")
        self.parts, self.axis, self.dtype, self.is_writable = parts, axis, dtype, is_writable
        self.columns = [part for part in parts if isinstance(part, Column)]
        for column in () if is_writable else self.columns:
            column.is_view = True
        is_plain = all(
            x.entry is not UNSET and not (x.origin or x.short or x.is_closed) for x in self.columns
        )
        if axis == 0 and self.columns and is_plain and not is_writable:
            row = Row([column.entry for column in self.columns], dtype)
            self.column = Column(row)
            row.is_view = self.column.frozen = True

    def transposed(self) -> "Grid":
        return Grid(self.parts, 1 - self.axis, self.dtype, self.is_writable)


def common_type(dtypes: list[Any]) -> type:
    """Returns the type of an array that numpy joins from arrays of these types."""
    return next(kind for kind in (float, Either, int, bool) if kind in dtypes)
