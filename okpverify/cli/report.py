"""`okpverify report`: one page from saved results."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from okpverify.cli import options
from okpverify.cli.output import Exit, print_json


def command(
    files: Annotated[list[Path], Argument(metavar="RESULTS...", help="Results files, or their folders.")],
    out: options.Out = options.DEFAULT_OUT,
    as_json: options.Json = False,
) -> int:
    """Merge saved results into one HTML report. Of two runs of one command, the later file's stands."""
    from okpverify.evidence.records.results import SECTIONS
    from okpverify.evidence.results import load_results, merged
    from okpverify.model.storage import check_writable
    from okpverify.report.publish import publish

    check_writable(out)
    results = merged(map(load_results, files))
    page = publish(results, out)
    if as_json:
        print_json({"report": str(page), **{section: len(results[section]) for section in SECTIONS}})
    else:
        print(f"Report: {page}")
    return Exit.FINE
