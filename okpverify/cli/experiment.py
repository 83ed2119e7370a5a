"""`okpverify experiment`: rerun the paper's studies."""

import shutil
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from okpverify.cli.conclusion import finish
from okpverify.cli.options import DEFAULT_OUT, Jobs, Json, Out, Scheduler, Seed, whole
from okpverify.cli.output import Exit, print_json, print_table, progress
from okpverify.model.errors import InputError

if TYPE_CHECKING:
    from okpverify.evidence.records.experiment import ExperimentRecord

FEW_TRIALS = 16
"""This many trials take less time than a worker takes to start."""

Name = Annotated[str | None, Argument(metavar="NAME", help="A study, or `all`.", show_default=False)]
Listing = Annotated[bool, Option("--list", help="Name the studies, and run none.")]
Data = Annotated[
    Path | None,
    Option("--data", metavar="DIR", help="The authors' data: a clone of github.com/moreda-a/OKP."),
]
Instances = Annotated[
    int | None,
    whole("--instances", least=0, help="Synthetic instances for each setting. Default: 2000."),
]


def command(
    name: Name = None,
    listing: Listing = False,
    data: Data = None,
    instances: Instances = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    out: Out = DEFAULT_OUT,
    as_json: Json = False,
) -> int:
    """Rerun a study of the paper, and check every ratio against its guarantee."""
    from okpverify.evidence.results import existing_results
    from okpverify.execution.choice import open_executor
    from okpverify.execution.journal import resumable
    from okpverify.experiments.datasets import HOW_TO_GET
    from okpverify.experiments.runner import STUDIES, chosen, files_of, run_studies
    from okpverify.experiments.study import PAPER_INSTANCES, Options

    if listing:
        return _list(as_json)
    if name is None:
        raise InputError(f"name a study, or all: {', '.join(STUDIES)}")
    options = Options(seed, PAPER_INSTANCES if instances is None else instances, data)
    studies, skipped = chosen(name, options)
    existing_results(out)
    journal = out / f".experiment-{name}-{seed}-{options.instances}"
    if jobs is None and _is_quick(studies, options):
        jobs = 1
    with open_executor(jobs, scheduler) as executor, progress(name) as update:
        finished = run_studies(studies, options, resumable(executor, journal), update)
    records = [study.record for study in finished]
    tables = {study.record["id"]: study for study in finished}

    def show(_: object) -> None:
        if as_json:
            print_json({"experiments": records, "skipped": [study.name for study in skipped]})
        else:
            for record in records:
                _show(record, out)

    finish(out, "experiments", records, show, lambda record: files_of(tables[record["id"]]))
    shutil.rmtree(journal, ignore_errors=True)
    if skipped:
        print(f"skipped {' and '.join(study.name for study in skipped)}: {HOW_TO_GET}", file=sys.stderr)
    if not as_json:
        print(f"Report: {out / 'index.html'}; figures: {out / 'figures'}; CSV files: {out / 'tables'}")
    return Exit.VIOLATION if any(record["guarantees"]["violated"] for record in records) else Exit.FINE


def _is_quick(studies: list[Any], options: Any) -> bool:
    study, *others = studies
    return not others and not study.reads and len(study.trials(options)) <= FEW_TRIALS


def _list(as_json: bool) -> int:
    from okpverify.experiments.runner import STUDIES

    header = ("id", "paper", "data", "title")
    rows = [
        (
            name,
            study.paper,
            "needed" if study.needs_data else "optional" if study.reads else "none",
            study.title,
        )
        for name, study in STUDIES.items()
    ]
    if as_json:
        print_json({"studies": [dict(zip(header, row, strict=True)) for row in rows]})
    else:
        print_table(header, rows, wrapping=["title"])
    return Exit.FINE


def _show(record: "ExperimentRecord", out: Path) -> None:
    print(f"{record['title']} ({record['paper']})\n")
    print_table(record["table"]["header"], record["table"]["rows"])
    print()
    for judged in record["statements"]:
        print(f"[{judged['holds']}] {judged['statement']}\n    {judged['evidence']}")
    checked, violated = record["guarantees"]["checked"], record["guarantees"]["violated"]
    witness = f"; see {out / 'tables' / record['id']}-violation.json" if violated else ""
    print(f"\n{checked} ratios checked against a guarantee, {violated} violated{witness}\n")
