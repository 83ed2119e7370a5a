"""`okpverify report`: one page, or one file, from saved results."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from okpverify.cli import options
from okpverify.cli.output import Exit, print_json
from okpverify.model.text import without_controls


def command(
    files: Annotated[list[Path], Argument(metavar="RESULTS...", help="Results files, or their folders.")],
    shows_all: Annotated[bool, Option("--all", help="Show every result in full, however many.")] = False,
    export: Annotated[
        Path | None, Option(metavar="FILE", help="Write no page, but one results file that needs no other.")
    ] = None,
    out: options.Out = options.DEFAULT_OUT,
    as_json: options.Json = False,
) -> int:
    """Merge saved results into one HTML report. Of two runs of one command, the later file's stands."""
    from okpverify.evidence.records.results import SECTIONS
    from okpverify.evidence.results import export_results, folder_of, merged, open_results
    from okpverify.model.storage import check_writable
    from okpverify.report.listing import Listing
    from okpverify.report.publish import publish

    if export:
        results, written, unreadable = export_results(files, export), export, {}
    else:
        check_writable(out)
        results = merged(map(open_results, files))
        listing = Listing(results, list(map(folder_of, files)), shows_all)
        written, unreadable = publish(results, out, listing=listing), listing.unreadable
    for key, cause in unreadable.items():
        print(without_controls(f"not shown in full: {key}: {cause}"), file=sys.stderr)
    if as_json:
        print_json({"report": str(written), **{section: len(results[section]) for section in SECTIONS}})
    else:
        print(f"{'Results' if export else 'Report'}: {written}")
    return Exit.INCONCLUSIVE if unreadable else Exit.FINE
