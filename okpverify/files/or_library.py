"""OR-Library's knapsack layout: a stream of numbers, in which line ends mean nothing.

It has the number of problems, which a file of one may omit. Each has n, m and its optimum (0 if unknown),
then n profits, m rows of n weights, and m capacities.
"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from okpverify.files.cells import is_number
from okpverify.files.grid import Grid, Row, chosen_instance, is_comment, trimmed
from okpverify.model.errors import InputError


class Problem(NamedTuple):
    line: int
    rows: list[Row]
    """The items, each as a profit and a weight."""
    capacities: list[str]
    optimum: str


def or_library_problem(grid: Grid, head: list[Row], instance: int | None, demanded: bool) -> Problem | None:
    """Reads one problem, or returns None unless the layout's counts account for every number in the file."""
    widths = [len(cells) for _, cells in head]
    if widths[:2] != [1, 3] and not (widths[:1] == [3] and (demanded or len(set(widths)) > 1)):
        return None
    numbers = (
        (line, cell) for line, cells in grid.filled_rows() if not is_comment(cells) for cell in trimmed(cells)
    )
    try:
        problems = [_problem(numbers) for _ in range(int(next(numbers)[1]) if widths[0] == 1 else 1)]
    except ValueError:
        return None
    if not problems or next(numbers, None):
        return None
    problem = chosen_instance(problems, instance, grid.name)
    if len(problem.capacities) > 1:
        raise InputError(
            f"{grid.where(problem.line)}: this OR-Library problem has {len(problem.capacities)} constraints, "
            "and a knapsack here has one"
        )
    return problem


def _problem(numbers: Iterator[tuple[int, str]]) -> Problem:
    (line, items), (_, constraints), (_, optimum) = islice(numbers, 3)
    count, rows = int(items), int(constraints)
    body = list(islice(numbers, length := count + rows * count + rows))
    if min(count, rows) < 1 or len(body) < length or not is_number(optimum):
        raise ValueError
    pairs = [
        (at, [profit, weight]) for (at, profit), (_, weight) in zip(body[:count], body[count:], strict=False)
    ]
    return Problem(line, pairs, [capacity for _, capacity in body[-rows:]], optimum)
