"""Judging a randomized algorithm on its mean result, with fresh seeds that the search has not fitted."""

import math
from collections.abc import Sequence
from contextlib import suppress
from operator import add
from random import Random

from okpverify.evidence.means import Scale, margin
from okpverify.evidence.records.witness import WitnessRecord
from okpverify.evidence.searches import mean_witness
from okpverify.usercode.rng import placed_seed

from ..candidates.archive import Suspect, place_of
from ..candidates.candidate import Candidate
from ..evaluation.float_runs import infeasibility, result_of
from ..hunt import Hunt
from .confirm import Case, case_of

FINAL_STEPS = 500_000
"""The items that are played to judge one instance, counting `_OVERHEAD` more for each run."""
_OVERTIME = 3
"""A sample that is nearly enough to refute the bound may grow to this many times the usual size."""
_HEAT_STEPS = (2_000, 16_000)
_FINALISTS = (6, 2)
_OVERHEAD = 8
_IMPORT_OVERHEAD = 200
"""What each run counts for instead, for code that is imported anew for it."""
_FEWEST_RUNS = 8


class InfeasibleRunError(Exception):
    def __init__(self, suspect: Suspect) -> None:
        self.suspect = suspect


class Sample:
    """Runs of a randomized algorithm on one instance, with their results as shares on a `Scale`."""

    def __init__(self, case: Case, candidate: Candidate, rng: Random) -> None:
        self.case, self.candidate, self._rng = case, candidate, rng
        self.runs, self._sum, self._squares = 0, 0.0, 0.0
        self._amounts, self._optimum = [0.0] * len(case.values), float(case.optimum)
        problem, self._results = case.table.setting.problem, 0.0
        self._scale = Scale.of(problem, case.items, case.optimum)
        self._bound = case.table.limit_on(problem.relaxed.optimum(case.items))
        self.needed = self._scale.share_at(self._bound)
        """The mean that the bound asks for."""

    @property
    def mean(self) -> float:
        return self._sum / self.runs

    @property
    def deviation(self) -> float:
        """The standard deviation within a stratum."""
        return math.sqrt(self._squares / self.runs)

    @property
    def cautious_score(self) -> float:
        return self.score_at(self.mean + (self.deviation + 1 / math.sqrt(self.runs)) / math.sqrt(self.runs))

    def score_at(self, share: float) -> float:
        """Returns the ratio over the bound, if the mean were this."""
        return self._scale.ratio_at(share) / self._bound

    def runs_in(self, steps: int) -> int:
        overhead = _IMPORT_OVERHEAD if self.case.table.hunt.redraws else _OVERHEAD
        return max(_FEWEST_RUNS, steps // (len(self.case.values) + overhead))

    def grow(self, runs: int) -> None:
        """Adds two runs in each stratum of the first draw, which for many algorithms is the only one."""
        strata = math.ceil((runs - self.runs) / 2)
        for stratum in range(strata):
            one, other = (self._play((stratum + self._rng.random()) / strata) for _ in range(2))
            self.runs, self._sum = self.runs + 2, self._sum + one + other
            self._squares += (one - other) ** 2

    def _play(self, place: float) -> float:
        table, values, weights = self.case[:3]
        amounts, fault = table.play(values, weights, seed := placed_seed(place, self._rng))
        if (
            fault := infeasibility(table.setting.problem, values, weights, amounts, table.hunt.precision)
            or fault
        ):
            raise InfeasibleRunError(Suspect(fault.kind, self.candidate, seed, place_of(fault)))
        self._amounts = list(map(add, self._amounts, amounts))
        self._results += (result := result_of(table.setting.problem, values, weights, amounts))
        return self._scale.share_of(result / self._optimum)

    def witness(self) -> WitnessRecord:
        amounts = [total / self.runs for total in self._amounts]
        result = None if self.case.table.setting.problem.is_packing else self._results / self.runs
        return mean_witness(*self.case.subject(), amounts, self.runs, self.deviation, result)


def worst_mean(
    hunt: Hunt, candidates: Sequence[Candidate], rng: Random, quick: bool
) -> tuple[Candidate, WitnessRecord] | None:
    """Races the candidates on growing samples, and judges the last two."""
    hunt, haste = hunt.reloaded(), 32 if quick else 1
    samples = [Sample(case, candidate, rng) for candidate in candidates if (case := case_of(hunt, candidate))]
    for steps, kept in zip(_HEAT_STEPS, _FINALISTS, strict=True):
        for sample in samples:
            sample.grow(sample.runs_in(steps // haste))
        samples = sorted(samples, key=lambda sample: -sample.cautious_score)[:kept]
    judged = []
    for sample in samples:
        # Anew, because the winners of a race are those whose samples were unlucky.
        judged.append(
            (sample.candidate, _judged(Sample(sample.case, sample.candidate, rng), FINAL_STEPS // haste))
        )
        if judged[-1][1]["violation"]:
            return judged[-1]
    return judged[0] if judged else None


def first_refuting(hunt: Hunt, candidates: Sequence[Candidate], rng: Random) -> WitnessRecord | None:
    hunt = hunt.reloaded()
    for candidate in candidates:
        with suppress(InfeasibleRunError):
            if (case := case_of(hunt, candidate)) and (
                witness := _judged(Sample(case, candidate, rng), FINAL_STEPS // 8)
            )["violation"]:
                return witness
    return None


def _judged(sample: Sample, steps: int) -> WitnessRecord:
    """Samples until the bound is refuted, or there is no prospect that more runs would refute it."""
    usual = sample.runs_in(steps)
    for runs in (usual // 8, usual // 3, usual, _OVERTIME * usual):
        sample.grow(max(_FEWEST_RUNS, runs))
        refuted = sample.mean + margin(sample.deviation, sample.runs) < sample.needed
        # Overtime is dear, so it gets no benefit of the doubt.
        doubt = 1.5 * sample.deviation / math.sqrt(sample.runs) if runs < usual else 0
        hope = sample.mean - doubt + margin(sample.deviation, _OVERTIME * usual)
        if refuted or hope > sample.needed or sample.case.table.bound is None:
            break
    return sample.witness()
