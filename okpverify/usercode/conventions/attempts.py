"""Trying the proposals for one entry point, and then the remedies for what the probes showed."""

import math
import re
from collections.abc import Iterable
from typing import Literal

from okpverify.usercode.conventions import weights
from okpverify.usercode.conventions.answers import plausibility
from okpverify.usercode.conventions.answers.observer import Bench
from okpverify.usercode.conventions.answers.probes import probe_setting
from okpverify.usercode.conventions.answers.trials import Candidate, Trial
from okpverify.usercode.conventions.calls import constants
from okpverify.usercode.conventions.calls.entries import Entry
from okpverify.usercode.conventions.calls.proposals import Proposal, proposals
from okpverify.usercode.conventions.calls.slots import Slots
from okpverify.usercode.conventions.clues.vocabulary import meanings
from okpverify.usercode.conventions.complaints import Failure
from okpverify.usercode.guard import USER_ERRORS, Overdue
from okpverify.usercode.missing import MissingError
from okpverify.usercode.reading.value import TOTALS, Reading, needs_of

SEEDS = (3, 0, 5, 1)
TOLD_CAPACITY = {"capacity", "units"}
_HOPELESS = 6.0
"""No evidence makes up for names that fit this much worse."""
_BESIDE_NATIVE = 2.0
"""This much is hopeless beside a call by okpverify's own convention that works."""
_MAX_OVERRUNS, _MAX_TRIALS = 2, 24
_SIZES = {"weight", "capacity", "units", "used", "remaining", "fill", "spare"}
_VECTORS = (_SIZES, {"weight"}, _SIZES | {"L", "U", "spread"}, {"weight", "L", "U", "spread"})
_VECTOR_FORMS: tuple[Literal["list", "array"], ...] = ("list", "array")


def _wants_a_vector(error: BaseException | None) -> bool:
    needs = (
        r"'float' (object (is not (iterable|subscriptable)|has no attribute)|has no len)|0-d|scalar variable"
    )
    return bool(error and re.search(needs, str(error)))


class Attempts:
    def __init__(self, entry: Entry, slots: Slots, bench: Bench) -> None:
        self._entry, self._slots, self._bench = entry, slots, bench
        self.failures: list[Failure] = []
        self._found: list[Candidate] = []
        self._refused, self._played = math.inf, 0

    def ranked(self) -> list[Candidate]:
        """The best reading and its rivals, if there is any."""
        setting, offered = self._slots.setting, proposals(self._entry, self._slots)
        self._found = self._tried(offered)
        if self._hangs_when_read_best():
            return []
        if not self._found:
            # Code that takes any keywords may refuse those that it does not know.
            self._found = self._tried(filter(None, (proposal.closed() for proposal in offered[:6])))
        if self._is_unsettled("fails") and not self._slots.bare_prices:
            self._pass_vectors()
        if self._is_unsettled("fails", "takes next to nothing"):
            self._set_the_length(offered)
        if not (setting.units or any(map(plausibility.is_settled, self._found))):
            self._find_the_capacity()
        if not self._found and (setting.max_weight or setting.small_items):
            self._found = self._tried(offered[:6], fine=True)
        for seed in SEEDS[1:]:
            unlucky = list(dict.fromkeys(failure.proposal for failure in self.failures if failure.is_random))
            self._found = self._found or self._tried(unlucky[:4], seed=seed)
        if self._entry.call and (not self._found or self._is_hard_to_take_apart(self._best.reading)):
            self._look_inside()
        fits = any(f.proposal.is_native and f.may_be_a_fault and not f.error for f in self.failures)
        return plausibility.best_and_rivals(self._found, fits, self._refused)

    @property
    def _best(self) -> Candidate:
        return min(self._found, key=lambda candidate: candidate.score)

    def _hangs_when_read_best(self) -> bool:
        """A hang is the code's own fault, unless the names speak as clearly for a call that works."""
        hung = [failure.proposal for failure in self.failures if isinstance(failure.error, Overdue)]
        working = min((candidate.proposal.filling.cost for candidate in self._found), default=None)
        return any(p.is_native or (working is not None and p.filling.cost < working) for p in hung)

    def _is_unsettled(self, *traits: str) -> bool:
        return not self._found or bool(self._best.traits.intersection(traits))

    def _is_hard_to_take_apart(self, reading: Reading) -> bool:
        """Whether it is a total that takes many calls, or one that only floats can show the fees of."""
        return reading.is_quadratic or (
            reading.result.shape in TOTALS and bool(self._slots.setting.switching_cost)
        )

    def _pass_vectors(self) -> None:
        """Code for any number of resources fails on a bare weight, and is given vectors of length 1."""
        failed = [f.proposal for f in self.failures if _wants_a_vector(f.error)][:4]
        for form in _VECTOR_FORMS if failed else ():
            varied = {p.reading: p for f in failed for roles in _VECTORS for p in [f.in_vectors(roles, form)]}
            found = [c for c in self._tried(varied.values()) if "fails" not in c.traits]
            if found:
                self._found += found
                return

    def _called(self) -> list[Candidate]:
        """Gives each call that worked with the best reading of what it returns, and of what it keeps."""
        closest = [*self._found, *filter(None, (failure.closest for failure in self.failures))]
        closest.sort(key=lambda candidate: candidate.score)
        best = {(c.proposal, c.reading.result.path[0]): c for c in reversed(closest)}
        return sorted(best.values(), key=lambda candidate: candidate.score)

    def _set_the_length(self, offered: list[Proposal]) -> None:
        """Sets a constant that the code loops up to. One that it gets by without is left alone."""
        for name in constants.lengths(self._slots)[:3]:
            told = [
                p.varied(weights.SECONDARY, constants=(*p.reading.constants, (name, "n")))
                for p in offered[:12]
            ]
            self._found += [candidate for candidate in self._tried(told) if "fails" not in candidate.traits]

    def _find_the_capacity(self) -> None:
        unsized = [
            c for c in self._called() if not c.reading.roles & TOLD_CAPACITY and c.reading.capacity == 1
        ]
        hidden = [c for c in unsized if "takes far too much" in c.traits or not self._found][:4]
        measured = (plausibility.measured_capacity(candidate, self._bench) for candidate in hidden)
        sizes = dict.fromkeys([*filter(None, measured), *constants.unnamed_capacities(self._slots)])
        unread = [f.proposal for f in self.failures if not (f.error or f.closest or self._found)]
        called = [c.proposal for c in hidden] + [p for p in unread if not p.reading.roles & TOLD_CAPACITY][:2]
        sized = [
            proposal.varied(weights.NO_CLUE, capacity=size)
            for proposal in dict.fromkeys(called)
            for size in sizes
        ]
        # An algorithm that trusts a prediction may rightly leave room.
        self._found += [
            c
            for c in self._tried(sized)
            if c.traits & (plausibility.SIGNS if c.setting.predicted else {"fills up"})
        ]

    def _look_inside(self) -> None:
        """Reads the variables of a function that returns too little, or a profit that cannot be traced."""
        called = [c.proposal for c in self._found] + [f.proposal for f in self.failures if not f.error]
        whole = [p.varied(0, sees_locals=True) for p in dict.fromkeys(called) if not p.reading.stepwise]
        inside = [c for c in self._tried(whole[:6]) if c.reading.result.path[0] == "local"]
        self._found += [c for c in inside if c.support == 2 or c.reading.reports or not self._found]
        if not self._found and self._slots.bare_prices:
            # Its variables show that it is a seller, so a price that it returns is judged, however odd.
            for untied in [f.untied for f in self.failures if f.untied][:1]:
                trial = Trial(self._bench, untied.proposal.varied(0, sees_locals=False), untied.setting)
                self._found = [c for c in trial.candidates() if trial.returns_a_price(c.reading.result)]
                self._refused = math.inf

    def _tried(
        self, offered: Iterable[Proposal], fine: bool = False, seed: int = SEEDS[0]
    ) -> list[Candidate]:
        found, limit, played = list[Candidate](), math.inf, self._played
        for proposal in offered:
            hung = [failure.proposal for failure in self.failures if isinstance(failure.error, Overdue)]
            if len(hung) >= _MAX_OVERRUNS or any(other.is_native for other in hung):
                break
            if (
                proposal.filling.cost >= limit or self._played > played + _MAX_TRIALS
            ) and not proposal.is_native:
                continue
            try:
                candidates = self._candidates(proposal, fine, self._bench._replace(seed=seed))
            except (Overdue, MissingError) as error:
                self.failures.append(Failure(self._entry, proposal, error))
                continue
            found += candidates
            limit = min([limit, *(candidate.score + _HOPELESS for candidate in candidates)])
            if any(candidate.reading.strict for candidate in candidates):
                limit = min(limit, proposal.filling.cost + _BESIDE_NATIVE)
            if any(map(plausibility.is_settled, candidates)):
                limit = min(limit, proposal.filling.cost + plausibility.MARGIN)
        return found

    def _candidates(self, proposal: Proposal, fine: bool, bench: Bench) -> list[Candidate]:
        needs = needs_of(proposal.reading.roles)
        setting = probe_setting(self._slots.setting, needs, self._own_range(proposal), fine)
        trial = first = Trial(bench, proposal, setting)
        for container in () if proposal.reading.stepwise else self._slots.survey.containers():
            if not trial.first.rows:
                trial = Trial(bench, proposal.varied(0, container=container), setting)
        if not trial.first.rows:
            self.failures.append(Failure(self._entry, proposal, first.first.error))
            return []
        self._played += 1
        try:
            candidates = trial.candidates()
        except USER_ERRORS:
            candidates = []  # Looking into a result runs the user's own methods, which may raise anything.
        plausible = [candidate for candidate in candidates if plausibility.is_plausible(candidate, trial)]
        if candidates and not (plausible or proposal.reading.sees_locals):
            self._refused = min(self._refused, *(candidate.score for candidate in candidates))
        found = [candidate for candidate in plausible if plausibility.is_confirmed(candidate, bench)]
        tied = list(filter(None, map(trial.as_returned, found)))
        if not tied:
            untied = min(found, key=lambda candidate: candidate.score, default=None)
            self.failures.append(Failure.of(self._entry, trial, candidates)._replace(untied=untied))
        return tied

    def _own_range(self, proposal: Proposal) -> tuple[float, float] | None:
        """The range that the code's defaults or constants give."""
        ends = {
            r: n
            for name, n in self._slots.survey.constants
            for r, cost in meanings(name).items()
            if cost < weights.SECONDARY
        }
        ends |= {
            role: default for _, role, default in proposal.filling.defaults if type(default) in (int, float)
        }
        low, high = ends.get("L", 0), ends.get("U", 0)
        return (low, high) if 0 < low < high < 1e100 else None
