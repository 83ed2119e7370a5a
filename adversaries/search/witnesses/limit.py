"""The worst instance in the limit of small items, where only an excess that stays counts."""

from contextlib import suppress
from itertools import chain, zip_longest
from typing import NamedTuple

from okpverify.evidence.limits import Split, limit_witness, stays
from okpverify.evidence.records.witness import WitnessRecord
from okpverify.model.optimum import fractional_optimum

from ..adaptive.openings import classics, for_each_prediction
from ..candidates.archive import Archive
from ..candidates.candidate import Candidate, completed
from ..deadline import Deadline
from ..evaluation.evaluator import Evaluator, StopSearch
from ..hunt import Hunt, Table
from .confirm import Case, case_of
from .splits import splits_of, thinned

FINE_WEIGHT = 2.0**-10
_FOLLOWED = {True: 4, False: 2}
"""How many instances are split further, by whether they hold half a knapsack."""
_PROMISING = 0.99


class Limit(NamedTuple):
    hunt: Hunt
    """The hunt with the max weight of the candidate."""
    candidate: Candidate
    splits: list[Split]
    stays: bool


def worst_limit(hunt: Hunt, archive: Archive, budget: float, deadline: Deadline) -> Limit | None:
    """Plays the best shapes again with light items, and splits the most promising of those further.

    With heavier items, the best shapes are those that make the most of a single item, so the classic ones
    enter as well.
    """
    fine = hunt.with_max_weight(FINE_WEIGHT).reloaded()
    evaluator, scores = Evaluator(fine, budget, deadline=deadline), dict[Candidate, float]()
    elites = [thinned(evaluator.space(one.prediction), one) for one in archive.leaders(len(archive.niches))]
    shapes = chain.from_iterable(zip_longest(for_each_prediction(evaluator, classics), elites))
    with suppress(StopSearch):
        for trial in map(evaluator.test, filter(None, shapes)):
            scores[trial.candidate] = trial.score
    scores |= {entry.candidate: entry.merit for entry in evaluator.archive.ranked("score")}
    archive.absorb(Archive(suspects=evaluator.archive.suspects, longest=evaluator.archive.longest))
    limits: list[Limit] = []
    for candidate in _worth_following(scores):
        if limits and (limits[-1].stays or deadline.has_passed):
            break
        if case := case_of(fine, candidate):
            splits = _splits(case, deadline) if case.table.bound else []
            limits.append(
                Limit(fine, candidate, splits, stays(splits, max(case.values) / float(case.optimum)))
            )
    return max(limits, key=lambda one: (one.stays, one.splits[-1].excess if one.splits else 0), default=None)


def _worth_following(scores: dict[Candidate, float]) -> list[Candidate]:
    """Picks the best heavy and light candidates apart, as a light one may owe its score to one lost item."""
    chosen = []
    for is_heavy, count in _FOLLOWED.items():
        alike = sorted((one for one in scores if _is_heavy(one) == is_heavy), key=lambda one: -one.length)
        distinct = {round(scores[one], 4): one for one in alike if scores[one]}
        best = sorted(distinct, reverse=True)[:count]
        chosen += [distinct[score] for score in best if score > _PROMISING or score == best[0]]
    return sorted(chosen, key=lambda one: -scores[one])


def _is_heavy(candidate: Candidate) -> bool:
    return sum(block.total for block in candidate.blocks) > 1 / 2


def filling_the_knapsack(hunt: Hunt, candidate: Candidate) -> Candidate:
    """Scales a light candidate up to fill the knapsack, as losing one of a few items explains any ratio."""
    space, total = Table(hunt, candidate.prediction).space, sum(block.total for block in candidate.blocks)
    if _is_heavy(candidate):
        return candidate
    more = (
        space.block(*block[:2], block.total / total / space.unit, space.unit) for block in candidate.blocks
    )
    return completed(space, candidate._replace(blocks=tuple(more)))


def mean_in_the_limit(
    hunt: Hunt, candidate: Candidate, witness: WitnessRecord, deadline: Deadline
) -> WitnessRecord:
    """Adds the trend of a mean on lighter items, from a few fixed seeds, as samples would be too small."""
    case = case_of(hunt.reloaded(), candidate)
    assert case, "the witness was made from it"
    return limit_witness(witness, _splits(case, deadline, float(witness["mean"]["ratio_interval"][0])))


def _splits(case: Case, deadline: Deadline, least_mean: float | None = None) -> list[Split]:
    return splits_of(
        case.table, case.values, case.weights, fractional_optimum(case.items), deadline, least_mean
    )
