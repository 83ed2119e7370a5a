"""Keeping a folder's page in step with its results file."""

from contextlib import suppress
from importlib import import_module
from pathlib import Path

from okpverify.evidence.results import load_results
from okpverify.model.storage import locked

PAGE_NAME = "index.html"
_NOTICE = b'<p class="alert" id="stale" hidden>'
_HEAD_BYTES = 65536


def load_libraries() -> None:
    """Those that a page of claims needs, for a command that has time to spare before `renew`."""
    for name in ("publish", "figures", "mathematics"):
        import_module(f"okpverify.report.{name}")


def renew(folder: Path) -> None:
    """The results are read under the page's lock, so the last page written shows the last record saved."""
    from okpverify.report.publish import publish

    with locked(folder / PAGE_NAME):
        publish(load_results(folder), folder, reuse=True)


def mark_stale(folder: Path) -> None:
    """Unhides the page's notice that it is out of date, in case the command is stopped before `renew`."""
    with suppress(OSError), (folder / PAGE_NAME).open("r+b") as page:
        if (start := page.read(_HEAD_BYTES).find(_NOTICE)) >= 0:
            page.seek(start)
            page.write(_NOTICE.replace(b"hidden", b"      "))
