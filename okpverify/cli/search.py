"""`okpverify search`: hunt for an algorithm's worst instance."""

import json
import shlex
import sys
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from okpverify.cli import options
from okpverify.cli.output import Exit, print_json, progress
from okpverify.cli.steps import print_witness

INTERRUPTED = 130
_CUT_SHORT = {
    "seconds": "The time cap ended the search before its budget did, so another run may find something else.",
    "interrupt": "Interrupted. This is the best result so far.",
}


def command(
    algorithm: Annotated[
        str, Argument(metavar="ALGORITHM", help="A built-in name, file.py:Name or package.module:Name.")
    ],
    bound: Annotated[
        str | None,
        Option(metavar="EXPR", help="The claimed ratio. Default: a built-in algorithm's own guarantee."),
    ] = None,
    span: options.Range = None,
    prediction: options.Prediction = None,
    interval: options.Interval = None,
    untrusted: options.Untrusted = False,
    integral: options.Integral = False,
    max_weight: options.MaxWeight = None,
    params: options.Params = None,
    expects_totals: options.ExpectsTotals = False,
    method: Annotated[
        str, Option(metavar="NAME", help="auto, lp, adaptive, hypothesis, or random as a baseline.")
    ] = "auto",
    seed: options.Seed = 0,
    budget: Annotated[
        int | None,
        Option(min=1, metavar="N", help="Evaluations, each a run on up to 32 items. Default: 20000."),
    ] = None,
    seconds: Annotated[
        float | None, Option(metavar="S", help="A cap on the time. Default: 60, or none with --budget.")
    ] = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    out: options.Out = options.DEFAULT_OUT,
    as_json: options.Json = False,
) -> int:
    """Hunt for the instance on which an algorithm does worst, and for infeasible or offline behaviour."""
    from okpverify.adversaries import search
    from okpverify.api.searching import subject_of
    from okpverify.evidence.results import existing_results, save_records
    from okpverify.execution.executor import open_executor

    setting = options.setting_from(span, prediction, interval, untrusted, integral, max_weight, params)
    existing_results(out)
    subject = subject_of(algorithm, expects_totals)
    with open_executor(jobs, scheduler) as executor, _progress() as update:
        record = search.search(
            subject, setting, bound, method, seed, budget, seconds=seconds, executor=executor, progress=update
        )
    save_records(out, "searches", [record])
    files = _save_witnesses(record, out)
    if as_json:
        print_json(record)
    else:
        _print(record, files, expects_totals)
    if record["violation"]:
        return Exit.VIOLATION
    if record["stopped"] == "interrupt":
        return INTERRUPTED
    return Exit.FINE if record["witness"] else Exit.INCONCLUSIVE


def _progress() -> Any:
    """Only on a terminal: a search is short, and a log has no use for its quarters."""
    from contextlib import nullcontext

    return progress("search") if sys.stderr.isatty() else nullcontext(lambda done, total: None)


def _save_witnesses(record: dict[str, Any], out: Path) -> dict[str, Path]:
    from okpverify.model.storage import write_atomically

    files = {key: out / f"{record['id']}-{key}.json" for key in ("witness", "smallest") if record[key]}
    for key, path in files.items():
        write_atomically(path, json.dumps(record[key], allow_nan=False) + "\n")
    return files


def _print(record: dict[str, Any], files: dict[str, Path], expects_totals: bool) -> None:
    from okpverify.evidence.commands import setting_flags
    from okpverify.evidence.narration import finding
    from okpverify.model.setting import Setting

    print(finding(record))
    if record["stopped"] in _CUT_SHORT:
        print(_CUT_SHORT[record["stopped"]])
    titles = {"witness": "Worst instance", "smallest": "Smallest witness"}
    if record["smallest"] == record["witness"]:
        titles = {"witness": "Worst and smallest witness"}
    for key in filter(record.get, titles):
        witness = record[key]
        print_witness(titles[key], witness)
        words = ["okpverify", "run", record["algorithm"], str(files[key])]
        words += setting_flags(Setting.of(**witness["setting"])) + ["--expects-totals"] * expects_totals
        words += ["--bound", witness["bound"]] if witness["bound"] else []
        words += ["--seed", str(witness["seed"])] if "seed" in witness else []
        print(f"Play it: {shlex.join(words)}")
    print(f"\nRepeat the search: {record['command']}")
