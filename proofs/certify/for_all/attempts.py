"""One attempt at a proof for all settings, from the code to what a record says of it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from okpverify.algorithms.protocol import Algorithm
from okpverify.model.bound import Bound
from okpverify.problems.domain import PREDICTED, Domain, Point
from okpverify.problems.setting import Setting
from okpverify.usercode import as_returned, user_code

from ...witnesses import variable_for
from .. import heavier_items
from ..attempts import LATE, Attempt
from ..interpreter.extraction.steps import Execution, executed
from ..objectives import OneWayTrade, Packing, objective_of
from ..reasons import worded
from ..records import invariant_of
from ..statement import Statement
from ..step import OutOfTimeError, Step, UnprovedError
from ..validation import validated_step
from ..validation.random_runs import compare
from . import records
from .statement import SymbolicStatement
from .strategy import Proving

_COMPARED_SETTINGS = 3


def attempt(
    code: Algorithm,
    domain: Domain,
    bound: Bound | None,
    points: Sequence[Point],
    deadline: float,
    progress: Callable[[int, int], None],
) -> Attempt:
    """The domain's setting is complete for the code. The points lie in it, with the ordinary ones first."""
    if user := user_code(code):
        if user.obstacle:
            return Attempt(user.obstacle)
        code = as_returned(user)
    proving, files, is_late, paths = None, {}, False, []
    try:
        if not isinstance(objective_of(domain.setting.problem), Packing | OneWayTrade):
            raise UnprovedError("certify proves no ratio for all settings under a rate limit")
        execution = _executed(code.reloaded(), domain, points[0], deadline)
        step, files = _validated(execution, domain, points, deadline), execution.files
        paths = execution.paths
        proving = Proving(SymbolicStatement(step, domain, None), list(points), deadline, progress)
        proving.run(bound)
    except UnprovedError as error:
        return Attempt(str(error), files=files)
    except OutOfTimeError:
        is_late = True
    except RecursionError:
        return Attempt("one step of it is too deeply nested to be analysed with symbols", files=files)
    made = Attempt(LATE, is_late, files=files, settings=proving.suggested() if proving else [])
    if proving and proving.failures and not is_late:
        made = replace(made, reason=worded(proving.failures[0], paths))
    if not (proving and (proved := proving.proved) and proved.statement.ratio):
        return made
    if domain.setting.small_items:
        setting = _setting_at(domain, points[0])
        if doubt := heavier_items.doubt_about(code, setting, proved.statement.free, deadline):
            return replace(made, reason=doubt)
    return replace(
        made,
        meets=proved.statement.ratio is bound,
        formula=proved.statement.ratio.text,
        sentence=proved.statement.sentence(code.name),
        certificate=records.saved(proved),
        invariant=invariant_of(proved.statement, proved.plan.plan),
    )


def step_of(code: Algorithm, domain: Domain, point: Point) -> Step:
    """Returns a built-in rule's step, which replay compares with the saved one."""
    return _executed(code, domain, point, math.inf).step()


def _executed(code: Algorithm, domain: Domain, point: Point, deadline: float) -> Execution:
    """Runs the code on the domain's symbols. The point only stands in for them while the call is made."""
    symbols = [name for name in domain.symbols if name not in PREDICTED[domain.free]]
    return executed(code, _setting_at(domain, point), domain.free, deadline, symbols)


def _setting_at(domain: Domain, point: Point) -> Setting:
    """Returns the setting at this point, but for an open prediction."""
    return replace(domain, free=None).setting_at(point)


def _validated(execution: Execution, domain: Domain, points: Sequence[Point], deadline: float) -> Step:
    """A user's step is held to the real code, first path by path and then on whole runs."""
    if not (fresh := execution.subject):
        return execution.step()
    ordinary = [point for point in points if all(not x or 1e-4 < abs(x) < 1e6 for x in point.values())]
    named = [{variable_for(name): x for name, x in point.items()} for point in ordinary or points]
    step = validated_step(execution, fresh, domain.free, deadline, named)  # type: ignore[arg-type]
    for point in (ordinary or points)[:_COMPARED_SETTINGS]:
        fixed = step.at({variable_for(name): point[name] for name in execution.symbols})
        compare(Statement(fixed, _setting_at(domain, point), domain.free), fresh, runs=4)  # type: ignore[arg-type]
    return step
