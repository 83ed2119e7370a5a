"""`okpverify replay`: recheck saved evidence."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from okpverify.cli import options
from okpverify.cli.output import Exit, print_json, progress


def command(
    results: Annotated[Path, Argument(metavar="RESULTS", help="A results file, or its folder.")],
    no_solver: Annotated[bool, Option("--no-solver", help="Leave out the SMT obligations.")] = False,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    out: options.Out = options.DEFAULT_OUT,
    as_json: options.Json = False,
) -> int:
    """Recheck the evidence in a results file, and that each verdict follows from it."""
    from okpverify.checking.replaying import replay
    from okpverify.claims import CLAIMS
    from okpverify.evidence.results import load_results
    from okpverify.execution.opening import open_executor

    saved = load_results(results)
    with open_executor(jobs, scheduler) as executor, progress("obligations") as update:
        found = replay(saved, CLAIMS, executor, not no_solver, update)
    status = "failed" if found.failures else "inconclusive" if found.inconclusive else "passed"
    if as_json:
        lists = {"failures": found.failures, "not_rechecked": found.not_rechecked}
        print_json({"status": status, "rechecked": dict(found.rechecked), **lists})
    else:
        for kind, count in sorted(found.rechecked.items()):
            print(f"rechecked {count:>5}  {kind}")
        for title, notes in (("not rechecked", found.not_rechecked), ("FAILED", found.failures)):
            for note in notes:
                line = f"{title}: {note['entry']}: {note['cause']}"
                print("".join(character if character.isprintable() else "?" for character in line))
        print(f"Replay {status}.")
    return {"passed": Exit.FINE, "failed": Exit.VIOLATION, "inconclusive": Exit.INCONCLUSIVE}[status]
