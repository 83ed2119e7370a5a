"""Playing the trials in floats on a user's code, and telling rounding from a fault in any arithmetic."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from okpverify.algorithms.protocol import Algorithm
from okpverify.evidence.limits import FINE_ENOUGH, Split, limit_witness
from okpverify.evidence.records import present
from okpverify.evidence.records.search import FindingRecord
from okpverify.evidence.records.witness import WitnessRecord
from okpverify.evidence.rounding import number_type
from okpverify.evidence.searches import faulted_witness
from okpverify.evidence.witness import as_counted, fault_message, recorded_witness
from okpverify.model.errors import InputError, UndecidedError
from okpverify.model.integral import TooHardError
from okpverify.model.items import Item
from okpverify.model.optimum import Optimum
from okpverify.model.text import plural
from okpverify.problems.rules import Fault, exceeds
from okpverify.problems.setting import Setting
from okpverify.usercode import CLOCK, Session, UserAlgorithm, user_code
from okpverify.usercode.chance import generators_restored
from okpverify.usercode.guard import OverdueError

from ..candidates.archive import place_of
from ..candidates.candidate import Prediction
from ..deadline import Deadline, paced
from ..evaluation.float_runs import infeasibility, result_of
from ..hunt import COARSE_WEIGHTS, Hunt, Table
from .trials import Batch, Inputs, Trial, keeps_promise, merged

_LENGTHS = (240, 1_500, 6_000, 24_000, 120_000)
_SECONDS = 1.5
"""The processor time for the short trials together, and again for the longest run."""
_SECONDS_IF_SLOWING = 0.4
_PATIENCE = 100
"""A function of the whole input may be this many times slower per item than it has been so far."""
_CLEAR = 1 + 2e-6
"""A proof allows a ratio a relative 1e-6, so only a larger excess contradicts it."""
_NUMBER_ERRORS = ("OverflowError", "FloatingPointError")


@dataclass
class Tried:
    """What the trials showed."""

    rounding: list[FindingRecord] = field(default_factory=list)
    """Findings that leave a verdict about real numbers standing."""
    fault: WitnessRecord | None = None
    """A witness on whose weights floats are exact, so that it refutes."""
    notes: list[str] = field(default_factory=list)
    has_hung: bool = False


class _Run(NamedTuple):
    table: Table
    batches: list[Batch]
    weights: list[float]
    amounts: list[float]
    fault: Fault | None
    """A fault that the amounts do not show, such as a crash."""
    is_infeasible: bool
    precision: float
    profit: float
    hang: OverdueError | None

    def relaxed_optimum(self) -> Optimum:
        rules = self.table.setting.problem.relaxed
        return rules.optimum(merged(self.batches) if rules.is_packing else _items(self.batches))

    def split(self) -> Split:
        """Returns the ratio against the fractional optimum, with the heaviest weight and the bound."""
        optimum = self.relaxed_optimum()
        top, bottom = self.table.setting.problem.sense.ratio_of(self.profit, float(optimum.profit))
        ratio = top / bottom if bottom > 0 else math.inf
        return Split(max(self.weights), ratio, self.table.limit_on(optimum))

    def suspicion(self) -> tuple[str, str] | None:
        """Returns the kind and the place of the violation that floats propose, if any."""
        if self.fault:
            return self.fault.kind, place_of(self.fault)
        if self.is_infeasible:
            return "infeasible", ""
        if not (self.table.bound and self.batches) or self.table.hunt.randomized:
            return None
        split = self.split()
        optimum = float(self.relaxed_optimum().profit)
        if self.table.setting.small_items:
            optimum -= 2 * split.bound * split.weight * float(max(merged(self.batches)).value)
        is_above = exceeds(self.table.setting.problem, self.profit, optimum, split.bound, _CLEAR - 1)
        return ("ratio", "") if is_above else None


def try_floats(hunt: Hunt, deadline: Deadline) -> Tried:
    """Runs the trials. Raises InputError if the code cannot be played, or hangs where floats are exact."""
    if not (code := user_code(hunt.algorithm)):
        return Tried()
    with CLOCK, generators_restored():
        return _Battery(hunt, code, deadline).run()


def try_floats_on(
    code: Algorithm,
    setting: Setting,
    bound: str | None,
    free: Any,
    seen: WitnessRecord | None,
    seconds: float,
) -> Tried:
    """Runs the trials on code that was searched elsewhere. The witness `seen` shows whether it is random."""
    is_random = bool(seen and seen.keys() & {"mean", "seed"}) or code.takes_rng
    hunt = Hunt(code, setting, bound, free, is_random, precision=seen.get("precision", 0.0) if seen else 0.0)
    if setting.small_items:
        hunt = hunt.with_max_weight(COARSE_WEIGHTS[0])
    return try_floats(replace(hunt, repeatable=not is_random), Deadline(seconds))


class _Battery:
    def __init__(self, hunt: Hunt, code: UserAlgorithm, deadline: Deadline) -> None:
        self._hunt, self._user, self._deadline = hunt.reloaded(), code, deadline
        self._table = lru_cache(maxsize=None)(self._new_table)
        self._tried, self._seen = Tried(), set[tuple[str, str]]()
        self._count = self._longest = self._items = 0
        self._seconds = 0.0

    def run(self) -> Tried:
        hunt = self._hunt
        ragged = hunt.prediction_at(0.37, 0.71, digits=3)
        predictions = list(dict.fromkeys([*hunt.predictions()[:3], ragged]))
        trials = [
            (sum(batch.copies for batch in batches), told, trial)
            for told in predictions
            for setting in [self._table(told, 1).setting]
            for trial in dict.fromkeys(Inputs(setting).short())
            if (batches := trial.batches(setting, self._user.capacity)) is not None
        ]
        # The shortest come first, so that each finding has the shortest witness.
        trials.sort(key=lambda entry: entry[0])
        end, left_out = time.thread_time() + _SECONDS, 0
        for _, told, trial in trials:
            if self._tried.has_hung or self._deadline.has_passed or time.thread_time() > end:
                left_out += 1
            else:
                self._try(told, trial)
        inputs = Inputs(self._table(predictions[0], 1).setting)
        lengths = _LENGTHS[:1] if self._user.is_quadratic else _LENGTHS
        for length in paced(lengths, self._deadline, _SECONDS, _SECONDS_IF_SLOWING):
            if (
                self._tried.has_hung
                or self._deadline.has_passed
                or not self._try(predictions[0], inputs.long(length))
            ):
                break
        count = f"{self._count:,} {plural('input', self._count)}"
        note = f"In floats it was tried on {count}, the longest of {self._longest:,} items."
        if left_out:
            why = "after the hang" if self._tried.has_hung else "for time"
            note += f" Another {left_out:,} were left out {why}."
        self._tried.notes.append(note)
        return self._tried

    def _new_table(self, told: Prediction, factor: int) -> Table:
        return Table(_lighter(self._hunt, factor), told)

    def _try(self, told: Prediction, trial: Trial) -> bool:
        """Files what the trial shows. Returns whether a longer one might show more."""
        if (run := self._play(self._table(told, 1), trial)) is None:
            return False
        self._count += 1
        answered = len(run.amounts) + 1 if run.fault and run.fault.item else len(run.weights)
        self._longest = max(self._longest, answered)
        if (suspicion := run.suspicion()) and suspicion not in self._seen:
            try:
                if self._file(told, trial, run):
                    self._seen.add(suspicion)
            except (TooHardError, UndecidedError) as error:
                self._seen.add(suspicion)
                self._tried.notes.append(f"A suspect input in floats could not be judged: {error}.")
        return not (run.fault and suspicion in self._seen)

    def _file(self, told: Prediction, trial: Trial, run: _Run) -> bool:
        """Files the violation that a run suggests, and returns whether it was confirmed."""
        if (witness := self._confirmed(told, trial, run)) is None:
            return False
        cause = trial.cause
        if any(name in fault_message(witness) for name in _NUMBER_ERRORS):
            cause = "A number outgrows its type."
        elif trial.loads and (twin := self._play(run.table, trial.twin())):
            if twin.hang:
                raise twin.hang
            if twin.suspicion() == run.suspicion():
                if trial.kind == "light items":
                    return False  # The other trials judge what the heavier items show.
                if refuting := self._confirmed(told, trial.twin(), twin):
                    self._tried.fault = self._tried.fault or refuting
                    return True
        kind = present(witness["violation"])
        self._tried.rounding.append(
            {"violation": kind, "scope": "rounding", "reason": cause, "trial": trial.kind, "witness": witness}
        )
        return True

    def _confirmed(self, told: Prediction, trial: Trial, run: _Run) -> WitnessRecord | None:
        """Returns the exact witness of a violation that freshly loaded code shows again."""
        if run.hang:
            return _witness(run)
        suspicion, splits = run.suspicion(), []
        if run.table.setting.small_items and trial.kind not in ("empty input", "light items"):
            # A claim about the limit is at fault only if lighter items show the same.
            splits, factor = [run.split()], 1
            while len(splits) < 2 or splits[-1].weight > FINE_ENOUGH:
                factor *= 4
                finer = self._play(self._table(told, factor), trial.lighter(factor))
                if finer and finer.hang:
                    raise finer.hang
                if not finer or finer.suspicion() != suspicion:
                    return None
                splits.append(finer.split())
        witness = _witness(run)
        if splits and suspicion == ("ratio", "") and not witness["violation"]:
            witness = limit_witness(witness, splits)
        elif witness["violation"] == "ratio" and float(present(witness["ratio"])) <= _CLEAR * float(
            present(witness["bound_value"])
        ):
            return None
        if not (witness["violation"] and (witness["prediction_correct"] or run.table.setting.untrusted)):
            return None
        again = self._play(Table(self._hunt.reloaded(), told), trial)
        if self._hunt.repeatable and not (again and again.suspicion() == suspicion):
            raise InputError(
                f"{self._user.where}: a violation ({witness['violation']}) on {len(run.weights):,} items "
                "did not repeat on freshly loaded code, so its runs depend on earlier ones or on chance"
            )
        is_seeded = self._hunt.randomized and self._hunt.repeatable
        return witness | {"seed": 0} if is_seeded else witness

    def _play(self, table: Table, trial: Trial) -> _Run | None:
        if (batches := trial.batches(table.setting, self._user.capacity)) is None:
            return None
        values, weights, hang = list[float](), list[float](), None
        for (value, weight), copies in batches:
            values += [float(value)] * copies
            weights += [float(weight)] * copies
        session, began = table.start(), time.thread_time()
        assert isinstance(session, Session)
        if self._items:
            session.seconds_per_item = min(session.seconds_per_item, _PATIENCE * self._seconds / self._items)
        try:
            amounts, fault = session.offer(values, weights)
        except OverdueError as error:
            amounts, fault, hang, self._tried.has_hung = [], Fault("crash", 0, str(error)), error, True
        except InputError:
            if batches:
                raise
            amounts, fault = [], None  # With no items, there are no amounts to read from its result.
        if fault and not batches and not (fault.kind == "crash" and ", line " in fault.message):
            fault = None  # It was the reading of its result that failed, and no line of its own.
        self._seconds, self._items = self._seconds + time.thread_time() - began, self._items + len(values)
        rules, precision = table.setting.problem, max(self._hunt.precision, self._user.precision)
        shown = infeasibility(rules, values, weights, amounts, precision)
        if trial.loads and any(load.style != "binary" for load in trial.loads):
            precision = max(precision, (number_type(amounts[:200], precision) or ("", 0.0))[1])
            shown = shown and infeasibility(rules, values, weights, amounts, precision)
        profit = result_of(rules, values, weights, amounts)
        return _Run(
            table, batches, weights, amounts, None if shown else fault, bool(shown), precision, profit, hang
        )


def _lighter(hunt: Hunt, factor: int) -> Hunt:
    if factor == 1:
        return hunt
    heaviest = (hunt.setting.max_weight or Fraction(1)) / factor
    return replace(hunt, setting=replace(hunt.setting, max_weight=heaviest))


def _witness(run: _Run) -> WitnessRecord:
    """Makes the witness of a run. One that broke off is cut at its fault, if the promise allows that."""
    table, batches = run.table, run.batches
    if run.fault and run.fault.item and not table.hunt.knows_length:
        cut = _first(batches, max(run.fault.item, table.setting.problem.least_length))
        batches = cut if keeps_promise(table.setting, cut) else batches
    items = _items(batches)
    about = table.hunt.name, table.setting, table.bound, items
    amounts = as_counted(table.setting, items, run.amounts, run.precision)
    if run.fault:
        return faulted_witness(*about, amounts, run.fault)
    return recorded_witness(*about, [*amounts, *[0] * (len(items) - len(amounts))], run.precision)


def _items(batches: Sequence[Batch]) -> list[Item]:
    return [item for item, copies in batches for _ in range(copies)]


def _first(batches: Sequence[Batch], count: int) -> list[Batch]:
    kept = []
    for item, copies in batches:
        if count > 0:
            kept.append(Batch(item, min(copies, count)))
        count -= copies
    return kept
