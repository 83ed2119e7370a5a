"""Writing the report and its exports to a folder."""

from pathlib import Path

from jinja2 import UndefinedError

from okpverify.evidence.records.results import Results
from okpverify.model.errors import InputError
from okpverify.model.storage import write_atomically
from okpverify.report import PAGE_NAME
from okpverify.report.listing import Listing
from okpverify.report.page import Page

# The schema fixes the shape of the records, but not that their figures make sense.
_SENSELESS = (ArithmeticError, LookupError, NotImplementedError, TypeError, UndefinedError, ValueError)


def publish(
    results: Results,
    folder: Path,
    reuse: bool = False,
    page: Page | None = None,
    listing: Listing | None = None,
) -> Path:
    """Writes the report and returns the page's path. Nothing is written unless all of it could be made.

    With `reuse`, what the folder's page already shows of unchanged records is not drawn again.
    `page` may hold drafts. Without a `listing`, the results are taken to be those of the folder.
    """
    page = page or Page()
    try:
        listing = listing or Listing(results, [folder])
        html = page.html(results, listing, folder / PAGE_NAME if reuse else None)
    except _SENSELESS as error:
        raise InputError(f"the results hold a record that cannot be shown: {error}") from error
    for path, content in page.files.items():
        write_atomically(folder / path, content, durable=False)
    write_atomically(folder / PAGE_NAME, html, durable=False)
    return folder / PAGE_NAME
