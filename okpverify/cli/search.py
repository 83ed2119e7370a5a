"""`okpverify search`: hunt for an algorithm's worst instance."""

import sys
from typing import Annotated, Any

from typer import Option

from okpverify.cli import options
from okpverify.cli.findings import finish_search
from okpverify.cli.output import Exit, progress
from okpverify.model.flags import CONVENTIONS, SETTING, Given, Group


@options.taking(flags=Group(SETTING), conventions=Group(CONVENTIONS))
def command(
    algorithm: options.Algorithm,
    bound: options.Bound = None,
    *,
    for_all: options.ForAll = None,
    flags: Given,
    conventions: Given,
    method: Annotated[
        str, Option(metavar="NAME", help="auto, lp, adaptive, hypothesis, or random as a baseline.")
    ] = "auto",
    seed: options.Seed = 0,
    budget: Annotated[
        int | None,
        options.whole(help="Evaluations, each a run on up to 32 items. Default: 20000."),
    ] = None,
    seconds: Annotated[
        float | None, Option(metavar="S", help="A cap on the time. Default: 60, or none with --budget.")
    ] = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    out: options.Out = options.DEFAULT_OUT,
    as_json: options.Json = False,
    verbose: options.Verbose = False,
) -> int:
    """Hunt for the instance on which an algorithm does worst, and for infeasible or offline behaviour."""
    from okpverify.api.search import search_in
    from okpverify.evidence.results import existing_results
    from okpverify.execution.choice import open_executor
    from okpverify.execution.descriptors import native_output_dropped
    from okpverify.problems.setting import Setting
    from okpverify.usercode import subject_of

    setting = Setting.of(**flags)
    existing_results(out)
    subject = subject_of(algorithm, **conventions)
    with open_executor(jobs, scheduler) as executor, _progress() as update, native_output_dropped():
        record = search_in(
            setting,
            subject,
            bound,
            method,
            seed,
            budget,
            seconds=seconds,
            executor=executor,
            for_all=for_all,
            progress=update,
        )
    finish_search(record, out, as_json, conventions, verbose)
    if record["violation"]:
        return Exit.VIOLATION
    if record["stopped"] == "interrupt":
        return Exit.INTERRUPTED
    return Exit.FINE if record["witness"] else Exit.INCONCLUSIVE


def _progress() -> Any:
    """Shows progress only on a terminal, since a search is short and a log has no use for it."""
    from contextlib import nullcontext

    return progress("search") if sys.stderr.isatty() else nullcontext(lambda done, total: None)
