"""Where the instances of a trading game end, and what a trader decides once it knows of the deadline.

K units at the rate R need the last ceil(K/R) steps, which are the *window*. A trader is told of the deadline
as the window opens, which is when a trade can first be forced. If the window holds one price, all that is
left goes at that price whatever the trader does. Any other window gets nodes of its own, which only instances
of the same length share.
"""

from collections.abc import Iterator
from fractions import Fraction

from okpverify.evidence.games.nodes import ROOT, Node


def with_deadlines(prefixes: list[Node], window: int, stride: int, worst: Fraction) -> Iterator[Node]:
    """Yields the prefixes, and then the windows' nodes. Each instance's length is a multiple of `stride`."""
    repeats, uneven = [0] * (len(prefixes) + 1), []
    for index, node in enumerate(prefixes):
        is_repeat = node.parent != ROOT and prefixes[node.parent].value == node.value
        repeats[index] = repeats[node.parent] + 1 if is_repeat else 1
        is_instance = node.place[1] >= window and node.place[1] % stride == 0
        if is_instance and repeats[index] >= window:
            yield node._replace(closing=node.value)
        else:
            yield node._replace(counts=False, closing=None)
            uneven += [index] if is_instance else []
    numbers: dict[tuple[int, int], int] = {}
    for end in uneven:
        at, length, steps = end, prefixes[end].place[1], list[int]()
        while len(steps) < window and (at, length) not in numbers:
            steps.append(at)
            at = prefixes[at].parent
        parent = numbers.get((at, length), at)
        for step in reversed(steps):
            node = prefixes[step]._replace(parent=parent, deadline=length)
            # Forced trades can only do better than the worst price, and the best strategy needs none.
            yield node._replace(closing=worst) if step == end else node._replace(counts=False, closing=None)
            parent = numbers[step, length] = len(prefixes) + len(numbers)
