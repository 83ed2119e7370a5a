"""Gathering a table's blocks into checked columns."""

from collections.abc import Callable, Iterable
from fractions import Fraction

import numpy as np

from okpverify.files.grid import Grid
from okpverify.files.table import Block
from okpverify.model.columns import Column, Floats, ItemColumns
from okpverify.model.errors import InputError
from okpverify.model.notation import MAX_DIGITS, MAX_EXPONENT, exact, spelled

MAX_ITEMS = 50_000_000
_LARGEST = 10.0**MAX_EXPONENT


def collect(
    grid: Grid, blocks: Iterable[Block], weight: Fraction | None, totals: bool, capacity: Fraction
) -> ItemColumns:
    """Gathers the blocks into columns. If they hold only values, `weight` is that of every item."""
    value_text, weight_text = Column(), Column()
    values, weights, lines = [np.empty(0)], [np.empty(0)], [np.empty(0, np.uint32)]
    count = 0
    for block in blocks:
        if (count := count + len(block.lines)) > MAX_ITEMS:
            raise InputError(f"{grid.name or 'items'}: more than the limit of {MAX_ITEMS:,} items")
        block_values, block_weights = _item_floats(grid, block, weight, totals, capacity)
        values.append(block_values)
        weights.append(block_weights)
        lines.append(np.array(block.lines, np.uint32))
        value_text.extend(block.columns[0])
        weight_text.extend([spelled(weight)] * len(block.lines) if weight else block.columns[1])
    line_of = np.concatenate(lines)
    return ItemColumns(
        np.concatenate(values),
        np.concatenate(weights),
        value_text,
        weight_text,
        totals,
        capacity,
        lambda index: grid.where(int(line_of[index])),
    )


def _item_floats(
    grid: Grid, block: Block, weight: Fraction | None, totals: bool, capacity: Fraction
) -> tuple[Floats, Floats]:
    def where(index: int) -> str:
        return grid.where(block.lines[index])

    values = _floats(block.columns[0], "value", where)
    weights = np.full(len(values), float(weight)) if weight else _floats(block.columns[1], "weight", where)
    if totals:
        for index in np.flatnonzero(weights == 0).tolist():
            raise InputError(f"{where(index)}: a total profit with weight 0 has no unit value")
        values = _quotients(values, weights, "profit over weight", where)
    return values, _quotients(weights, float(capacity), "weight over capacity", where)


def _floats(cells: list[str], what: str, where: Callable[[int], str]) -> Floats:
    try:
        numbers = np.fromiter(map(float, cells), float, len(cells))
    except ValueError:
        numbers = np.fromiter(map(_quick_float, cells), float, len(cells))
    ordinary = (numbers > 1 / _LARGEST) & (numbers < _LARGEST) & (max(map(len, cells)) <= MAX_DIGITS)
    decided: dict[str, float] = {}
    for index in np.flatnonzero(~ordinary).tolist():
        if (cell := cells[index]) not in decided:
            if (number := exact(cell, f"{where(index)}: {what}")) < 0:
                raise InputError(f"{where(index)}: {what} {cell[:40]} is negative")
            decided[cell] = float(number)
        numbers[index] = decided[cell]
    return numbers


def _quick_float(cell: str) -> float:
    """Reads a cell as a float, or returns 0 if it needs a closer look."""
    above, bar, below = cell.partition("/")
    try:
        return int(above) / int(below) if bar else float(cell)
    except (ValueError, ArithmeticError):
        return 0.0


def _quotients(tops: Floats, bottoms: Floats | float, what: str, where: Callable[[int], str]) -> Floats:
    with np.errstate(over="ignore", under="ignore"):
        quotients = tops / bottoms
    for index in np.flatnonzero(
        (tops > 0) & ((quotients < 0.99 / _LARGEST) | (quotients > _LARGEST))
    ).tolist():
        raise InputError(f"{where(index)}: {what} is outside 1e-{MAX_EXPONENT} to 1e{MAX_EXPONENT}")
    return quotients
