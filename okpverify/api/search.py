"""`search` and `assert_competitive`, for Python and pytest."""

from collections.abc import Sequence
from contextlib import nullcontext
from typing import Any, cast

from okpverify.adversaries import search as searching
from okpverify.adversaries import settings
from okpverify.algorithms.catalogue import is_builtin
from okpverify.algorithms.protocol import Algorithm
from okpverify.api.domains import check_on_domain
from okpverify.api.result import Result
from okpverify.evidence import summaries
from okpverify.evidence.narration import failure, finding
from okpverify.evidence.records.search import SearchRecord
from okpverify.execution.choice import open_executor
from okpverify.execution.executor import Executor, Serial
from okpverify.model.errors import InputError
from okpverify.model.flags import CONVENTIONS, SETTING, Given, Group, spread
from okpverify.problems.domain import Domain
from okpverify.problems.setting import Setting
from okpverify.report.drawings import witness_drawing
from okpverify.report.theorems import survey_figure
from okpverify.usercode import check_as_read, reading_lines, subject_of
from okpverify.usercode.guard import TURN


@spread(flags=Group(SETTING), conventions=Group(CONVENTIONS))
def search(
    algorithm: Any,
    *,
    bound: str | float | None = None,
    for_all: str | Sequence[str] | None = None,
    flags: Given,
    conventions: Given,
    method: str = "auto",
    seed: int = 0,
    budget: int | None = None,
    seconds: float | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
) -> Result:
    """Hunts for an algorithm's worst instance, and returns the record that `okpverify search --json` prints.

    `algorithm` is a built-in name, "file.py:Name", "module:Name", a class, a function, or an object that is
    already configured, of which each run gets a copy. `bound` is a number or a formula such as "1 + ln(U/L)";
    a built-in algorithm has its own. `for_all` holds hypotheses such as "0 < L < U", whose names are then
    symbols. The other keywords are the command's flags, such as `range=(1, 100)`. Nothing is written to disk.
    Bad input raises InputError.
    """
    setting = Setting.of(**flags)
    subject, text = subject_of(algorithm, **conventions), None if bound is None else str(bound)
    with open_executor(jobs, scheduler) as executor:
        record = search_in(
            setting, subject, text, method, seed, budget, seconds=seconds, executor=executor, for_all=for_all
        )
    drawing = survey_figure(record) or witness_drawing(record["witness"])
    return Result(record, summaries.of_search(record), drawing)


def search_in(
    setting: Setting,
    subject: Algorithm,
    bound: str | None,
    *how: Any,
    executor: Executor,
    for_all: str | Sequence[str] | None = None,
    **options: Any,
) -> SearchRecord:
    """Searches the code as it is read. The other arguments are those of `adversaries.search.search`."""
    searching.check_length(setting.problem)
    domain = Domain.of(setting, for_all)

    def at_the_setting(code: Algorithm) -> SearchRecord:
        return searching.search(code, setting, bound, *how, executor=executor, **options)

    def all_over(code: Algorithm, opened: Domain) -> SearchRecord:
        return settings.search_domain(code, opened, bound, *how, executor=executor, **options)

    # A search in this process seeds the shared generators and reloads modules, so another would disturb it.
    with TURN if isinstance(executor, Serial) else nullcontext():
        if domain.texts:
            record, about = check_on_domain(subject, domain, bound, all_over)
        else:
            record, about = check_as_read(subject, setting, bound, at_the_setting)
    return {**record, **about}


def assert_competitive(algorithm: Any, bound: str | float | None = None, **options: Any) -> Result:
    """Raises AssertionError, showing the smallest witness, unless a search finds no violation.

    Takes the keywords of `search`, and returns its record. Only a built-in algorithm may go without a bound.
    """
    __tracebackhide__ = True  # pytest then shows the caller's line rather than this function
    if bound is None and not (isinstance(algorithm, str) and is_builtin(algorithm)):
        raise InputError('assert_competitive needs a bound, such as bound="1 + ln(U/L)"')
    result = search(algorithm, bound=bound, **options)
    record = cast(SearchRecord, result)
    if record["violation"]:
        raise AssertionError("\n".join([failure(record), *reading_lines(record)]))
    if record["stopped"] == "interrupt":
        raise KeyboardInterrupt
    if record["verdict"] != "tested":
        raise AssertionError(finding(record))
    if record["bound_expression"] is None:
        raise InputError(f"{algorithm} guarantees nothing in this setting; give a bound")
    return result
