"""Visits to single settings of a domain: a probe or a whole search at each, and what they found."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

from okpverify.algorithms.protocol import Algorithm
from okpverify.evidence import narration
from okpverify.evidence.records import present
from okpverify.evidence.records.search import FindingRecord, Method, SearchRecord, Stop
from okpverify.evidence.records.survey import BriefWitness, Visit
from okpverify.evidence.records.witness import WitnessRecord, result_in
from okpverify.evidence.surveys import (
    point_words,
    spelled_point,
)
from okpverify.execution.executor import Executor
from okpverify.model.errors import InputError, UndecidedError
from okpverify.model.notation import spelled
from okpverify.problems.domain import PREDICTED, Domain, Point
from okpverify.usercode.guard import OverdueError

from ..search import search
from ..search.candidates.candidate import Candidate
from ..search.deadline import Deadline
from ..search.hunt import Hunt, Table
from ..search.witnesses.confirm import share_of_bound, witness_of
from ..search.witnesses.repeatability import examine, probes
from .probe import probe, transposed
from .rounding import excuse, is_ordinary
from .sampler import Sampler

PROBING_SHARE = 0.7
"""The probes may take this much of the budget and of the time."""
_PROBE_BUDGET = 1500
SEARCH_BUDGET = 1000
_FINE_ITEMS = {False: 2400, True: 600}
"""The longest witness, by whether the algorithm is played in exact arithmetic, which is slow."""
GRACE_SECONDS = 5.0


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
class Seen:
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


class Visitor:
    """It keeps the findings and the budget. A subclass chooses the settings."""

    def __init__(self, code: Algorithm, domain: Domain, bound: str | None, effort: Effort) -> None:
        self._code, self._domain, self._bound, self._effort = code, domain, bound, effort
        self._deadline, self._probing = Deadline(effort.seconds), Deadline(PROBING_SHARE * effort.seconds)
        if code.has_guarantees and domain.free and (domain.setting.range or domain.has_symbolic_range):
            # The built-in guarantees do not cover a prediction outside the range.
            domain = replace(domain, texts=(*domain.texts, " <= ".join(["L", *PREDICTED[domain.free], "U"])))
        self._sampler = Sampler(domain)
        self._seen: dict[tuple[Fraction, ...], Seen | None] = {}
        self._nature: dict[str, Any] = {}
        self._worst: WitnessRecord | None = None
        self._rounding: list[FindingRecord] = []
        self._notes: list[str] = []
        self._refusals: list[InputError] = []
        self._has_hung = False
        self._refutation: SearchRecord | None = None
        self.evaluations, self.longest = 0.0, 0
        self.stopped: Stop = "budget"

    def _failures(self) -> list[Seen]:
        """Returns the settings that failed, with the one that is best to show first."""

        def rank(seen: Seen) -> tuple[bool, bool, int]:
            fault = present(seen.fault)
            is_slight = fault["violation"] == "ratio" and share_of_bound(fault) < 1.01
            return (
                not is_ordinary(seen.point),
                is_slight,
                sum(len(spelled(one)) for one in seen.point.values()),
            )

        return sorted((seen for seen in self._seen.values() if seen and seen.fault), key=rank)

    def _learn_nature(self, hunt: Hunt) -> None:
        """Finds out once whether the code is random, as single runs then mean nothing."""
        if not self._code.is_exact:
            hunt, leak = examine(hunt, probes(hunt))
            names = ("randomized", "shares_generators", "redraws", "repeatable")
            self._nature = {name: getattr(hunt, name) for name in names}
            if leak:
                seen = self._seen[tuple(self._sampler.centre.values())] = Seen(self._sampler.centre, hunt, 0)
                self._search_at(seen, SEARCH_BUDGET)
                self._probing = Deadline(0) if seen.fault else self._probing

    def _visit(
        self, point: Point, is_witnessed: bool = False, like: WitnessRecord | None = None
    ) -> Seen | None:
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
            probed = probe(hunt, budget, Deadline(self._deadline.left + GRACE_SECONDS), starts, fine_items)
            self._spend(probed.evaluations, probed.longest)
            is_judged = not (hunt.randomized or hunt.setting.small_items)
            seen = Seen(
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
            with naming(point):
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

    def _holds_against(self, seen: Seen, fault: WitnessRecord) -> bool:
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

    def _search_at(self, seen: Seen, budget: int) -> None:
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
            executor=effort.executor if budget > 4 * SEARCH_BUDGET else None,
            thorough=thorough,
        )
        self._spend(record["evaluations"], record["longest"])
        if record["stopped"] == "interrupt":
            raise KeyboardInterrupt
        self.stopped = "seconds" if record["stopped"] == "seconds" else self.stopped
        return record


@contextmanager
def naming(point: Point) -> Iterator[None]:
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
