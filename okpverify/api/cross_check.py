"""Playing the real code beside a proof, for `certify` and `prove`. Whatever goes wrong is kept and shown."""

import time
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypedDict

from okpverify.api.subjects import Subject
from okpverify.evidence.limits import FINE_ENOUGH, limit_witness
from okpverify.evidence.records.search import FindingRecord, Stop
from okpverify.evidence.records.witness import WitnessRecord
from okpverify.model.errors import InputError, UndecidedError
from okpverify.model.integral import TooHardError
from okpverify.model.items import make_items
from okpverify.model.optimum import fractional_optimum
from okpverify.problems.rules import Violation
from okpverify.problems.setting import Setting

_LEAST_SECONDS = 3.0
"""The trials in floats get this long even if a proof has used up the time."""
_SLIVERS = 4


class Searched(TypedDict):
    """The fields of a search's record that a proof uses. All are null if no search was run."""

    witness: WitnessRecord | None
    smallest: WitnessRecord | None
    violation: Violation | None
    stopped: Stop | None


class CrossCheck:
    def __init__(self, subject: Subject, deadline: float) -> None:
        self._subject, self._deadline = subject, deadline
        self.error: InputError | None = None
        """The first failure to play the code, such as a hang. No proof is reported over one."""
        self.refusal: InputError | None = None
        """Why no search can be run in this setting."""
        self.notes: list[str] = []
        self.rounding: list[FindingRecord] = []

    @property
    def obstacle(self) -> str | None:
        return f"a run of the real code failed: {self.error}" if self.error else None

    def search(self, method: str, budget: int, reserve: float = 0.0, **hints: Any) -> Searched:
        """Runs a search that ends at the first fault, and leaves `reserve` seconds before the deadline."""
        from okpverify.adversaries import search

        code, setting = self._subject[:2]
        seconds, is_searchable = max(0.05, self._deadline - time.monotonic() - reserve), False
        try:
            search.space_of(setting)
            is_searchable = True
            found = search.search(
                code, setting, self._subject.text, method, 0, budget, seconds=seconds, thorough=False, **hints
            )
        except InputError as error:
            if is_searchable and not code.is_exact:
                self._failed(error)
            else:
                self.refusal = error
                self.notes.append(f"No search was run beside the proof: {error}.")
            return Searched(witness=None, smallest=None, violation=None, stopped=None)
        if found["stopped"] == "seconds":
            self.notes.append("The time limit cut short the search that is run beside the proof.")
        self.notes += found.get("notes", [])
        witness, smallest = found["witness"], found["smallest"]
        return Searched(
            witness=witness, smallest=smallest, violation=found["violation"], stopped=found["stopped"]
        )

    def wider_findings(self, budget: int) -> tuple[Searched, list[FindingRecord]] | None:
        """Searches past a fault that needs a tie, and returns the findings if the first of them does not."""
        from okpverify.adversaries import search

        code, setting = self._subject[:2]
        if (seconds := self._deadline - time.monotonic() - _LEAST_SECONDS) <= 0:
            return None
        try:
            found = search.search(code, setting, self._subject.text, "auto", 0, budget, seconds=seconds)
        except InputError as error:
            self.notes.append(f"The search for a fault that needs no tie failed: {error}.")
            return None
        if not found["violation"] or found["findings"][0]["scope"] == "edge":
            return None
        witness, smallest = found["witness"], found["smallest"]
        return Searched(
            witness=witness, smallest=smallest, violation=found["violation"], stopped=None
        ), found["findings"]

    def in_the_limit(self, witness: WitnessRecord) -> WitnessRecord:
        """Confirms an infinite ratio for small items on one light item, which takes no time to split."""
        from okpverify.adversaries import search

        setting, bound = Setting.of(**witness["setting"]), self._subject.text
        weight = Fraction(FINE_ENOUGH) * (4 if bound else 1)
        setting = replace(setting, max_weight=setting.max_weight and max(setting.max_weight, weight))
        for value in list(dict.fromkeys(value for value, _ in witness["items"]))[:_SLIVERS]:
            light = self.witness(setting, items := make_items([(value, weight)]))
            if light and light["ratio"] == "inf" and not light["violation"]:
                if bound is None:
                    return light
                played = [float(items[0].value)], [float(weight)], fractional_optimum(items)
                light = limit_witness(light, search.splits_for(self._subject.code, setting, bound, *played))
                if light["violation"]:
                    return light
        return witness

    def witness(self, setting: Setting, pairs: Iterable[Any]) -> WitnessRecord | None:
        """Plays and judges an input, or returns None if it is illegal, breaks the promise or is too hard."""
        try:
            setting.check_items(items := make_items(pairs))
        except InputError:
            return None
        try:
            witness = None if self.error else self._subject.witness(setting, items)
        except (TooHardError, UndecidedError) as error:
            self.notes.append(f"An input of {len(items):,} items could not be judged: {error}.")
            return None
        except InputError as error:
            self._failed(error)
            return None
        return witness if witness and (witness["prediction_correct"] or setting.untrusted) else None

    def try_floats(self, bound: str | None, searched: Searched, has_proof: bool) -> WitnessRecord | None:
        """Runs the trials in floats, and returns the witness of a fault that rounding does not explain."""
        from okpverify.adversaries import search

        if not (has_proof or searched["witness"]):
            return None  # Nothing says whether the code is random, so no single run could be judged.
        code, setting, _, free = self._subject
        seconds = max(_LEAST_SECONDS if has_proof else 0, self._deadline - time.monotonic())
        try:
            tried = search.try_floats_on(code, setting, bound, free, searched["witness"], seconds)
        except InputError as error:
            self._failed(error)
            return None
        self.rounding += tried.rounding
        self.notes += tried.notes
        return tried.fault

    def findings(self, witness: WitnessRecord | None) -> list[FindingRecord]:
        """Returns the witness's violation, if it has one, and then the findings of rounding."""
        from okpverify.adversaries import search

        if not (witness and witness["violation"]):
            return self.rounding
        return [search.finding_of(self._subject.code, witness), *self.rounding]

    def _failed(self, error: InputError) -> None:
        if self.error is None:
            self.error = error
        elif str(error) != str(self.error):
            self.notes.append(f"Another run failed: {error}.")
