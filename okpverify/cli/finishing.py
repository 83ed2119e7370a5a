"""How every command that has a record ends: save it, print it whatever happens, and renew the page."""

import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from okpverify.execution import stopping
from okpverify.model.storage import remove, write_atomically

Records = list[dict[str, Any]]


def finish(
    out: Path,
    section: str,
    records: Records,
    show: Callable[[Records], None],
    files: Callable[[dict[str, Any]], Mapping[str, str | None]] = lambda record: {},
) -> None:
    """`show` and `files` get the records as filed: one that was cut short may have another id by then.

    `files` gives the text of each file that goes with a record, by its path under `out`. None removes one
    that an earlier run left. If saving fails, the error is raised after `show`.
    """
    from okpverify.evidence.results import save_records
    from okpverify.report.renewing import mark_stale, renew

    saved = None
    try:
        with stopping.uninterrupted():
            try:
                saved = save_records(out, section, records)
                records = saved.records
                mark_stale(out)
                _write_files(out, records, files, saved.renamed)
            finally:
                show(records)
                sys.stdout.flush()
            if saved.outdated:
                print(f"note: dropped {saved.outdated} earlier verdicts about other code", file=sys.stderr)
    finally:
        if saved:
            renew(out)


def _write_files(
    out: Path,
    records: Records,
    files: Callable[[dict[str, Any]], Mapping[str, str | None]],
    renamed: Mapping[str, str],
) -> None:
    for record in records:
        for name, text in files(record).items():
            path = out / name
            if record["id"] in renamed and path.is_file():
                path.replace(path.with_name(path.name.replace(record["id"], renamed[record["id"]], 1)))
            if text is None:
                remove(path)
            else:
                write_atomically(path, text)
