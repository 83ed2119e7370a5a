"""A survey of a domain: a probe at each of many settings, and whole searches at the most promising."""

import math
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from itertools import chain, islice, zip_longest
from random import Random
from typing import TypedDict

from okpverify.algorithms.protocol import Algorithm
from okpverify.evidence.findings import accusations
from okpverify.evidence.records import present
from okpverify.evidence.records.search import FindingRecord
from okpverify.evidence.records.survey import SurveyRecord, Visit
from okpverify.evidence.records.witness import WitnessRecord
from okpverify.evidence.surveys import (
    coordinates,
    failing_stretches,
    point_in,
    point_words,
    quantities,
    spelled_point,
)
from okpverify.model.bound import Bound
from okpverify.model.errors import InputError
from okpverify.problems.domain import Domain, Point
from okpverify.problems.rules import Violation
from okpverify.problems.setting import Setting
from okpverify.usercode import CLOCK
from okpverify.usercode.chance import generators_restored

from ..search import DEFAULT_BUDGET, finding_of, try_floats_on
from ..search.hunt import Hunt
from .itinerary import check_bound, itinerary, prediction_wishes
from .rounding import excuse, is_ordinary
from .sampler import Wishes, middle, shortest
from .visitor import GRACE_SECONDS, PROBING_SHARE, SEARCH_BUDGET, Effort, Seen, Visitor, naming

_MOST_SEARCHES = 8
_REPEAT_BUDGETS = (2000, DEFAULT_BUDGET)
_BORDER_STEPS = 14


class Surveyed(TypedDict):
    """These fields go into the record of `search` or `certify` as they are."""

    for_all: list[str]
    at: dict[str, str] | None
    violation: Violation | None
    witness: WitnessRecord | None
    smallest: WitnessRecord | None
    findings: list[FindingRecord]
    notes: list[str]
    survey: SurveyRecord


def survey(
    code: Algorithm,
    domain: Domain,
    bound: str | None,
    suggested: Iterable[Point] = (),
    *,
    is_proved: bool = False,
    seconds: float = math.inf,
) -> Surveyed:
    """Tries to refute the bound beside a proof, and otherwise measures how close witnesses come to it.

    The code must have been read, and the domain must have its prediction opened. The `suggested` points are
    tried first, if they meet the hypotheses. Raises InputError if the bound has no value at some point, or
    if the code cannot be played.
    """
    budget, float_seconds = (14_000, 0.5) if is_proved else (DEFAULT_BUDGET, 1.5)
    surveyor = Surveyor(code, domain, bound, Effort(budget, seconds, float_seconds))
    found = surveyor.run(suggested, searches=2 if is_proved else _MOST_SEARCHES)
    if surveyor.stopped == "interrupt":
        raise KeyboardInterrupt
    return found


class Surveyor(Visitor):
    def run(self, suggested: Iterable[Point] = (), searches: int = _MOST_SEARCHES) -> Surveyed:
        try:
            with CLOCK, generators_restored():
                self._probe_all(suggested)
                self._search_the_promising(searches)
                if not self._failures():
                    self._try_floats()
                if self._failures():
                    self._find_borders()
                    self._repeat()
        except KeyboardInterrupt:
            self.stopped = "interrupt"
        return self._surveyed()

    def _probe_all(self, suggested: Iterable[Point]) -> None:
        sampler, rng = self._sampler, Random(f"{self._effort.seed}/settings")
        check_bound(self._domain, self._bound, sampler.centre)
        with naming(sampler.centre):
            self._learn_nature(Hunt.of(self._code, self._domain.setting_at(sampler.centre), self._bound))
        hardest = max(prediction_wishes(self._domain, self._bound), key=self._reached_with, default={})
        points, witnessed = itinerary(self._code, sampler, suggested, hardest, rng, self._probing.left / 4)
        for point in points:
            check_bound(self._domain, self._bound, point)
        for point in points:
            if self._seen and self.evaluations >= PROBING_SHARE * self._effort.budget:
                break
            if self._seen and self._probing.has_passed:
                self.stopped = "seconds"
                break
            self._visit(point, is_witnessed=point in witnessed)
        if not any(self._seen.values()):
            raise self._refusals[0]

    def _reached_with(self, wishes: Wishes) -> float:
        """Returns how close a probe comes to the bound at the centre, with the prediction moved."""
        point = self._sampler.point({**coordinates(self._sampler.centre), **wishes})
        seen = self._visit(point) if point and self.evaluations < self._effort.budget / 4 else None
        return round(min(seen.promise, 1e9), 4) if seen else 0.0

    def _search_the_promising(self, most: int) -> None:
        """Searches at the centre, and then in turn where the probes came closest and at ordinary settings."""
        visited = [seen for seen in self._seen.values() if seen]
        left = max(self._effort.budget - self.evaluations, (1 - PROBING_SHARE) * self._effort.budget)
        count = min(most, max(1, int(left // SEARCH_BUDGET)))
        budget = max(1, int(left // count) if most == _MOST_SEARCHES else min(int(left), SEARCH_BUDGET))
        # Shares that differ only by rounding tie, and an ordinary setting then comes first.
        closest = sorted(
            visited, key=lambda seen: (-round(min(seen.promise, 1e9), 3), not is_ordinary(seen.point))
        )
        turns = chain.from_iterable(zip_longest(closest, (one for one in visited if is_ordinary(one.point))))
        for number, seen in enumerate(islice({id(one): one for one in turns if one}.values(), count)):
            if self._failures() or (number and self._deadline.has_passed):
                break
            with self._coping(seen.point):
                self._search_at(seen, budget)
            if seen.fault and not (seen.hunt.randomized or seen.hunt.setting.small_items):
                # The probes missed this fault, so their silence says nothing until they have tried it.
                for other in (one for one in visited if one is not seen):
                    if self._deadline.has_passed:
                        other.is_judged = False
                    else:
                        self._visit(other.point, like=seen.fault)

    def _try_floats(self) -> None:
        """Runs the trials in floats at one ordinary setting."""
        seen = next((one for one in self._seen.values() if one and is_ordinary(one.point)), None)
        if not (seen and self._worst):
            return
        setting, seconds = self._domain.setting_at(seen.point), self._effort.float_seconds
        with naming(seen.point):
            tried = try_floats_on(self._code, setting, seen.hunt.bound, None, self._worst, seconds)
        self._rounding += tried.rounding
        self._notes += [f"At {point_words(seen.point)}: {note[0].lower()}{note[1:]}" for note in tried.notes]
        seen.fault = tried.fault

    def _find_borders(self) -> None:
        """Narrows the gaps between the settings that failed and those beside them that did not."""
        first = self._failures()[0]
        if first.hunt.randomized or first.hunt.setting.small_items:
            return
        stretches = failing_stretches(self._visits())
        for stretch in stretches:
            for inside, outside in ((stretch.first, stretch.below), (stretch.last, stretch.above)):
                start = next(one for one in self._failures() if quantities(one.point)[stretch.name] == inside)
                if outside is not None:
                    self._bisect(start, stretch.name, inside, outside, float(stretch.last - stretch.first))

    def _bisect(self, start: Seen, quantity: str, inside: Fraction, outside: Fraction, width: float) -> None:
        name = quantity.partition("/")[0]
        if not (size := quantities(start.point)[quantity]):
            return
        scale = coordinates(start.point)[name] / size
        for _ in range(_BORDER_STEPS):
            low, high = sorted((float(inside), float(outside)))
            if high - low <= min(abs(high), width or 1e-4 * abs(high)) / 100 or self._deadline.has_passed:
                return
            wanted = middle(low, high)
            value = shortest(wanted, min(wanted - low, high - wanted) / 3)
            if not (point := self._sampler.moved(start.point, name, value * scale)):
                return
            check_bound(self._domain, self._bound, point)
            if not (seen := self._visit(point, like=start.fault)):
                return
            if seen.fault:
                width += abs(float(value - inside))
            inside, outside = (value, outside) if seen.fault else (inside, value)

    def _repeat(self) -> None:
        """Runs the plain `search` that a user can repeat, which also shrinks each fault and scopes it."""
        failures = self._failures()
        for seen, budget in [
            *((one, _REPEAT_BUDGETS[0]) for one in failures[:2]),
            (failures[0], _REPEAT_BUDGETS[1]),
        ]:
            with suppress(InputError):
                seconds = max(self._deadline.left, GRACE_SECONDS)
                record = self._searched(seen.point, budget, "auto", seconds, thorough=True)
                if record["violation"] and not excuse(self._code, seen.point, present(record["witness"])):
                    self._refutation = record
                    return
            if self._deadline.has_passed:
                return

    def _visits(self) -> list[Visit]:
        failed = bool(self._failures())
        return [one.visit() for one in self._seen.values() if one and (one.is_judged or not failed)]

    def _surveyed(self) -> Surveyed:
        witness, smallest, findings, repeat = self._worst, None, self._rounding, None
        notes = self._notes.copy()
        if record := self._refutation:
            witness, smallest, repeat = record["witness"], record["smallest"], record["command"]
            findings = accusations(record)
        elif failures := self._failures():
            witness = smallest = present(failures[0].fault)
            findings = [finding_of(self._code, witness)]
        if count := len(self._refusals):
            notes.append(f"{count} of the extreme settings were beyond floats, such as {self._refusals[0]}.")
        at = point_in(self._domain, Setting.of(**witness["setting"])) if witness else None
        return {
            "for_all": list(self._domain.texts),
            "at": None if at is None else spelled_point(at),
            "violation": witness["violation"] if witness else None,
            "witness": witness,
            "smallest": smallest,
            "findings": findings,
            "notes": notes,
            "survey": {
                "open_prediction": self._domain.free,  # type: ignore[typeddict-item]
                "bound": self._bound and Bound(self._bound).text,
                "visits": self._visits(),
                "repeat": repeat,
            },
        }
