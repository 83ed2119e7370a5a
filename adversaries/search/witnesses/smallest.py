"""The smallest witness of each finding."""

from dataclasses import replace
from random import Random

from okpverify.evidence.records.witness import WitnessRecord

from ..candidates.candidate import Candidate
from ..deadline import Deadline
from ..evaluation.evaluator import ITEMS_PER_EVALUATION, Evaluator
from .confirm import CANDIDATES, share_of_bound, witness_of
from .findings import Finding, Findings
from .samples import first_refuting
from .scope import reach_of
from .shrinker import shrink

_BUDGET = (500, 20_000)
_CLEAR_SCORE = 1.3
_CLEARLY_WORSE = 1 + 1e-6
_LONG_RUNS = 8
"""What the budget grows by, for a witness longer than any that the searchers play."""


def shrink_all(findings: Findings, seed: int, budget: int) -> None:
    """Shrinks each finding's witness, except one for small items, which would then need new splits."""
    waiting = [one for one in findings.accusations() if not one.smallest and "splits" not in one.witness]
    for finding in waiting:
        hunt, length = finding.hunt.reloaded(), finding.suspect.candidate.length
        share = max(_BUDGET[0], min(budget / 4, _BUDGET[1]) / len(waiting))
        if length > hunt.fine_items:
            hunt = replace(hunt, fine_items=length)
            share += _LONG_RUNS * length / ITEMS_PER_EVALUATION
        evaluator = Evaluator(hunt, share, deadline=findings.deadline, persistent=True)
        _shrink(finding, evaluator, Random(f"{seed}/shrink"), findings.deadline)


def _shrink(finding: Finding, evaluator: Evaluator, rng: Random, deadline: Deadline) -> None:
    hunt, suspect, witness = finding.hunt, finding.suspect, finding.witness
    on_means = "mean" in witness
    evaluator.seeds = evaluator.seeds if on_means else [suspect.seed]
    # A sample can only tell a mean that is well past the bound.
    least = min(_CLEAR_SCORE, share_of_bound(witness)) if on_means else 1.0
    trail = [each for each in shrink(evaluator, suspect, rng, least) if each.length <= len(witness["items"])]
    if on_means:
        by_length = {each.length: each for each in reversed(trail) if each.length < suspect.candidate.length}
        finding.smallest = first_refuting(hunt, [*reversed(by_length.values())][:CANDIDATES], rng)
        finding.keeps_scope = False
        return
    for candidate in dict.fromkeys([*trail[:CANDIDATES], *trail[-2:]]):
        smaller = witness_of(hunt, candidate, suspect.seed)
        if (
            smaller
            and smaller["violation"] == suspect.kind
            and _adopted(finding, candidate, smaller, deadline)
        ):
            return


def _adopted(finding: Finding, candidate: Candidate, smaller: WitnessRecord, deadline: Deadline) -> bool:
    """Adopts a smaller witness, even one of a narrower scope, unless it shows no fault at all."""
    reach = finding.reach
    if smaller != finding.witness:
        reach = reach_of(finding.hunt, finding.suspect._replace(candidate=candidate), smaller, deadline)
    if reach.scope == "rounding" or (finding.hunt.setting.small_items and reach.is_gone):
        return False
    finding.smallest = smaller
    finding.keeps_scope = (reach.scope, reach.ties) == (finding.reach.scope, finding.reach.ties)
    if finding.reach.is_untied and not reach.is_untied:
        # The smallest witness is the one that is printed, so the reason must not seem to be about it.
        needs = reach.reason.removeprefix("It ") if reach.ties else "may need a tie."
        reason = f"{finding.reach.reason} That was shown on another witness; the smallest {needs}"
        finding.reach = finding.reach._replace(reason=reason)
    if finding.suspect.kind == "ratio":
        takes_its_place = share_of_bound(smaller) > share_of_bound(finding.witness) * _CLEARLY_WORSE
    else:
        # Only a ratio can be worse, so another witness of the same length would add nothing.
        takes_its_place = len(smaller["items"]) == len(finding.witness["items"])
    if finding.keeps_scope and takes_its_place:
        finding.witness, finding.reach = smaller, reach
    return True
