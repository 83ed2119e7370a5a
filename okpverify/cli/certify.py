"""`okpverify certify`: enclose a competitive ratio on inputs of any length."""

import sys
import time
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from okpverify.cli import options
from okpverify.cli.output import Exit, print_json, progress
from okpverify.model.flags import CONVENTIONS, SETTING, Given, Group

if TYPE_CHECKING:
    from okpverify.evidence.records.certify import CertifyRecord

_QUIET_SECONDS = 3.0
"""A run that is shorter shows no progress."""


@options.taking(flags=Group(SETTING), conventions=Group(CONVENTIONS))
def command(
    algorithm: options.Algorithm,
    bound: options.Bound = None,
    *,
    for_all: options.ForAll = None,
    flags: Given,
    conventions: Given,
    seconds: Annotated[float, Option(metavar="S", help="Answer with what is known after this long.")] = 120.0,
    out: options.Out = options.DEFAULT_OUT,
    as_json: options.Json = False,
    verbose: options.Verbose = False,
) -> int:
    """Prove an algorithm's competitive ratio for inputs of any length, or decide a bound on it."""
    from okpverify.api.certify import certify_in
    from okpverify.cli.conclusion import finish
    from okpverify.cli.findings import witness_files
    from okpverify.evidence.results import existing_results
    from okpverify.problems.setting import Setting

    setting, began = Setting.of(**flags), time.monotonic()
    existing_results(out)
    with progress("certify") as update:

        def report(done: int, total: int) -> None:
            if sys.stderr.isatty() or time.monotonic() > began + _QUIET_SECONDS:
                update(done, total)

        record = certify_in(setting, algorithm, bound, conventions, seconds, report, for_all)

    def show(filed: list["CertifyRecord"]) -> None:
        print_json(filed[0]) if as_json else _print(filed[0], out, conventions, verbose)

    finish(out, "certifications", [record], show, partial(witness_files, out))
    return {"proved": Exit.FINE, "refuted": Exit.VIOLATION}.get(record["verdict"], Exit.INCONCLUSIVE)


def _print(record: "CertifyRecord", out: Path, conventions: Given, verbose: bool) -> None:
    from okpverify.cli.findings import print_witnesses
    from okpverify.evidence import certifications, summaries

    print(*summaries.of_certification(record), sep="\n")
    if verbose and not record["violation"]:
        invariant = ["", "After any number of items:", *(f"  {clause}" for clause in record["invariant"])]
        shown = [*certifications.scope(record)[-1:], *(invariant if record["invariant"] else ())]
        print(*shown, *certifications.why(record), sep="\n")
    print_witnesses(record, out, conventions, verbose)
