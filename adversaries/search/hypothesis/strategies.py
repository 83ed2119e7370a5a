"""Hypothesis strategies for valid instances. Nothing is filtered: each draw is made to keep the promise."""

from collections.abc import Callable, Sequence

from hypothesis import strategies as st

from ..adaptive.moves import crumbs, dust, endings
from ..candidates.candidate import Candidate, Prediction, completed, expanded
from ..candidates.space import Block, Space, between

RESOLUTION = 4096
_MAX_MOVES = 5
_SHARES = st.integers(0, RESOLUTION)
# Every move draws the same five integers, so that `target` can change one without disturbing the rest.
_MOVES = st.lists(
    st.tuples(st.integers(0, 7), _SHARES, _SHARES, _SHARES, st.integers(0, 5)),
    min_size=1,
    max_size=_MAX_MOVES,
)


def candidates(
    predictions: st.SearchStrategy[Prediction], space_for: Callable[[Prediction], Space]
) -> st.SearchStrategy[Candidate]:
    """Returns a strategy for candidates, which shrink toward a few items of weight 1 at the lowest value."""

    def built(drawn: tuple[Prediction, Sequence[Sequence[int]], int]) -> Candidate:
        prediction, moves, ending = drawn
        space = space_for(prediction)
        blocks = [block for move in moves for block in _move(space, *move)]
        closings = [[], *endings(space, blocks[-1].last)]
        return completed(space, Candidate(prediction, (*blocks, *closings[ending % len(closings)])))

    return st.tuples(predictions, _MOVES, st.integers(0, 3)).map(built)


def instances(space: Space) -> st.SearchStrategy[list[tuple[float, float]]]:
    drawn = candidates(st.none(), lambda _: space)
    return drawn.map(lambda candidate: list(zip(*expanded(space, candidate.blocks), strict=True)))


def values(space: Space) -> st.SearchStrategy[float]:
    return _SHARES.map(lambda drawn: _value(space, drawn))


def _move(space: Space, kind: int, at: int, to: int, size: int, doublings: int) -> list[Block]:
    value, total, count = _value(space, at), _total(space, size), 2 ** (doublings + 1)
    if kind == 0:
        return [space.block(value, value, 1, total)]
    if kind < 4:
        return space.load(value, total)
    if kind == 4:
        return crumbs(space, value, total, count)
    if kind == 5:
        return dust(space, value, total, count)
    return space.ramp(value if kind == 6 else space.worst, _value(space, to), count)


def _value(space: Space, drawn: int) -> float:
    """Turns a draw into a value: a landmark if it is even, and otherwise any value, rising with the draw."""
    share = drawn / (RESOLUTION + 1)
    if drawn % 2:
        return space.value(between(space.low, space.high, share))
    marks = space.marks if drawn % 4 else space.anchors
    return marks[drawn // 4 % len(marks)]


def _total(space: Space, drawn: int) -> float:
    if drawn % 2:
        return 1 - drawn / RESOLUTION
    return (1, 0.5, 1, 2, 1 - space.lightest, space.lightest)[drawn // 2 % 6]
