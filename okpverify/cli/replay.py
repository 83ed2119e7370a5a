"""`okpverify replay`: recheck saved evidence."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

from typer import Argument, Option

from okpverify.cli import options
from okpverify.cli.output import Exit, print_json, progress

if TYPE_CHECKING:
    from okpverify.checking.replay.findings import Replay
    from okpverify.evidence.records.prove import ProveRecord


def command(
    results: Annotated[Path, Argument(metavar="RESULTS", help="A results file, or its folder.")],
    no_solver: Annotated[bool, Option("--no-solver", help="Leave out the SMT obligations.")] = False,
    strict: Annotated[bool, Option("--strict", help="Exit with 3 if anything was not rechecked.")] = False,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    out: options.Out = options.DEFAULT_OUT,
    as_json: options.Json = False,
) -> int:
    """Recheck the evidence in a results file, and that each verdict follows from it."""
    from okpverify.checking.replay.records import replay
    from okpverify.claims import CLAIMS
    from okpverify.evidence.results import folder_of, open_results
    from okpverify.execution.choice import open_executor

    saved = open_results(results)
    with open_executor(jobs, scheduler) as executor:
        found = replay(
            saved, folder_of(results), CLAIMS, executor, None if no_solver else _prove_again, progress
        )
    inconclusive = found.inconclusive or (strict and bool(found.not_rechecked))
    status = "failed" if found.failures else "inconclusive" if inconclusive else "passed"
    if as_json:
        lists = {"failures": found.failures, "not_rechecked": found.not_rechecked, "notes": found.notes}
        print_json(
            {
                "status": status,
                "complete": not found.not_rechecked,
                "rechecked": dict(found.rechecked),
                **lists,
            }
        )
    else:
        _print(found, status)
    return {"passed": Exit.FINE, "failed": Exit.VIOLATION, "inconclusive": Exit.INCONCLUSIVE}[status]


def _prove_again(record: "ProveRecord") -> "ProveRecord":
    from okpverify.api.prove import prove

    asked = {"bound": record["bound_expression"], "items": record["items"], **record["setting"]}
    return cast("ProveRecord", prove(record["algorithm"], **asked))


def _print(found: "Replay", status: str) -> None:
    lines = [f"rechecked {count:>5}  {kind}" for kind, count in sorted(found.rechecked.items())]
    lines += [f"note: {note}" for note in found.notes]
    for title, notes in (("not rechecked", found.not_rechecked), ("FAILED", found.failures)):
        lines += [f"{title}: {note['entry']}: {note['cause']}" for note in notes]
    for line in lines:
        print("".join(character if character.isprintable() else "?" for character in line))
    if status == "failed":
        print("Replay failed.")
    elif not found.rechecked:
        print("Replay established nothing.")
    elif found.not_rechecked:
        outcome = "inconclusive" if status == "inconclusive" else "incomplete"
        print(f"Replay {outcome}: it found nothing wrong, but did not recheck all of it.")
    else:
        print("Replay passed: all of the evidence was rechecked.")
