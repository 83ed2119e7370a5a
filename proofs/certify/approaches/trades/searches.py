"""The ratio of k-max and k-min search."""

from functools import partial

from ...argument.ratios import Ratios, Share
from ...plan import Drift, Part, Rungs
from .books import Books
from .drifts import by_drift
from .rungs import by_rungs


class Searches(Ratios):
    def _share_of(self, number: int, part: Part) -> Share:
        assert isinstance(part, Drift | Rungs)
        books, near = Books(self, part), partial(self.near, number)
        bounded, levels = by_drift(books, part) if isinstance(part, Drift) else by_rungs(books, part, near)
        cases = [books.closed(bounded, count, level) for count, level in enumerate(levels)]
        return self._share(number, part.ratio, self.smaller, [books.kept.theorem, bounded.theorem, *cases])
