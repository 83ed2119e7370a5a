"""`compare`: play several algorithms on the same item files."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from okpverify.api.lineup import labelled, taken_by
from okpverify.api.result import Result
from okpverify.api.run import run_on
from okpverify.evidence.records.drawing import Drawing
from okpverify.evidence.records.run import ComparedRun
from okpverify.evidence.records.witness import result_in
from okpverify.files.items import Reading
from okpverify.model.errors import InputError
from okpverify.model.flags import CONVENTIONS, READING, SETTING, Given, Group, spread
from okpverify.problems.setting import Setting
from okpverify.report.drawings import ratio_bars


@spread(flags=Group(SETTING, overriding=True), conventions=Group(CONVENTIONS), reading=Group(READING))
def compare(
    *algorithms: Any, on: Any, flags: Given, conventions: Given, reading: Given, seed: int | None = None
) -> Result:
    """Plays each algorithm on each instance, and returns what `okpverify compare --json` prints.

    An algorithm is anything that `run` takes, and a dict gives them labels. `on` is a path, a list of paths,
    one instance as `run` takes it, or a dict of instances by name. The other keywords are those of `run`;
    each of `params` goes to the algorithms that take it. The result's "rows" has "algorithm", "file" and the
    keys of `run` for each pair. Bad input raises InputError.
    """
    rows = compared(algorithms, on, flags, conventions, Reading(**reading), seed)
    return Result({"rows": rows}, summary(rows), drawing(rows), table(rows))


def compared(
    algorithms: Sequence[Any], on: Any, flags: Given, conventions: Given, reading: Reading, seed: int | None
) -> list[ComparedRun]:
    subjects, params = labelled(algorithms, conventions), dict(flags["params"] or {})
    setting = Setting.of(**{name: given for name, given in flags.items() if given and name != "params"})
    taken = taken_by(subjects, setting, params)
    rows = list[ComparedRun]()
    for file, items in _instances(on).items():
        for label, subject in subjects.items():
            own = {**flags, "params": taken[label] or None}
            try:
                record = run_on(subject.reloaded(), items, reading, own, None, seed).record()
            except InputError as error:
                raise InputError(f"{label} on {file}: {error}") from None
            rows.append({**record, "algorithm": label, "file": file})
    return rows


def _instances(on: Any) -> dict[str, Any]:
    if isinstance(on, Mapping) and "items" not in on:
        return {str(name): items for name, items in on.items()}
    paths = on if isinstance(on, list | tuple) and on else [on]
    if all(
        isinstance(path, Path) or (isinstance(path, str) and not path.replace(".", "").isdigit())
        for path in paths
    ):
        return {str(path): path for path in paths}
    return {"items": on}


def table(rows: Sequence[ComparedRun]) -> list[list[Any]]:
    result = "cost" if "cost" in rows[0] else "profit"
    cells = [
        [
            row["file"],
            row["algorithm"],
            result_in(row),
            row["optimum"],
            row["ratio"],
            row["bound"],
            row["violation"],
        ]
        for row in rows
    ]
    return [["file", "algorithm", result, "optimum", "ratio", "guarantee", "violation"], *cells]


def summary(rows: Sequence[ComparedRun]) -> list[str]:
    """Names each violation, and the feasible algorithm whose worst ratio is least."""
    faulty = [row for row in rows if row["violation"]]
    lines = [f"refuted: {row['algorithm']} on {row['file']}: {row['message']}" for row in faulty]
    worst = {
        label: max(ratios)
        for label, ratios in _ratios(rows).items()
        if all(row["algorithm"] != label for row in faulty)
    }
    if worst:
        best = min(worst, key=worst.__getitem__)
        lines.append(f"{best} does best on these inputs, with a ratio of at most {worst[best]:.6g}.")
    return lines


def drawing(rows: Sequence[ComparedRun]) -> Drawing:
    files = list(dict.fromkeys(row["file"] for row in rows))
    names = [Path(file).name for file in files]
    return ratio_bars(
        "The ratio on each input", names if len(set(names)) == len(names) else files, _ratios(rows)
    )


def _ratios(rows: Sequence[ComparedRun]) -> dict[str, list[float]]:
    ratios: dict[str, list[float]] = {}
    for row in rows:
        ratios.setdefault(row["algorithm"], []).append(float(row["ratio"]))
    return ratios
