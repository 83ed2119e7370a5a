"""The inputs with which a search catches a list function that looks ahead."""

from collections.abc import Iterator
from functools import partial

from okpverify.problems.rules import Fault
from okpverify.usercode import lookahead

from ..candidates.candidate import valid_lengths
from ..candidates.space import Space
from ..hunt import Table
from .prefix_scores import scorer_for
from .scores import Scorer

THOROUGH_CUTS = 8


def look_ahead(
    table: Table,
    values: list[float],
    weights: list[float],
    amounts: list[float],
    seed: int,
    cuts: int,
    scorer: Scorer | None = None,
) -> Fault | None:
    """Plays other valid instances that begin as this one does, and compares the answers."""
    hunt, space = table.hunt, table.space
    if not cuts or not hunt.repeatable or hunt.looks_ahead:
        return None
    variants = partial(lookahead.variants, table.setting.problem, values, weights)
    if hunt.randomized or table.setting.problem.has_deadline:
        # Honest random code may draw a number for each item in advance, so its input keeps its length too.
        parts = 1 if hunt.randomized else cuts
        places = sorted({(len(values) - 1) * part // parts for part in range(1, parts + 1)} - {0})
        later = sorted({space.worst, space.far if space.promised else space.best})
        others: Iterator[lookahead.Variant] = filter(partial(_is_valid, space), variants(places, later, True))
    else:
        others = variants(_prefixes(table, values, weights, amounts, cuts, scorer), ())
    precision = max(hunt.precision, hunt.algorithm.precision)
    return lookahead.look_ahead(
        table.setting.problem, partial(table.play, seed=seed), amounts, others, precision
    )


def _prefixes(
    table: Table,
    values: list[float],
    weights: list[float],
    amounts: list[float],
    cuts: int,
    scorer: Scorer | None,
) -> list[int]:
    """Picks evenly spread prefixes, and adds the worst and the first that violates, as those are reported."""
    lengths = valid_lengths(table.space, values, weights)[:-1]
    chosen = {lengths[len(lengths) * (2 * k + 1) // (2 * cuts)] for k in range(cuts if lengths else 0)}
    if cuts > 1:
        if scorer is None:
            scorer = scorer_for(table.space, table.limit)
            scorer.feed(values, weights, amounts)
        chosen |= {scorer.peak_length, scorer.violating_length} - {0, len(values)}
    return sorted(chosen)


def _is_valid(space: Space, variant: lookahead.Variant) -> bool:
    shared, values, weights, _ = variant
    divisible = all(space.divisible(values[-1], weight) == weight for weight in set(weights[shared:]))
    return divisible and valid_lengths(space, values, weights)[-1:] == [len(values)]
