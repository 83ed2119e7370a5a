"""One attempt at a proof, from the code to what a record says of it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

from okpverify.algorithms.protocol import Algorithm
from okpverify.evidence.records.certify import SavedCertificate, Threshold
from okpverify.evidence.records.prove import OpenPrediction
from okpverify.model.bound import Bound
from okpverify.problems.domain import Point
from okpverify.problems.setting import Setting
from okpverify.usercode import as_returned, user_code

from ..witnesses import told
from . import heavier_items, records
from .approaches import approach_to
from .arithmetic import values_at
from .interpreter.data.paths import Path
from .interpreter.extraction.steps import Execution, executed
from .invariants import witnesses
from .invariants.samples import parameters_for
from .objectives import objective_of
from .reasons import advised, worded
from .statement import Statement
from .step import OutOfTimeError, UnprovedError
from .strategy import Certifying, Progress, meets
from .validation import validated_step
from .validation.random_runs import compare

LATE = "the time limit was reached"


@dataclass(frozen=True)
class Attempt:
    reason: str | None = None
    """What stopped it short of the bound, or of any upper end."""
    is_late: bool = False
    upper: float | None = None
    meets: bool = False
    certificate: SavedCertificate | None = None
    invariant: list[str] = field(default_factory=list)
    threshold: Threshold | None = None
    files: dict[str, str] = field(default_factory=dict)
    """The digest of each source file that was read."""
    aims: list[float] = field(default_factory=list)
    starts: list[witnesses.Items] = field(default_factory=list)
    """Values and instances at which a search should look."""
    ramp: Callable[[int], witnesses.Items] | None = None
    estimate: float = 0.0
    """The ratio that ever finer ramps should approach."""
    ramp_setting: Setting | None = None
    formula: str | None = None
    sentence: str | None = None
    """A theorem for all settings gives the ratio as this formula, and says this."""
    settings: list[Point] = field(default_factory=list)
    """The settings at which a search should look."""

    def withdrawn(self, reason: str) -> Attempt:
        return replace(
            self,
            reason=reason,
            upper=None,
            meets=False,
            certificate=None,
            invariant=[],
            formula=None,
            sentence=None,
        )


def attempt(
    code: Algorithm,
    setting: Setting,
    bound: Bound | None,
    free: OpenPrediction,
    deadline: float,
    progress: Callable[[int, int], None],
) -> Attempt:
    if user := user_code(code):
        if user.obstacle:
            return Attempt(user.obstacle)
        # The theorem is about the total that is returned, not about a variable that stands in for it.
        code = as_returned(user)
    try:
        statement, execution = _statement_about(code, setting, free, deadline)
    except (UnprovedError, OutOfTimeError) as error:
        return Attempt(advised(str(error) or LATE), isinstance(error, OutOfTimeError))
    except RecursionError:
        return Attempt(advised("one step of it is too deeply nested to be analysed"))
    certifying = Certifying(statement, bound, deadline, progress)
    certifying.run()
    found = certifying.found
    made = replace(
        _leads(statement, found),
        files=execution.files,
        is_late=found.is_late,
        threshold=records.threshold_of(found),
    )
    if certificate := found.certificate:
        made = replace(
            made,
            upper=float(certificate.plan.upper) if certificate.plan.upper else None,
            meets=bool(bound and meets(statement, certificate.plan, bound)),
            certificate=records.saved(statement, certificate),
            invariant=records.invariant_of(statement, certificate.plan, bound),
        )
        if setting.small_items and (doubt := heavier_items.doubt_about(code, setting, free, deadline)):
            return made.withdrawn(doubt)
    reason = _reason(found, made.upper is not None, execution.paths)
    if reason and free and setting.problem.has_deadline and made.certificate and not made.upper:
        reason += "; a trader's threshold is measured at one prediction, so try giving it"
    return replace(made, reason=reason and advised(reason))


def _statement_about(
    code: Algorithm, setting: Setting, free: OpenPrediction, deadline: float
) -> tuple[Statement, Execution]:
    """A user's step is held to the real code, first path by path and then on whole runs."""
    objective_of(setting.problem)  # Nothing about the code matters if this fails.
    execution = executed(code.reloaded(), setting, free, deadline)
    if not (fresh := execution.subject):
        return Statement(execution.step(), setting, free), execution
    statement = Statement(validated_step(execution, fresh, free, deadline), setting, free)
    compare(statement, fresh)
    return statement, execution


def _reason(found: Progress, has_upper: bool, paths: list[Path]) -> str | None:
    if found.is_late:
        return LATE
    if not found.failures:
        return (
            None
            if has_upper
            else "no ratio holds for every prediction: give --range, or a --bound in the prediction"
        )
    return worded(found.failures[0], paths)


def _leads(statement: Statement, found: Progress) -> Attempt:
    nears = [failure.near for failure in found.failures if "value" in failure.near]
    approach, aims = approach_to(statement), [near["value"] for near in nears]
    starts = [start for near in nears for start in approach.towards(statement.setting, near)]
    guesses = found.explanation.guesses if found.explanation else ()
    aims += [guess.worst_price for guess in guesses if guess.worst_price]
    span = statement.setting.range
    if statement.free == "interval" and span and len(guesses) == 1 and not guesses[0].fit:
        # The widest interval is the worst, and its lower end alone shows it.
        widest, single = replace(statement.setting, interval=span), [(float(span[0]), 1.0)]
        return Attempt(
            aims=aims, starts=starts, ramp=lambda _: single, estimate=guesses[0].ratio, ramp_setting=widest
        )
    if (
        len(guesses) != 1
        or not guesses[0].worst_price
        or guesses[0].part.amount.node is not statement.step.amount.node
    ):
        return Attempt(aims=aims, starts=starts)
    ends = values_at(parameters_for(statement), [end.node for end in statement.predicted or ()])
    setting = told(statement.setting, statement.free, ends)
    setting = (
        replace(setting, max_weight=min(witnesses.LIGHT, setting.max_weight or witnesses.LIGHT))
        if setting.small_items
        else setting
    )
    ramp = partial(approach.ramp, guesses[0], setting)
    return Attempt(aims=aims, starts=starts, ramp=ramp, estimate=guesses[0].ratio, ramp_setting=setting)
