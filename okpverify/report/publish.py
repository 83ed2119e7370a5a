"""Writing the report and its exports to a folder."""

from pathlib import Path

from jinja2 import UndefinedError

from okpverify.evidence.witness import Record
from okpverify.model.errors import InputError
from okpverify.model.storage import write_atomically
from okpverify.report.page import Page


def publish(results: Record, folder: Path) -> Path:
    """Returns the page's path. Nothing is written unless all of it could be made."""
    page = Page(results)
    try:
        html = page.html()
    except (
        ArithmeticError,
        LookupError,
        NotImplementedError,
        TypeError,
        UndefinedError,
        ValueError,
    ) as error:
        # The schema fixes the shape of the records, but not that their figures make sense.
        raise InputError(f"the results hold a record that cannot be shown: {error}") from error
    for path, content in page.files.items():
        write_atomically(folder / path, content)
    write_atomically(folder / "index.html", html)
    return folder / "index.html"
