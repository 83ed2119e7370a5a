"""A survey of a domain: a probe at each of many settings, and whole searches at the most promising."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain, islice, zip_longest
from random import Random
from typing import Any, NamedTuple, TypedDict

from okpverify.algorithms.protocol import Algorithm
from okpverify.evidence import narration
from okpverify.evidence.findings import accusations
from okpverify.evidence.records import present
from okpverify.evidence.records.search import FindingRecord, Method, SearchRecord, Stop
from okpverify.evidence.records.survey import BriefWitness, SurveyRecord, Visit
from okpverify.evidence.records.witness import WitnessRecord, result_in
from okpverify.evidence.surveys import (
    coordinates,
    failing_stretches,
    point_in,
    point_words,
    quantities,
    spelled_point,
)
from okpverify.execution.executor import Executor
from okpverify.model.bound import Bound
from okpverify.model.errors import InputError, UndecidedError
from okpverify.model.notation import spelled
from okpverify.problems.domain import PREDICTED, Domain, Point
from okpverify.problems.rules import Violation
from okpverify.problems.setting import Setting
from okpverify.usercode import CLOCK
from okpverify.usercode.chance import generators_restored
from okpverify.usercode.guard import OverdueError

from ..search import DEFAULT_BUDGET, finding_of, search, try_floats_on
from ..search.candidates.candidate import Candidate
from ..search.deadline import Deadline
from ..search.hunt import Hunt, Table
from ..search.witnesses.confirm import share_of_bound, witness_of
from ..search.witnesses.repeatability import examine, probes
from .itinerary import check_bound, itinerary, prediction_wishes
from .probe import probe, transposed
from .rounding import excuse, is_ordinary
from .sampler import Sampler, Wishes, middle, shortest

_PROBING_SHARE = 0.7
"""The probes may take this much of the budget and of the time."""
_PROBE_BUDGET = 1500
_SEARCH_BUDGET, _MOST_SEARCHES = 1000, 8
_REPEAT_BUDGETS = (2000, DEFAULT_BUDGET)
_FINE_ITEMS = {False: 2400, True: 600}
"""The longest witness, by whether the algorithm is played in exact arithmetic, which is slow."""
_BORDER_STEPS = 14
_GRACE_SECONDS = 5.0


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


class Effort(NamedTuple):
    budget: int
    seconds: float
    float_seconds: float
    """The trials in floats get this long."""
    method: Method = "adaptive"
    seed: int = 0
    executor: Executor | None = None
    progress: Callable[[int, int], None] = lambda done, total: None


@dataclass
class _Seen:
    point: Point
    hunt: Hunt
    promise: float
    """It is larger where a whole search is likelier to break the bound."""
    fault: WitnessRecord | None = None
    brief: BriefWitness | None = None
    is_judged: bool = True
    """It is false where only a whole search can judge the ratio, and none was run."""

    def visit(self) -> Visit:
        violation = self.fault["violation"] if self.fault else None
        visit: Visit = {"at": spelled_point(self.point), "violation": violation}
        return visit | {"witness": self.brief} if self.brief else visit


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


class Surveyor:
    def __init__(self, code: Algorithm, domain: Domain, bound: str | None, effort: Effort) -> None:
        self._code, self._domain, self._bound, self._effort = code, domain, bound, effort
        self._deadline, self._probing = Deadline(effort.seconds), Deadline(_PROBING_SHARE * effort.seconds)
        if code.has_guarantees and domain.free and (domain.setting.range or domain.has_symbolic_range):
            # The built-in guarantees do not cover a prediction outside the range.
            domain = replace(domain, texts=(*domain.texts, " <= ".join(["L", *PREDICTED[domain.free], "U"])))
        self._sampler = Sampler(domain)
        self._seen: dict[tuple[Fraction, ...], _Seen | None] = {}
        self._nature: dict[str, Any] = {}
        self._worst: WitnessRecord | None = None
        self._rounding: list[FindingRecord] = []
        self._notes: list[str] = []
        self._refusals: list[InputError] = []
        self._has_hung = False
        self._refutation: SearchRecord | None = None
        self.evaluations, self.longest = 0.0, 0
        self.stopped: Stop = "budget"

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

    def _failures(self) -> list[_Seen]:
        """Returns the settings that failed, with the one that is best to show first."""

        def rank(seen: _Seen) -> tuple[bool, bool, int]:
            fault = present(seen.fault)
            is_slight = fault["violation"] == "ratio" and share_of_bound(fault) < 1.01
            return (
                not is_ordinary(seen.point),
                is_slight,
                sum(len(spelled(one)) for one in seen.point.values()),
            )

        return sorted((seen for seen in self._seen.values() if seen and seen.fault), key=rank)

    def _probe_all(self, suggested: Iterable[Point]) -> None:
        sampler, rng = self._sampler, Random(f"{self._effort.seed}/settings")
        check_bound(self._domain, self._bound, sampler.centre)
        with _naming(sampler.centre):
            self._learn_nature(Hunt.of(self._code, self._domain.setting_at(sampler.centre), self._bound))
        hardest = max(prediction_wishes(self._domain, self._bound), key=self._reached_with, default={})
        points, witnessed = itinerary(self._code, sampler, suggested, hardest, rng, self._probing.left / 4)
        for point in points:
            check_bound(self._domain, self._bound, point)
        for point in points:
            if self._seen and self.evaluations >= _PROBING_SHARE * self._effort.budget:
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

    def _learn_nature(self, hunt: Hunt) -> None:
        """Finds out once whether the code is random, as single runs then mean nothing."""
        if not self._code.is_exact:
            hunt, leak = examine(hunt, probes(hunt))
            names = ("randomized", "shares_generators", "redraws", "repeatable")
            self._nature = {name: getattr(hunt, name) for name in names}
            if leak:
                seen = self._seen[tuple(self._sampler.centre.values())] = _Seen(self._sampler.centre, hunt, 0)
                self._search_at(seen, _SEARCH_BUDGET)
                self._probing = Deadline(0) if seen.fault else self._probing

    def _visit(
        self, point: Point, is_witnessed: bool = False, like: WitnessRecord | None = None
    ) -> _Seen | None:
        """Probes a setting, unless that was done. Returns None if floats cannot cope with it."""
        key = tuple(point.values())
        is_done = key in self._seen and not like and not (is_witnessed and self._is_sound(key))
        if is_done or (self._has_hung and not is_ordinary(point)):
            return self._seen.get(key)
        earlier, self._seen[key] = self._seen.get(key), None
        with self._coping(point):
            hunt = Hunt.of(self._code, self._domain.setting_at(point), self._bound)
            hunt = replace(hunt, **self._nature, forkable=False)
            is_slow = self._code.is_quadratic or bool(self._failures())
            fine_items = _FINE_ITEMS[self._code.is_exact] if is_witnessed and not is_slow else 0
            budget = min(_PROBE_BUDGET, self._effort.budget)
            starts = [transposed(like, Table(hunt, None).space)] if like else []
            probed = probe(hunt, budget, Deadline(self._deadline.left + _GRACE_SECONDS), starts, fine_items)
            self._spend(probed.evaluations, probed.longest)
            is_judged = not (hunt.randomized or hunt.setting.small_items)
            seen = _Seen(
                point, hunt, _promise(hunt, probed.share), None, earlier.brief if earlier else None, is_judged
            )
            if probed.fault and hunt.setting.small_items:
                seen.promise = math.inf  # Only a search can tell whether lighter items show it too.
            elif probed.fault and not self._holds_against(seen, probed.fault):
                return None
            if is_witnessed and probed.best and (witness := witness_of(hunt, probed.best)):
                if witness["violation"] in (None, seen.fault and "ratio"):
                    seen.brief = _brief(probed.best, witness, hunt)
                self._keep(witness)
            self._seen[key] = seen
        return self._seen[key]

    def _is_sound(self, key: tuple[Fraction, ...]) -> bool:
        return (seen := self._seen[key]) is not None and not seen.fault

    @contextmanager
    def _coping(self, point: Point) -> Iterator[None]:
        """Passes over an extreme setting that cannot be searched. At an ordinary one that is bad input."""
        try:
            with _naming(point):
                yield
        except InputError as error:
            if is_ordinary(point):
                raise
            self._refusals.append(error)
            self._has_hung |= isinstance(error, OverdueError)
        except (ArithmeticError, ValueError, UndecidedError) as error:
            if is_ordinary(point):
                raise
            self._refusals.append(InputError(f"at {point_words(point)}: floats fail with {error}"))

    def _holds_against(self, seen: _Seen, fault: WitnessRecord) -> bool:
        """Files a violation, and returns whether it is the code's own and not that of floats."""
        if not (reason := excuse(self._code, seen.point, fault)):
            seen.fault, seen.is_judged = fault, True
        elif all(one["violation"] != fault["violation"] for one in self._rounding):
            self._rounding.append(
                {
                    "violation": present(fault["violation"]),
                    "scope": "rounding",
                    "reason": f"That is at {point_words(seen.point)}, where {reason}.",
                    "trial": "setting",
                    "witness": fault,
                }
            )
        return not reason

    def _keep(self, witness: WitnessRecord) -> None:
        is_limit = "splits" in witness or not self._domain.setting.small_items
        if not witness["violation"] and is_limit:
            self._worst = max(filter(None, (self._worst, witness)), key=share_of_bound)

    def _spend(self, evaluations: float, longest: int) -> None:
        self.evaluations, self.longest = self.evaluations + evaluations, max(self.longest, longest)
        self._effort.progress(min(round(self.evaluations), self._effort.budget), self._effort.budget)

    def _search_the_promising(self, most: int) -> None:
        """Searches at the centre, and then in turn where the probes came closest and at ordinary settings."""
        visited = [seen for seen in self._seen.values() if seen]
        left = max(self._effort.budget - self.evaluations, (1 - _PROBING_SHARE) * self._effort.budget)
        count = min(most, max(1, int(left // _SEARCH_BUDGET)))
        budget = max(1, int(left // count) if most == _MOST_SEARCHES else min(int(left), _SEARCH_BUDGET))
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

    def _search_at(self, seen: _Seen, budget: int) -> None:
        record = self._searched(seen.point, budget, self._effort.method, self._deadline.left, thorough=False)
        seen.is_judged |= record["verdict"] == "tested"
        if record["violation"]:
            self._holds_against(seen, present(record["witness"]))
        elif record["verdict"] == "tested":
            self._worst = max(filter(None, (self._worst, record["witness"])), key=share_of_bound)
        elif record["witness"]:
            self._notes.append(
                f"At {point_words(seen.point)}, the search was left {narration.finding(record)}"
            )

    def _searched(
        self, point: Point, budget: int, method: Method, seconds: float, thorough: bool
    ) -> SearchRecord:
        setting, effort = self._domain.setting_at(point), self._effort
        record = search(
            self._code,
            setting,
            self._bound,
            method,
            effort.seed,
            budget,
            seconds=max(0.05, seconds),
            executor=effort.executor if budget > 4 * _SEARCH_BUDGET else None,
            thorough=thorough,
        )
        self._spend(record["evaluations"], record["longest"])
        if record["stopped"] == "interrupt":
            raise KeyboardInterrupt
        self.stopped = "seconds" if record["stopped"] == "seconds" else self.stopped
        return record

    def _try_floats(self) -> None:
        """Runs the trials in floats at one ordinary setting."""
        seen = next((one for one in self._seen.values() if one and is_ordinary(one.point)), None)
        if not (seen and self._worst):
            return
        setting, seconds = self._domain.setting_at(seen.point), self._effort.float_seconds
        with _naming(seen.point):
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

    def _bisect(self, start: _Seen, quantity: str, inside: Fraction, outside: Fraction, width: float) -> None:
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
                seconds = max(self._deadline.left, _GRACE_SECONDS)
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


@contextmanager
def _naming(point: Point) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(f"at {point_words(point)}: {error}") from None


def _promise(hunt: Hunt, share: float) -> float:
    """Discounts the excess that whole items explain, which grows with the bound."""
    if not hunt.setting.small_items:
        return share
    table = Table(hunt, None)
    return share / math.exp(
        min(50, 2 * table.limit(1.0, table.space.lower) * float(hunt.setting.max_weight or 1))
    )


def _brief(candidate: Candidate, witness: WitnessRecord, hunt: Hunt) -> BriefWitness:
    brief: BriefWitness = {
        "blocks": [list(block) for block in candidate.blocks],
        "result": result_in(witness),
        "ratio": present(witness["ratio"]),
        "bound": witness["bound_value"],
    }
    if hunt.setting.small_items:
        brief["max_weight"] = spelled(present(hunt.setting.max_weight))
    if hunt.algorithm.expects_totals:
        brief["totals"] = hunt.algorithm.capacity
    return brief
