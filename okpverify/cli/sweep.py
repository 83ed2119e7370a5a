"""`okpverify sweep`: enclose the ratios of several algorithms at each value of one name, and draw them."""

import shutil
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from okpverify.cli import options
from okpverify.cli.output import Exit, print_json, print_table, progress
from okpverify.model.errors import InputError
from okpverify.model.flags import CONVENTIONS, SETTING, Given, Group

if TYPE_CHECKING:
    from okpverify.evidence.records.sweep import SweepRecord


@options.taking(flags=Group(SETTING), conventions=Group(CONVENTIONS))
def command(
    algorithms: Annotated[
        list[str], Argument(metavar="ALGORITHM...", help="Built-in names, and your own as file.py:Name.")
    ],
    over: Annotated[
        list[str],
        Option("--over", metavar="NAME=V1,V2,...", help="A parameter, U, prediction, critical or error."),
    ],
    *,
    flags: Given,
    conventions: Given,
    seconds: Annotated[float, Option(metavar="S", help="The time limit for each point.")] = 60.0,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    out: options.Out = options.DEFAULT_OUT,
    as_json: options.Json = False,
) -> int:
    """Enclose each algorithm's ratio at each value of a parameter, and draw the curves."""
    from okpverify.api.sweep import planned, swept
    from okpverify.cli.conclusion import finish
    from okpverify.evidence.results import existing_results
    from okpverify.execution.choice import open_executor
    from okpverify.execution.descriptors import native_output_dropped
    from okpverify.execution.journal import resumable
    from okpverify.report.sweeps import drawings, summary, table
    from okpverify.report.tables import as_csv, as_latex

    if over[1:]:
        raise InputError("a sweep moves one name, so give --over once")
    existing_results(out)
    plan = planned(algorithms, over[0], flags, conventions, seconds)
    journal = out / f".{plan.id}"
    with open_executor(jobs, scheduler) as executor, progress("sweep") as update, native_output_dropped():
        record = swept(plan, resumable(executor, journal), update)
    header, *cells = table(record)
    titles = list(map(str, header))

    def show(_: object) -> None:
        if as_json:
            print_json({key: part for key, part in record.items() if key != "certificate"})
            return
        print_table(titles, cells)
        print("", *summary(record), f"Table: {out / 'tables' / plan.id}.csv and .tex", sep="\n")
        for drawing in drawings(record):
            print(f"Figure: {out / 'figures' / drawing['name']}.pdf and .svg")

    def files(_: "SweepRecord") -> dict[str, str]:
        return {
            f"tables/{plan.id}.csv": as_csv(titles, cells),
            f"tables/{plan.id}.tex": as_latex(titles, cells),
        }

    finish(out, "sweeps", [record], show, files)
    shutil.rmtree(journal, ignore_errors=True)
    if any(row["violation"] for row in record["rows"]):
        return Exit.VIOLATION
    return Exit.FINE if all(row["lower"] or row["upper"] for row in record["rows"]) else Exit.INCONCLUSIVE
