"""`okpverify check`: decide the claims."""

import shutil
import sys
import textwrap
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from okpverify.cli import options
from okpverify.cli.conclusion import finish
from okpverify.cli.output import Exit, print_json, progress
from okpverify.execution import interrupts
from okpverify.report.statements import stated

if TYPE_CHECKING:
    from okpverify.evidence.records.claim import ClaimRecord, Heading


def command(
    names: Annotated[list[str] | None, Argument(metavar="[CLAIM]...", help="Default: all of them.")] = None,
    only_list: Annotated[bool, Option("--list", help="List the claims and their expected verdicts.")] = False,
    resource_limit: Annotated[
        int | None,
        options.whole(most=10**9, help="z3's units of work per attempt. Default: 1000000."),
    ] = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    out: options.Out = options.DEFAULT_OUT,
    as_json: options.Json = False,
) -> int:
    """Decide the paper's claims, and write results.json and index.html."""
    from okpverify.checking.deciding import decide
    from okpverify.claims import claims_named
    from okpverify.evidence.results import existing_results
    from okpverify.evidence.verdicts import is_settled
    from okpverify.execution.choice import open_executor
    from okpverify.report.renewal import Drafts

    claims = claims_named(names or [])
    if only_list:
        _list([claim.heading() for claim in claims], as_json)
        return Exit.FINE
    existing_results(out)
    finished: dict[str, ClaimRecord] = {}
    drafts = Drafts()

    def note(record: "ClaimRecord") -> None:
        if interrupts.requested():  # A check may have taken the interrupt for an error of its own.
            raise KeyboardInterrupt
        finished[record["id"]] = record
        drafts.add(record)

    def conclude() -> None:
        records = [finished[claim.id] for claim in claims if claim.id in finished]
        if len(records) < len(claims):
            print(f"Stopped with {len(records)} of {len(claims)} claims decided.", file=sys.stderr)
        if records:
            finish(out, "claims", records, _print_json if as_json else _print, drafts=drafts)

    with open_executor(jobs, scheduler) as executor:
        with interrupts.keeping(conclude), progress("checks") as update:
            records = decide(claims, executor, resource_limit, update, note)
        conclude()
    if not as_json:
        print(f"Report: {out / 'index.html'}\nEvidence: {out / 'results.json'}")
    return Exit.FINE if all(map(is_settled, records)) else Exit.VIOLATION


def _list(headings: list["Heading"], as_json: bool) -> None:
    if as_json:
        keys = ("id", "paper", "role", "expected", "hypotheses", "statement")
        print_json({"claims": [{key: heading.get(key) for key in keys} for heading in headings]})
        return
    print(f"{'claim':27}{'expected':10}{'role':11}paper\n{'-' * 79}")
    for heading in headings:
        columns = f"{heading['id']:27}{heading['expected']:10}{heading['role']:11}{heading['paper']}"
        _print_row(columns, stated(heading))


def _print_row(columns: str, sentences: str) -> None:
    """Prints a row with its statement below, since that does not fit beside it in 80 columns."""
    width = min(110, shutil.get_terminal_size().columns)
    print(
        columns.rstrip(),
        textwrap.fill(sentences, width, initial_indent="    ", subsequent_indent="    "),
        sep="\n",
    )


def _print_json(records: list["ClaimRecord"]) -> None:
    from okpverify.evidence.results import document

    print_json(document(claims=records))


def _print(records: list["ClaimRecord"]) -> None:
    from okpverify.evidence.verdicts import is_settled, tally, trouble

    print(f"{'claim':27}{'verdict':9}{'worst ratio':13}{'its bound':11}paper\n{'-' * 79}")
    for claim in records:
        figures = (worst["ratio"], worst["bound"]) if (worst := claim["worst"]) else (None, None)
        ratio, limit = (f"{float(figure):.6g}" if figure else "-" for figure in figures)
        place = claim["paper"] + ("" if claim["role"] == "paper" else f" ({claim['role']})")
        _print_row(
            f"{claim['id']:27}{claim['verdict']:9}{ratio:13}{limit:11}{place.strip()}",
            stated(claim),
        )
    print(f"\n{tally(records)}")
    for claim in records:
        if not is_settled(claim):
            print(f"NOT AS EXPECTED: {claim['id']} is {claim['verdict']}, expected {claim['expected']}.")
            for entry in claim["evidence"]:
                if entry["status"] != "passed":
                    finding = f". {entry['finding']}" if entry["kind"] == "calculation" else ""
                    print(f"  {trouble(entry)}{finding}")
