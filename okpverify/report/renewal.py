"""Keeping a folder's page in step with its results file."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from okpverify.evidence.records.claim import ClaimRecord
from okpverify.evidence.results import latest_results
from okpverify.model.storage import locked
from okpverify.report import PAGE_NAME

if TYPE_CHECKING:
    from okpverify.report.page import Page

_NOTICE = b'<p class="alert" id="stale" hidden>'
_HEAD_BYTES = 65536


class Drafts:
    """Parts of the next page, made while a command's workers go on rather than after them."""

    def __init__(self) -> None:
        self.page: Page | None = None

    def add(self, claim: ClaimRecord) -> None:
        with suppress(Exception):  # `renew` will meet the same error, once the verdicts are saved.
            from okpverify.report.page import Page

            self.page = self.page or Page()
            self.page.draft(claim)


def renew(folder: Path, drafts: Drafts | None = None) -> None:
    """Rewrites the page. It reads the results under the page's lock, so that the last record saved shows."""
    from okpverify.report.publish import publish

    with locked(folder / PAGE_NAME):
        publish(latest_results(folder), folder, reuse=True, page=drafts.page if drafts else None)


def mark_stale(folder: Path) -> None:
    """Unhides the page's notice that it is out of date, in case the command is stopped before `renew`."""
    with suppress(OSError), (folder / PAGE_NAME).open("r+b") as page:
        if (start := page.read(_HEAD_BYTES).find(_NOTICE)) >= 0:
            page.seek(start)
            page.write(_NOTICE.replace(b"hidden", b"      "))
