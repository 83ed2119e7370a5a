"""Trying the proposals: the reading that the probes bear out best, and those that come close."""

import inspect
import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from okpverify.model.errors import InputError
from okpverify.problems.setting import Setting
from okpverify.usercode.chance import generators_restored
from okpverify.usercode.conventions import complaints, doubts, warnings
from okpverify.usercode.conventions.answers import plausibility, traders
from okpverify.usercode.conventions.answers.observer import Bench, Observer
from okpverify.usercode.conventions.answers.probes import probe_setting
from okpverify.usercode.conventions.answers.trials import Candidate, Trial
from okpverify.usercode.conventions.attempts import SEEDS, TOLD_CAPACITY, Attempts
from okpverify.usercode.conventions.calls.entries import Entry, entries_of, method_of
from okpverify.usercode.conventions.calls.fillings import Filling
from okpverify.usercode.conventions.calls.proposals import call_of
from okpverify.usercode.conventions.calls.slots import Slots
from okpverify.usercode.conventions.clues.overrides import Overrides
from okpverify.usercode.conventions.clues.survey import Survey, makes_player, returned_names
from okpverify.usercode.conventions.clues.vocabulary import is_deciding, may_mean
from okpverify.usercode.conventions.complaints import Failure
from okpverify.usercode.conventions.misfits import Misfits
from okpverify.usercode.guard import USER_ERRORS, Guard, Overdue, debugger_off
from okpverify.usercode.reading.caller import Caller, Code
from okpverify.usercode.reading.value import FILL_ROLES, TOTALS, Reading, built_in, needs_of

OTHER_CAPACITY = Fraction(1024)


class Choice(NamedTuple):
    reading: Reading
    filling: Filling
    notes: list[str]
    caveat: str | None
    """What to say in place of an accusation, if the reading is good enough only to clear the code."""
    differences: list[str]
    """How what it returns first differed from its decisions. Runs in this process add to it."""
    doubt: str | None = None
    """Why a theorem under this reading may be about another program, as a clause."""


class Recogniser:
    def __init__(
        self,
        code: Code,
        method: str | None,
        caller: Callable[[Reading, Setting], Caller],
        setting: Setting,
        bound_names: set[str],
        overrides: Overrides,
    ) -> None:
        self._code, self._method, self._caller, self._setting = code, method, caller, setting
        self._survey, self._overrides = Survey(code.target, code.classes.values()), overrides
        self._slots_in = partial(
            Slots, self._survey, code.classes, bound_names=bound_names, overrides=overrides
        )
        self._slots = self._slots_in(setting)
        self._failures: list[Failure] = []

    def choices(self, name: str, guard: Guard) -> list[Choice]:
        """The best reading and its rivals. Raises InputError if there is none."""
        self._name, self._guard, guard.is_idle = name, guard, True
        try:
            with guard, generators_restored(), debugger_off():
                return self._choices()
        finally:
            self._code.restore()

    def makers(self) -> set[str]:
        """The classes that an argument may be built from, to hold the settings or the state of a run."""
        target = self._code.target
        start, kind = method_of("", target), getattr(target, "func", target)
        entries = entries_of(start, kind, self._method) if isinstance(kind, type) else [Entry(start)]
        slots = [(s, entry.slots) for entry in entries for s in entry.slots if not may_mean(s.name, "item")]
        options = (
            option for slot, siblings in slots for option in self._slots.options(slot, "run", siblings)
        )
        return {built.maker for option in options for built in built_in(option.fields)}

    def _choices(self) -> list[Choice]:
        entries = list(self._entries())
        self._overrides.check(self._names(entries), self._setting.params)
        for at, entry in enumerate(entries):
            if ranked := self._ranked(entry, is_likeliest=not at or entry is complaints.likeliest(entries)):
                if entry.call and not (self._method or is_deciding(entry.call.name)):
                    others = [(other, self._ranked(other)) for other in entries[at + 1 :] if other.call]
                    if unlike := [
                        other for other, found in others if found and not found[0].acts_as(ranked[0])
                    ]:
                        raise InputError(complaints.several([entry, *unlike]))
                best = None if ranked[0].is_far_fetched else ranked[0]
                caveat = self._misfits([entry] if entry.call else entries, best).caveat()
                return [self._choice(candidate, entry, caveat) for candidate in ranked]
            for failure in self._failures:
                if failure.proposal.is_native and failure.may_be_a_fault:
                    self._misfits([entry], None)
                    # Nothing else fits, and by okpverify's own convention whatever goes wrong is a finding.
                    caveat = complaints.failed(failure, self._name) if failure.has_wrong_length else None
                    reading, filling = (
                        replace(failure.proposal.reading, strict=True),
                        failure.proposal.filling,
                    )
                    return [Choice(reading, filling, self._warnings(reading, filling), caveat, [])]
            if hung := next((f for f in self._failures if isinstance(f.error, Overdue)), None):
                # Another of its methods would be some other program than the one that hangs.
                raise InputError(complaints.failed(hung, self._name))
        self._misfits(entries, None)
        raise InputError(complaints.unreadable(entries, self._failures, self._slots, self._name))

    def _misfits(self, entries: list[Entry], best: Candidate | None) -> Misfits:
        """Raises InputError if the code is for another problem."""

        def read(setting: Setting) -> Candidate | None:
            slots = self._slots_in(setting)
            ranked = (Attempts(entry, slots, self._bench(entry, SEEDS[0])).ranked() for entry in entries[:3])
            return next((found[0] for found in ranked if found), None)

        misfits = Misfits(complaints.likeliest(entries), self._slots, best, read)
        if refusal := misfits.refusal(self._failures):
            raise InputError(refusal)
        return misfits

    def _names(self, entries: list[Entry]) -> set[str]:
        """The names that --arg may be about."""
        survey, constructors = self._survey, [method_of("", kind) for kind in self._code.classes.values()]
        methods: list[Any] = [
            *constructors,
            *entries,
            *(method for entry in entries for method in entry.others),
        ]
        groups: list[Any] = [
            *survey.unpacked,
            *survey.attributes.values(),
            *survey.keys.values(),
            survey.globals,
            dict(survey.module_numbers()),
        ]
        groups += [dict(survey.constants + survey.assigned), *([s.name for s in m.slots] for m in methods)]
        return {name for group in groups for name in group}

    def _entries(self) -> Iterator[Entry]:
        target = self._code.target
        start, kind = method_of("", target), getattr(target, "func", target)
        if isinstance(kind, type) and (entries := entries_of(start, kind, self._method))[0].call:
            yield from entries
            return
        yield Entry(None, start) if isinstance(kind, type) else Entry(start)
        if inspect.isclass(kind) or inspect.isgeneratorfunction(kind) or makes_player(kind):
            # A guess will do here, since this call only shows which methods the player has.
            for filling in sorted(self._slots.fillings(start.slots, "run"), key=lambda f: bool(f.weak))[:1]:
                reading = Reading(None, True, call_of(start, filling, self._slots))
                with suppress(*USER_ERRORS):
                    setting = probe_setting(self._setting, needs_of(reading.roles), None, fine=True)
                    with self._guard.timed():
                        player = self._caller(reading, setting).start(length=2).player
                    yield from (entry for entry in entries_of(start, player, self._method) if entry.call)

    def _ranked(self, entry: Entry, is_likeliest: bool = False) -> list[Candidate]:
        """Where the names lead nowhere, the likeliest entry is tried by how it uses its arguments."""
        attempts = Attempts(entry, self._slots, self._bench(entry, SEEDS[0]))
        ranked = attempts.ranked()
        self._failures += attempts.failures
        is_final = any(f.proposal.is_native or isinstance(f.error, Overdue) for f in attempts.failures)
        if is_likeliest and not is_final and (not ranked or ranked[0].is_far_fetched):
            slots = self._slots_in(self._setting, by_use=True)
            found = Attempts(entry, slots, self._bench(entry, SEEDS[0])).ranked()
            return found if found and plausibility.is_convincing(found[0]) else ranked
        return ranked

    def _bench(self, entry: Entry, seed: int) -> Bench:
        names = returned_names(entry.call.function) if entry.call else {}
        return Bench(
            self._caller, self._code.restore, self._code.target, self._guard, self._overrides, names, seed
        )

    def _choice(self, candidate: Candidate, entry: Entry, caveat: str | None) -> Choice:
        reading, filling, notes = candidate.reading, candidate.proposal.filling, list[str]()
        if other := self._at_other_capacity(candidate, self._bench(entry, SEEDS[0])):
            reading = other
            notes.append(warnings.depends_on_capacity(reading))
        if reading.roles & {"rng", "seed"}:
            trials = [
                Observer(self._bench(entry, seed), candidate.proposal, candidate.setting) for seed in SEEDS
            ]
            alike = all(
                trial.amounts("mixed", candidate.reading) == candidate.taken["mixed"] for trial in trials
            )
            reading = replace(reading, draws=trials[0].is_random or not alike)
        if reading.is_quadratic and candidate.traits & {"takes what it cannot", "takes far too much"}:
            notes.append(
                "Its decisions are worked out from shorter inputs, so looking ahead shows as taking too much."
            )
        notes += self._pace(candidate)
        caveat = caveat or complaints.guessed(candidate, self._name)
        notes += self._warnings(reading, filling)
        agreeing, differing = candidate.trial.ties(candidate).own_totals()
        notes += [differing] if differing else []
        # A step's own total is compared on the probes alone, since every step would pay for more.
        if not (reading.stands_in or reading.stepwise or reading.result.shape in TOTALS):
            reading = replace(reading, reports=agreeing)
        capacity, is_close = doubts.other_capacity(reading, entry, self._slots)
        decisions = doubts.other_decisions(candidate)
        notes += [f"Warning: {clause}." for clause in (decisions, capacity) if clause]
        return Choice(reading, filling, notes, caveat, [], decisions or (capacity if is_close else None))

    def _pace(self, candidate: Candidate) -> list[str]:
        units = self._setting.units
        if not units or units < 2 or self._setting.rate:
            return []
        is_single = math.isclose(traders.most_per_step(candidate.taken) * units, 1)
        return (
            ["It trades at most one unit a step. If the optimum must too, give --rate 1."]
            if is_single
            else []
        )

    def _warnings(self, reading: Reading, filling: Filling) -> list[str]:
        return list(warnings.disagreements(reading, filling, self._slots))

    def _at_other_capacity(self, candidate: Candidate, bench: Bench) -> Reading | None:
        """Code that takes any capacity may round to whole units, or be right only if the capacity is 1."""
        reading, result = candidate.reading, candidate.reading.result
        is_free = reading.roles & TOLD_CAPACITY and not (
            candidate.proposal.filling.capacity or reading.strict or self._setting.units
        )
        # It cannot be told whether these are in units of weight or shares of the capacity.
        is_tied = self._setting.params or reading.roles & {"max_weight", "max_share", *FILL_ROLES}
        is_doubtful = any(role == "capacity" for _, role, _ in candidate.proposal.filling.weak)
        if (
            not is_free
            or is_tied
            or is_doubtful
            or plausibility.is_scale_free(candidate, bench, OTHER_CAPACITY)
        ):
            return None
        trial = Trial(bench, candidate.proposal.costing(0, capacity=OTHER_CAPACITY), candidate.setting)
        larger = [
            c for c in trial.candidates() if c.reading.result[1:] == result[1:] and "fails" not in c.traits
        ]
        best = min(larger, key=lambda c: (c.reading.result != result, c.score), default=None)
        tied = best and trial.as_returned(best)
        return None if tied is None or trial.is_random else tied.reading
