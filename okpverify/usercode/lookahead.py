"""What it means for a function of the whole input to be online. Each command chooses where to cut."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from okpverify.algorithms.protocol import Played
from okpverify.problems.problem import Problem
from okpverify.problems.rules import FLOAT_TOLERANCE, Fault


class Variant(NamedTuple):
    """An input that begins with the same `shared` items as another, and differs as `change` says."""

    shared: int
    values: list[float]
    weights: list[float]
    change: str


def variants(
    problem: Problem,
    values: list[float],
    weights: list[float],
    cuts: Iterable[int],
    later: Sequence[float],
    same_length: bool = False,
) -> Iterator[Variant]:
    """The input ends at each cut. If its length may be known, it stays at each `later` value instead."""
    for cut in cuts:
        if not (same_length or problem.has_deadline):
            yield Variant(cut, values[:cut], weights[:cut], f"the input ends after item {cut}")
            continue
        for value in later:
            if (changed := values[:cut] + [value] * (len(values) - cut)) != values:
                noun = "price" if problem.has_deadline else "value"
                yield Variant(
                    cut,
                    changed,
                    weights,
                    f"the {noun} after {problem.words.place} {cut} stays at {value:.9g}",
                )


def look_ahead(
    problem: Problem,
    play: Callable[[list[float], list[float]], Played],
    amounts: list[float],
    others: Iterable[Variant],
    precision: float,
    scale: float = 1.0,
    where: Callable[[int], str] | None = None,
) -> Fault | None:
    """Returns a fault if a variant gets another answer for a shared item. `scale` and `where` word it."""
    for shared, values, weights, change in others:
        other = play(values, weights).amounts
        if (at := first_difference(amounts[:shared], other, precision)) is not None:
            item = where(at) if where else f"{problem.words.place} {at + 1}"
            taking = problem.words.takes.format(amount=f"{scale * amounts[at]:.9g}", item=item)
            message = f"It looks ahead: it {taking}, but {scale * other[at]:.9g} if {change}."
            return Fault("not-online", at + 1, message)
    return None


def first_difference(amounts: Sequence[float], others: Sequence[float], precision: float = 0.0) -> int | None:
    """The index at which two runs part by more than rounding, within the items that both answered."""
    if amounts[: len(others)] == others[: len(amounts)]:
        return None
    slack, pairs = max(float(FLOAT_TOLERANCE), precision), zip(amounts, others, strict=False)
    return next((at for at, (a, b) in enumerate(pairs) if abs(a - b) > slack), None)
