"""Filing a scored run in the archive: the whole of it, its worst prefix, and its first violation."""

from collections.abc import Hashable

from ..candidates.archive import Archive, Entry
from ..candidates.candidate import Candidate, ended, prefix
from ..candidates.space import Space
from ..hunt import Table
from .scores import Scorer


def file_whole(archive: Archive, table: Table, candidate: Candidate, scorer: Scorer, fill: float) -> None:
    niche = _niche(table.space, candidate, scorer.length, scorer.critical, candidate.blocks[-1].last)
    archive.file("score", niche, Entry(scorer.score, scorer.length, candidate))
    archive.file("fill", niche, Entry(fill, scorer.length, candidate))


def file_prefixes(
    archive: Archive, table: Table, candidate: Candidate, scorer: Scorer, values: list[float]
) -> None:
    def entry(length: int) -> Entry:
        cut = prefix(table.space, candidate, length)
        if length < len(values):
            # A trader that knows the length would answer otherwise on a shorter input.
            cut = ended(table.space, cut, len(values) - length if table.hunt.knows_length else 0)
        return Entry(scorer.peak, cut.length, cut)

    if 0 < (length := scorer.peak_length) < len(values):
        worst = entry(length)
        niche = _niche(table.space, worst.candidate, length, scorer.peak_critical, values[length - 1])
        archive.file("score", niche, worst)
    if table.bound and scorer.violating_length and not table.setting.small_items:
        archive.file_violation(entry(scorer.violating_length))


def _niche(space: Space, candidate: Candidate, length: int, critical: float, last: float) -> Hashable:
    """Returns the group that a candidate competes in, by size, critical value, last value and prediction."""
    size = 3 if length > space.handy_items else 2 if candidate.has_ramp else int(len(candidate.blocks) > 2)
    told = (space.lower > space.low) + (space.upper == space.high) if candidate.prediction else 0
    return size, space.zone(critical), space.zone(last), told
