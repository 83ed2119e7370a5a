"""`run`: play an algorithm on one instance."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from okpverify.algorithms.protocol import Algorithm
from okpverify.api.result import Result
from okpverify.evidence import summaries
from okpverify.evidence.records.drawing import Drawing, SavedSeries
from okpverify.files.items import ItemFile, Reading, read_items
from okpverify.model.bound import Bound
from okpverify.model.errors import InputError
from okpverify.model.flags import CONVENTIONS, READING, SETTING, Given, Group, spread
from okpverify.model.notation import exact
from okpverify.problems.problem import Problem
from okpverify.problems.setting import Setting
from okpverify.report.drawings import curves, thinned
from okpverify.runs.setting import given_setting
from okpverify.runs.steps import steps_of
from okpverify.runs.verdict import Run, judged_run
from okpverify.usercode import check_as_read, reading_lines, subject_of


@spread(flags=Group(SETTING, overriding=True), conventions=Group(CONVENTIONS), reading=Group(READING))
def run(
    algorithm: Any,
    items: Any,
    *,
    bound: str | float | None = None,
    flags: Given,
    conventions: Given,
    seed: int | None = None,
    reading: Given,
    instance: int | None = None,
    steps: bool = False,
) -> Result:
    """Plays an algorithm on one instance, and returns the record that `okpverify run --json` prints.

    `algorithm` is a built-in name, "file.py:Name", "module:Name", a class, a function or a configured object.
    `items` is a path, (unit value, weight) pairs, values alone, a data frame or a witness. The other
    arguments are the command's flags; `steps` adds the amounts taken. Nothing is written to disk. Bad input
    raises InputError.
    """
    flags = {**flags, "params": flags["params"] or None}
    played = run_on(
        subject_of(algorithm, **conventions), items, Reading(**reading, instance=instance), flags, bound, seed
    )
    record = played.record(with_amounts=steps)
    return Result(record, summaries.of_run(record), _drawing(played, float(record["optimum"])))


def _drawing(played: Run, optimum: float) -> Drawing:
    """Shows how the result grew from step to step, beside the optimum of the whole input."""
    problem, at = played.setting.problem, thinned(len(played.columns))
    results = steps_of(problem, played.columns, played.play.amounts).result[at].tolist()
    steps = [0.0, *(step + 1.0 for step in at)]
    grown: SavedSeries = {"label": played.name, "x": steps, "y": [0.0, *results], "style": "steps"}
    best: SavedSeries = {"label": "optimum", "x": [0, steps[-1]], "y": [optimum] * 2, "style": "dashed"}
    return curves("One run", "step", f"{problem.words.result} so far", grown, best)


def run_on(
    subject: Algorithm,
    items: Any,
    reading: Reading,
    flags: Given,
    bound: str | float | None,
    seed: int | None,
) -> Run:
    """Reads the items and judges a run. `flags` are the keywords of `Setting.of`, None where not given."""
    claimed = None if bound is None else Bound(str(bound))
    file = _item_file(subject, items, reading, flags)
    name, saved = subject.name, file.witness.get("bound")
    is_its_witness = str(file.witness.get("algorithm")).rpartition(":")[2] == name.rpartition(":")[2]
    # In another setting, a built-in algorithm has another guarantee.
    is_outdated = subject.has_guarantees and any(given is not None for given in flags.values())
    if claimed is None and is_its_witness and isinstance(saved, str) and not is_outdated:
        claimed = Bound(saved)
    if seed is None:
        seed = saved_seed if type(saved_seed := file.witness.get("seed")) is int else 0
    run, about = check_as_read(
        subject,
        given_setting(subject, flags, file.witness, file.columns.capacity),
        claimed.text if claimed else None,
        lambda algorithm: judged_run(algorithm, file, flags, claimed, seed),
        verdict=lambda run: run.verdict()[0],
    )
    return replace(run, about=about, notes=[*reading_lines(about), *run.notes])


def _item_file(subject: Algorithm, items: Any, reading: Reading, flags: Given) -> ItemFile:
    """Reads the items. A witness's prices get the weight of the setting that they are now played in."""
    try:
        problem = given_setting(subject, flags, {}, Fraction(1)).problem
    except InputError as error:
        # The flags may make sense only together with a witness's setting.
        if not (file := _witness_file(items, reading)):
            raise error from None
    else:
        file = _read_for(problem, items, reading)
    if not file.witness or file.columns.totals:
        return file
    weight = given_setting(subject, flags, file.witness, file.columns.capacity).problem.weight
    was_fixed = Setting.of(**file.witness.get("setting", {})).problem.weight
    return replace(file, columns=file.columns.weighing(weight)) if weight and was_fixed else file


def _witness_file(items: Any, reading: Reading) -> ItemFile | None:
    with suppress(InputError):
        if (file := read_items(items, reading)).witness:
            return file
    return None


def _read_for(problem: Problem, items: Any, reading: Reading) -> ItemFile:
    """The file needs no weights if the problem fixes them."""
    if problem.weight is None or reading.weight is not None or reading.weight_column is not None:
        return read_items(items, reading)
    try:
        return read_items(
            items, replace(reading, weight=problem.weight * exact(reading.capacity or 1, "capacity"))
        )
    except InputError as error:
        with suppress(InputError):
            return read_items(items, reading)
        raise error from None
