"""`okpverify run`: play an algorithm on an item file."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from okpverify.cli import options
from okpverify.cli.output import Exit, print_json, print_table, shown
from okpverify.model.flags import CONVENTIONS, READING, SETTING, Given, Group
from okpverify.model.text import plural

if TYPE_CHECKING:
    from okpverify.evidence.records.run import RunRecord
    from okpverify.runs.verdict import Run

MAX_PRINTED_STEPS = 200
MAX_SAVED_STEPS = 1_000_000
_SAVED_COLUMNS = ("item", "value", "weight", "taken", "filled", "result")
_ARITHMETIC = {
    "exact": "in exact arithmetic",
    "float": "in floats, with the {predicted} decided exactly",
    "compiled": "in compiled floats, with the {predicted} decided exactly",
}
_EXITS = {"tested": Exit.FINE, "refuted": Exit.VIOLATION, "unknown": Exit.INCONCLUSIVE}


@options.taking(flags=Group(SETTING, overriding=True), conventions=Group(CONVENTIONS), reading=Group(READING))
def command(
    algorithm: options.Algorithm,
    file: Annotated[
        str,
        Argument(metavar="FILE", help="CSV, TSV, xlsx, JSON, a value a line, a witness, or a benchmark."),
    ],
    bound: options.Bound = None,
    *,
    flags: Given,
    conventions: Given,
    seed: Annotated[
        int | None, options.whole(least=0, help="For your algorithm's rng. Default: a witness's, or 0.")
    ] = None,
    reading: Given,
    instance: Annotated[int | None, options.whole(help="Which of a file's instances.")] = None,
    steps: Annotated[bool, Option("--steps", help="Show what is taken of each item.")] = False,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Write run.json here, and with --steps also steps.csv.")
    ] = None,
    as_json: options.Json = False,
) -> int:
    """Play an algorithm on an item file, and compare it with the optimum and its guarantee."""
    from okpverify.api.run import run_on
    from okpverify.files.items import Reading
    from okpverify.model.storage import check_writable
    from okpverify.usercode import subject_of

    if out:
        check_writable(out)
    run = run_on(
        subject_of(algorithm, **conventions), file, Reading(**reading, instance=instance), flags, bound, seed
    )
    record = run.record(with_amounts=steps and as_json)
    try:
        if out:
            _save(run, out, steps)
    finally:
        if as_json:
            print_json(record)
        else:
            _print(record, file, run, steps)
    return _EXITS[record["verdict"]]


def _print(record: "RunRecord", file: str, run: "Run", with_steps: bool) -> None:
    from okpverify.evidence.records.witness import result_in

    count, optimum, problem = record["count"], shown(record["optimum"]), run.setting.problem
    words, is_weighed = problem.words, problem.weight is None
    how = _ARITHMETIC[record["arithmetic"]].format(predicted=words.predicted)
    print(
        f"{record['algorithm']} on {file}: {count:,} {plural(words.item, count)}, {how}",
        *record["notes"],
        sep="\n",
    )
    if with_steps and count:
        print()
        _print_steps(run)
    if record["optimum_at_most"] != record["optimum"]:
        optimum = f"between {record['optimum']} and {record['optimum_at_most']}"
    if record["setting"].get("integral"):
        optimum += " (whole items)" if is_weighed else " (whole units)"
    figures = {
        words.result: result_in(record),
        "optimum": optimum,
        "ratio": record["ratio"],
        "bound": _bound(record),
        "used" if is_weighed else words.taken: f"{shown(record['used'])} of {shown(record['capacity'])}",
        words.predicted: record["critical_value"] and f"{record['critical_value']:.15g}",
    }
    if is_weighed:
        figures["critical weight"] = record["critical_weight"]
    print("", *(f"{name:17}{shown(figure)}" for name, figure in figures.items()), "", sep="\n")
    violation = f"Violation ({record['violation']}): " if record["violation"] else ""
    print(violation + record["message"])


def _bound(record: "RunRecord") -> str | None:
    expression = record["bound_expression"]
    if expression is None:
        return None
    formula = f" = {expression}" if any(map(str.isalpha, expression)) else ""
    condition = "" if record["bound_applies"] else " (under a correct prediction)"
    return shown(record["bound"]) + formula + condition


def _steps(
    run: "Run", columns: Iterable[str], most: int, most_shown: int | None
) -> Iterator[tuple[Any, ...]]:
    """Yields a row for each item, or beyond `most` items for the first at which anything changed hands."""
    import numpy as np

    from okpverify.runs.steps import steps_of

    steps, count = steps_of(run.setting.problem, run.columns, run.play.amounts), len(run.columns)
    at = np.arange(count) if count <= most else np.flatnonzero(steps.taken + steps.forced)[:most_shown]
    cells = (at + 1 if name == "item" else getattr(steps, name)[at] for name in columns)
    return zip(*(column.tolist() for column in cells), strict=True)


def _print_steps(run: "Run") -> None:
    problem = run.setting.problem
    rows = list(_steps(run, problem.columns, MAX_PRINTED_STEPS, MAX_PRINTED_STEPS))
    print_table(list(problem.columns.values()), rows)
    if len(run.columns) > MAX_PRINTED_STEPS:
        which = "steps with a trade" if problem.has_deadline else "items of which it took any"
        print(f"These are the first {len(rows)} {which}; add --out DIR for the others.")


def _save(run: "Run", out: Path, with_steps: bool) -> None:
    from okpverify.model.storage import write_atomically

    write_atomically(out / "run.json", json.dumps(run.record(), indent=1, allow_nan=False) + "\n")
    if with_steps:
        problem = run.setting.problem
        columns = (*_SAVED_COLUMNS, "forced") if problem.has_deadline else _SAVED_COLUMNS
        header = ",".join(columns).replace("result", problem.words.result)
        lines = (
            ",".join(f"{cell:.15g}" for cell in row) for row in _steps(run, columns, MAX_SAVED_STEPS, None)
        )
        write_atomically(out / "steps.csv", "\n".join([header, *lines, ""]))
