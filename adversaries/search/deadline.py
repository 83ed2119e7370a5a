"""Limits on time."""

import math
import time
from collections.abc import Iterable, Iterator
from typing import Any

LONGEST_RUN_SECONDS = 4.0
"""The longest that one run may take, in processor time so that a busy machine makes no difference."""
_QUADRATIC = 1.35


class Deadline:
    """A time limit. It is pickled as the time that is left, since another machine has another clock."""

    def __init__(self, seconds: float = math.inf) -> None:
        self._end = time.monotonic() + seconds

    def __reduce__(self) -> tuple[Any, ...]:
        return Deadline, (self.left,)

    @property
    def left(self) -> float:
        return self._end - time.monotonic()

    @property
    def has_passed(self) -> bool:
        return time.monotonic() > self._end


NEVER = Deadline()


def paced(
    lengths: Iterable[int],
    deadline: Deadline,
    most: float = LONGEST_RUN_SECONDS,
    most_if_slowing: float = math.inf,
) -> Iterator[int]:
    """Yields growing lengths to play, until the code's pace so far says that the next would take too long.

    `most_if_slowing` is a second limit, for code that has been seen to take about quadratic time.
    """
    played: list[tuple[int, float]] = []
    for length in lengths:
        if played:
            (before, earlier), (last, seconds) = played[-2:][0], played[-1]
            # Until it has shown otherwise, the code may take quadratic time.
            power = math.log(seconds / earlier) / math.log(last / before) if last > before else 2
            limit = min(most, most_if_slowing) if last > before and power > _QUADRATIC else most
            if seconds * (length / last) ** min(max(power, 1), 2) > min(limit, deadline.left):
                return
        start = time.thread_time()
        yield length
        played.append((length, time.thread_time() - start + 1e-4))
