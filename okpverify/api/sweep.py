"""`sweep`: enclose the ratios of several algorithms at each value of one name."""

import hashlib
import math
import re
import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from okpverify.algorithms.protocol import Algorithm, free_prediction
from okpverify.api.certify import certify_in
from okpverify.api.lineup import labelled, taken_by, unread
from okpverify.api.result import Result
from okpverify.api.search import search_in
from okpverify.api.subjects import out_of_reach
from okpverify.evidence import sweeps
from okpverify.evidence.commands import setting_flags
from okpverify.evidence.records.sweep import Measure, Point, SweepRecord
from okpverify.execution.choice import open_executor
from okpverify.execution.executor import Executor, Serial
from okpverify.model.errors import InputError
from okpverify.model.flags import CONVENTIONS, SETTING, Given, Group, as_words, spread
from okpverify.model.notation import exact, spelled
from okpverify.problems.setting import Setting
from okpverify.report import sweeps as shown
from okpverify.usercode import reading_lines, user_code

DEFAULT_SECONDS = 60.0
MOST_VALUES = 200
_SEARCH_BUDGET = 6000

Progress = Callable[[int, int], None]


class Task(NamedTuple):
    subject: Algorithm
    setting: Setting
    seconds: float
    place: str
    """An error's message begins with this."""


class _Planned(NamedTuple):
    label: str
    value: str
    measure: Measure
    task: int


class Plan(NamedTuple):
    command: str
    over: str
    values: list[str]
    setting: Setting
    """This is the setting at the first value."""
    rows: list[_Planned]
    tasks: list[Task]

    @property
    def id(self) -> str:
        return f"sweep-{hashlib.sha256(self.command.encode(errors='replace')).hexdigest()[:10]}"


@spread(flags=Group(SETTING), conventions=Group(CONVENTIONS))
def sweep(
    *algorithms: Any,
    over: str | Mapping[str, Iterable[Any]] | tuple[str, Iterable[Any]],
    flags: Given,
    conventions: Given,
    seconds: float = DEFAULT_SECONDS,
    jobs: int | None = 1,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Result:
    """Encloses each algorithm's ratio at each value, and returns what `okpverify sweep --json` prints.

    An algorithm is anything that `certify` takes, and a dict gives them labels. `over` is text such as
    "trust=0.2,0.5", or a dict such as {"U": [10, 100]}. The other keywords are those of `certify`; each of
    `params` goes to the algorithms that take it, and `seconds` is the limit for each point.

    The result's "rows" has "algorithm", "at", "measure", "lower" and "upper", which is None if no proof was
    found. Nothing is written to disk. Bad input raises InputError.
    """
    plan = planned(algorithms, over, flags, conventions, seconds)
    with open_executor(jobs, scheduler) as executor:
        record = swept(plan, executor, progress or (lambda *_: None))
    del record["certificate"]
    return Result(record, shown.summary(record), shown.drawings(record)[-1], shown.table(record))


def planned(algorithms: Sequence[Any], over: Any, flags: Given, conventions: Given, seconds: float) -> Plan:
    """Lists the points to enclose, and refuses at once what can be seen to be wrong with any of them."""
    if not 0 < seconds <= math.inf:
        raise InputError(f"seconds must be positive, not {seconds:g}")
    (name, values), subjects = _read(over), labelled(algorithms, conventions)
    settings = {value: sweeps.setting_at(flags, name, value) for value in values}
    first = settings[values[0]]
    taken = taken_by(subjects, first, first.params)
    rows, tasks = list[_Planned](), list[Task]()
    for label, subject in subjects.items():
        own = {
            value: replace(setting, params={key: setting.params[key] for key in taken[label]})
            for value, setting in settings.items()
        }
        measures = sweeps.measures_of(first, name, _is_advised(subject, own[values[0]]))
        positions: list[tuple[Setting, int]] = []
        for value, measure in ((value, measure) for value in values for measure in measures):
            setting = sweeps.measured_in(own[value], name, measure)
            position = next((at for earlier, at in positions if earlier == setting), len(tasks))
            if position == len(tasks):
                positions.append((setting, position))
                tasks.append(Task(subject, setting, seconds, f"{label} at {name} = {value}"))
                _check(tasks[-1])
            rows.append(_Planned(label, value, measure, position))
    words = ["okpverify", "sweep", *(subject.name for subject in subjects.values())]
    words += [
        "--over",
        f"{name}={','.join(values)}",
        *setting_flags(first),
        *as_words(CONVENTIONS, conventions),
    ]
    return Plan(shlex.join(words), name, values, first, rows, tasks)


def swept(plan: Plan, executor: Executor, progress: Progress) -> SweepRecord:
    found: dict[int, Point] = {}
    progress(0, len(plan.tasks))
    for position, point in executor.run(enclosed, plan.tasks):
        found[position] = point
        progress(len(found), len(plan.tasks))
    notes = [f"{row.label}: {line}" for row in plan.rows for line in reading_lines(found[row.task])]
    users = filter(None, (user_code(task.subject) for task in plan.tasks))
    return {
        "id": plan.id,
        "command": plan.command,
        "over": plan.over,
        "values": plan.values,
        "setting": plan.setting.to_json(),
        "rows": [sweeps.row_of(*row[:3], found[row.task]) for row in plan.rows],
        "notes": list(dict.fromkeys(notes)),
        "sources": {file: digest for user in users if user.source for file, digest in user.source.digests},
        "certificate": {
            "points": [found[position] for position in range(len(found))],
            "of_rows": [row.task for row in plan.rows],
        },
    }


def enclosed(task: Task) -> Point:
    """Certifies one point. If `certify` refuses it, a search still gives a lower end."""
    subject, setting, seconds, place = task
    point: Point
    try:
        point = certify_in(setting, subject, None, subject.conventions, seconds, lambda *_: None)
    except InputError:
        try:
            # A guarantee may differ between predictions, and would then hide the worst of them.
            bound = out_of_reach(None).text if subject.has_guarantees and not setting.may_be_wrong else None
            point = search_in(
                setting, subject, bound, "auto", 0, _SEARCH_BUDGET, seconds=seconds, executor=Serial()
            )
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
    if point["stopped"] == "interrupt":
        raise KeyboardInterrupt  # A point that was cut short must not be kept to resume from.
    return point


def _read(over: Any) -> tuple[str, list[str]]:
    """Returns the name that is swept, and its distinct values with each number as exact text."""
    usage = "--over takes one NAME=V1,V2,..., such as trust=0.2,0.5,0.8"
    if isinstance(over, Mapping) and len(over) == 1:
        over = next(iter(over.items()))
    elif isinstance(over, str) and "=" in over:
        over = over.split("=", 1)
    if not (isinstance(over, list | tuple) and len(over) == 2 and isinstance(over[1], Iterable)):
        raise InputError(usage)
    name = str(over[0]).strip().replace("-", "_")
    # A comma within brackets belongs to a formula.
    given = re.split(r",(?![^()]*\))", over[1]) if isinstance(over[1], str) else list(over[1])
    values = list(dict.fromkeys(map(_as_text, given)))
    if not (name.isidentifier() and values and all(values)):
        raise InputError(usage)
    if len(values) > MOST_VALUES:
        raise InputError(f"a sweep takes at most {MOST_VALUES} values, not {len(values):,}")
    return name, values


def _as_text(value: Any) -> str:
    try:
        return spelled(exact(value))
    except InputError:
        return str(value).strip()


def _is_advised(subject: Algorithm, setting: Setting) -> bool:
    """Tells whether the algorithm takes a prediction."""
    code = unread(subject)
    code.check_parameters(setting := code.completed(setting))
    return free_prediction(code, sweeps.without_prediction(setting), set()) is not None


def _check(task: Task) -> None:
    """Builds a built-in rule, so that a value which it refuses does not wait for the others to be proved."""
    subject, setting = task[:2]
    if subject.is_exact and not (setting.small_items or "profile" in setting.params):
        try:
            if not free_prediction(subject, setting, set()):
                subject.in_floats(setting)
        except InputError as error:
            raise InputError(f"{task.place}: {error}") from None
