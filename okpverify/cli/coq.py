"""`okpverify coq`: check the headline theorems a second time."""

import sys
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from okpverify.cli import options
from okpverify.cli.conclusion import finish
from okpverify.cli.output import Exit, print_json, progress

if TYPE_CHECKING:
    from okpverify.evidence.records.coq import CoqRecord


def command(
    names: Annotated[list[str] | None, Argument(metavar="[CLAIM]...", help="Default: all eleven.")] = None,
    export: Annotated[
        Path | None,
        Option(metavar="DIR", help="Write all the Coq files there, with the generated steps, and stop."),
    ] = None,
    jobs: options.Jobs = None,
    out: options.Out = options.DEFAULT_OUT,
    as_json: options.Json = False,
) -> int:
    """Check the headline theorems in Coq, on steps generated from the shipped Python."""
    from okpverify.evidence.results import existing_results
    from okpverify.execution import interrupts
    from okpverify.execution.choice import core_count
    from okpverify.proofs import coq

    claims, project = coq.coverage.theorems_named(names or []), coq.project.assemble()
    if export is not None:
        project.write(export)
        return _exported(export, project.refusals, as_json)
    try:
        compiler = coq.compiler.find_coq()
    except coq.compiler.NoCoqError as missing:
        # Nothing is saved, so that an earlier run's records stand.
        print(missing, file=sys.stderr)
        if as_json:
            _print_json(
                [coq.records.theorem_record(project, claim, None, [], str(missing)) for claim in claims]
            )
        return Exit.INCONCLUSIVE
    existing_results(out)
    records: list[CoqRecord] = []
    unanswered: list[CoqRecord] = []

    def in_order(listed: list["CoqRecord"]) -> list["CoqRecord"]:
        return sorted(listed, key=lambda record: claims.index(record["claim"]))

    def show(filed: list["CoqRecord"]) -> None:
        (_print_json if as_json else _print)(in_order(filed + unanswered))

    def save() -> None:
        # A run that was cut short is only printed, so that an earlier run's record stands.
        if records:
            finish(out, "coq", in_order(records), show)
        elif unanswered:
            show([])

    with interrupts.keeping(save), progress("Coq files") as update:
        checks = coq.axioms.check_theorems(compiler, project, claims, jobs or core_count(), update)
        with closing(checks):
            for record, is_cut_short in checks:
                (unanswered if is_cut_short else records).append(record)
    save()
    if records and not as_json:
        print(f"Report: {out / 'index.html'}")
    if all(record["checked"] for record in records):
        return Exit.INCONCLUSIVE if unanswered else Exit.FINE
    if not compiler.is_known:
        known = ", ".join(coq.compiler.KNOWN_VERSIONS)
        print(
            f"The proofs are for Coq 8.16 or later, and are known to pass under {known}. "
            f"This failure may be due to version {compiler.version}.",
            file=sys.stderr,
        )
        return Exit.INCONCLUSIVE
    return Exit.VIOLATION


def _exported(folder: Path, refusals: list[str], as_json: bool) -> int:
    for refusal in refusals:
        print(f"not translated: {refusal}", file=sys.stderr)
    if as_json:
        print_json({"exported": str(folder), "refusals": refusals})
    else:
        print(f"Statements: {folder / 'statements.v'}\nGenerated steps: {folder / 'python' / 'steps.v'}")
    return Exit.VIOLATION if refusals else Exit.FINE


def _print_json(records: list["CoqRecord"]) -> None:
    print_json({"theorems": records})


def _print(records: list["CoqRecord"]) -> None:
    for record in records:
        print(f"{record['claim']:18}{'checked' if record['checked'] else 'NOT CHECKED: ' + record['reason']}")
    checked = [record for record in records if record["checked"]]
    print(f"\nCoq {records[0]['coq_version']} checked {len(checked)} of {len(records)}.")
    if axioms := sorted({axiom for record in checked for axiom in record["axioms"]}):
        print("They rest on the axioms of the standard library's reals:", *axioms, sep="\n  ")
