"""The studies by name, and running them into records and CSV files."""

import csv
import io
import json
import shlex
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from okpverify.evidence.records.experiment import ExperimentRecord
from okpverify.evidence.records.witness import WitnessRecord
from okpverify.execution.executor import Executor
from okpverify.experiments import against_mix, against_sentinel, intervals, points, prediction_errors
from okpverify.experiments.datasets import HOW_TO_GET, check_data
from okpverify.experiments.studied_algorithms import Measured
from okpverify.experiments.study import PAPER_INSTANCES, Options, Ratios, Study
from okpverify.experiments.summaries import table
from okpverify.experiments.trials import perform
from okpverify.model.errors import InputError, unknown_name

MAX_INSTANCES = 100_000
STUDIES = {
    study.name: study
    for study in (
        *points.STUDIES,
        *intervals.STUDIES,
        *against_sentinel.STUDIES,
        against_mix.STUDY,
        prediction_errors.STUDY,
    )
}


class Finished(NamedTuple):
    record: ExperimentRecord
    ratios: Ratios
    witness: WitnessRecord | None


def chosen(name: str, options: Options) -> tuple[list[Study], list[Study]]:
    """Returns the studies to run, and those that `all` must skip for want of data."""
    if name != "all" and name not in STUDIES:
        raise unknown_name("study", name, [*STUDIES, "all"])
    if not 1 <= options.instances <= MAX_INSTANCES:
        raise InputError(f"--instances must be from 1 to {MAX_INSTANCES}, not {options.instances}")
    if options.data is not None:
        check_data(options.data)
    named = list(STUDIES.values()) if name == "all" else [STUDIES[name]]
    skipped = [study for study in named if study.needs_data and not _folder(study, options)]
    if skipped == named:
        place = f", which is not under {options.data}" if options.data else ""
        raise InputError(f"the {name} study needs recorded data{place}; {HOW_TO_GET}")
    return [study for study in named if study not in skipped], skipped


def run_studies(
    studies: Sequence[Study],
    options: Options,
    executor: Executor,
    update: Callable[[int, int], None] = lambda done, total: None,
) -> list[Finished]:
    planned = [(study.name, trial) for study in studies for trial in study.trials(options)]
    results = {}
    for index, result in executor.run(perform, [trial for _, trial in planned]):
        results[index] = Measured.of(result)
        update(len(results), len(planned))
    groups: dict[str, dict[str, Measured]] = {study.name: {} for study in studies}
    for index, (name, trial) in enumerate(planned):
        groups[name].setdefault(trial.group, Measured()).extend(results.pop(index))
    return [_finished(study, options, groups[study.name]) for study in studies]


def files_of(finished: Finished) -> dict[str, str | None]:
    """Returns a study's files by path: its table, every ratio, and the first violation's witness if any."""
    record, ratios, witness = finished
    name, header = record["id"], record["table"]["header"]
    labels = list(dict.fromkeys(label for by_label in ratios.values() for label in by_label))
    rows = (
        [group, instance, *(f"{ratio:.9g}" for ratio in row)]
        for group, by_label in ratios.items()
        for instance, row in enumerate(zip(*(by_label[label].tolist() for label in labels), strict=True), 1)
    )
    return {
        f"tables/{name}.csv": _csv(header, record["table"]["rows"]),
        f"tables/{name}-instances.csv": _csv([header[0], "instance", *labels], rows),
        f"tables/{name}-violation.json": json.dumps(witness, indent=1) + "\n" if witness else None,
    }


def _csv(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *rows])
    return text.getvalue()


def _folder(study: Study, options: Options) -> Path | None:
    return options.folder(study.reads) if study.reads else None


def _finished(study: Study, options: Options, groups: dict[str, Measured]) -> Finished:
    ratios = {group: measured.ratios for group, measured in groups.items()}
    findings = study.findings(ratios, options)
    command = ["okpverify", "experiment", study.name, "--seed", str(options.seed)]
    if options.instances != PAPER_INSTANCES:
        command += ["--instances", str(options.instances)]
    if _folder(study, options):
        command += ["--data", str(options.data)]
    record: ExperimentRecord = {
        "id": study.name,
        "title": study.title,
        "paper": study.paper,
        "command": shlex.join(command),
        "description": study.description,
        "table": table(ratios, study.varied),
        "guarantees": {
            "checked": sum(measured.checked for measured in groups.values()),
            "violated": sum(measured.violated for measured in groups.values()),
        },
        "figures": findings.figures,
        "statements": findings.statements,
        "notes": findings.notes,
    }
    witness = next((measured.witness for measured in groups.values() if measured.witness), None)
    return Finished(record, ratios, witness)
