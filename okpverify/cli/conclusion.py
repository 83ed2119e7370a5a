"""How every command that has a record ends: save it, print it whatever happens, and renew the page."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from okpverify.execution import interrupts
from okpverify.model.errors import InputError
from okpverify.model.storage import remove, write_atomically

if TYPE_CHECKING:
    from okpverify.evidence.records import AnyFiled
    from okpverify.evidence.records.results import Section
    from okpverify.report.renewal import Drafts


def finish(
    out: Path,
    section: Section,
    records: list[AnyFiled],
    show: Callable[[list[AnyFiled]], None],
    files: Callable[[AnyFiled], Mapping[str, str | None]] = lambda record: {},
    drafts: Drafts | None = None,
) -> None:
    """Saves the records, prints them with `show`, and renews the page. `show` runs even if saving fails.

    `files` gives the text of each file that goes with a record, by its path under `out`; None removes one
    that an earlier run left. Both get the records as filed, where one that was cut short may have a new id.
    """
    from okpverify.evidence.results import Saved, save_records
    from okpverify.report.renewal import mark_stale, renew

    saves: list[Saved[AnyFiled]] = []

    def write_files(saved: Saved[AnyFiled]) -> None:
        saves.append(saved)
        mark_stale(out)
        for record in saved.records:
            for name, text in files(record).items():
                _write(out / name, text, record["id"], saved.renamed.get(record["id"]))

    try:
        with ExitStack() as shield:
            shield.enter_context(interrupts.uninterrupted())
            try:
                save_records(out, section, records, write_files)
            finally:
                if not interrupts.requested():
                    shield.close()  # A pager can keep printing waiting for ever.
                show(saves[0].records if saves else records)
                sys.stdout.flush()
        if saves[0].outdated:
            print(f"note: dropped {saves[0].outdated} earlier verdicts about other code", file=sys.stderr)
    except Exception:
        if saves:
            with suppress(InputError):
                renew(out)
        raise
    renew(out, drafts)


def _write(path: Path, text: str | None, name: str, earlier_name: str | None) -> None:
    """Writes or removes a record's file. If an earlier record was renamed, its file is renamed first."""
    if earlier_name and path.is_file():
        path.replace(path.with_name(path.name.replace(name, earlier_name, 1)))
    if text is None:
        remove(path)
    else:
        write_atomically(path, text)
