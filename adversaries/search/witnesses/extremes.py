"""Trying the extremes once the searchers are done. They are outside the budget, like all judging."""

import math
from contextlib import suppress
from dataclasses import replace

from ..candidates.archive import Archive, Suspect
from ..candidates.space import TIED
from ..deadline import Deadline
from ..evaluation.evaluator import Evaluator, StopSearch
from ..hunt import Hunt
from ..improvement.extremes import LONGEST, follow_ramps, try_a_long_run, try_near_ties
from .confirm import witness_of
from .findings import Findings
from .scope import reach_of

_NEAR_TIE_BUDGET = 600
_LONG_RUN_ITEMS = (12_000, 120_000)


def judge_extremes(hunt: Hunt, archive: Archive, budget: int, deadline: Deadline) -> None:
    """Adds to the archive what a very long instance shows, if no shorter one has."""
    if hunt.algorithm.is_quadratic:
        return
    evaluator = Evaluator(replace(hunt, fine_items=2 * LONGEST).reloaded(), math.inf, deadline=deadline)
    evaluator.seeds, evaluator.checks_look_ahead = evaluator.seeds[:1], False
    found, open_ratio = evaluator.archive, not (archive.shortest or hunt.randomized)
    with suppress(StopSearch):
        if open_ratio and hunt.bound and not hunt.setting.small_items:
            follow_ramps(evaluator, archive, deadline)
        if not hunt.algorithm.is_exact:
            least, most = _LONG_RUN_ITEMS
            try_a_long_run(evaluator, min(max(least, 6 * budget), most), deadline)
    if not (open_ratio and found.shortest):
        found.niches, found.shortest = {}, None
    archive.absorb(replace(found, evaluations=0))


def judge_near_ties(hunt: Hunt, findings: Findings, deadline: Deadline) -> None:
    """Adds the faults that need a near tie. It skips code in a short number type, where those are ties."""
    if hunt.algorithm.is_exact or hunt.randomized or hunt.precision or hunt.algorithm.precision:
        return
    hunt = replace(hunt, untied=TIED)
    evaluator = Evaluator(hunt.reloaded(), _NEAR_TIE_BUDGET, deadline=deadline)
    with suppress(StopSearch):
        try_near_ties(evaluator)
    archive = evaluator.archive
    suspects = [Suspect("ratio", archive.best.candidate, 0)] if archive.shortest and archive.best else []
    for suspect in (*archive.suspects.values(), *suspects):
        witness = witness_of(hunt, suspect.candidate)
        if witness and witness["violation"] == suspect.kind:
            reach = reach_of(hunt, suspect, witness, Deadline(0))
            if reach.ties == ("near",):
                findings.add(hunt, suspect, witness)
