"""Checking theorems: compiling their proofs in a temporary folder, and reading what they rest on."""

from collections.abc import Callable, Generator
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from okpverify.evidence.records.coq import CoqRecord

from .compiler import Compiled, Coq, compile_all, needed_for
from .project import Project, check_of
from .records import foreign_axioms, theorem_record


def check_theorems(
    coq: Coq, project: Project, claims: list[str], jobs: int, progress: Callable[[int, int], None]
) -> Generator[tuple[CoqRecord, bool], None, None]:
    """Yields each theorem's record as soon as it is known, and whether Coq was cut short on it."""
    goals = {check_of(claim): claim for claim in claims}
    needed = needed_for(project, list(goals))
    with TemporaryDirectory(prefix="okpverify-coq-") as folder:
        project.write(Path(folder))
        with closing(compile_all(coq, Path(folder), needed, jobs)) as compiled:
            for done, (module, result) in enumerate(compiled, 1):
                progress(done, len(needed))
                if module in goals:
                    axioms, reason = _judged(result)
                    if reason and project.refusals:
                        reason = (
                            f"a step could not be translated: {'; '.join(project.refusals)}. Then {reason}"
                        )
                    record = theorem_record(project, goals[module], coq.version, axioms, reason)
                    yield record, result.is_cut_short


def printed_axioms(output: str) -> list[str] | None:
    """Returns the axioms that `Print Assumptions` lists, or None if this is not its output.

    An entry starts in the first column. One that is no plain axiom, such as a fixpoint that is assumed to be
    guarded, is kept whole, and so is refused like any unknown axiom.
    """
    entries = [line for line in output.splitlines() if line[:1].strip()]
    if entries == ["Closed under the global context"]:
        return []
    if entries[:1] != ["Axioms:"] or len(entries) == 1:
        return None
    return sorted(entry.partition(" : ")[0].rstrip(" :") for entry in entries[1:])


def _judged(result: Compiled) -> tuple[list[str], str]:
    """Returns the axioms, and why the theorem is not accepted, if it is not."""
    if result.failure:
        return [], result.failure
    if (axioms := printed_axioms(result.output)) is None:
        return [], "Coq did not list the theorem's axioms"
    foreign = ", ".join(foreign_axioms(axioms))
    return axioms, foreign and f"it rests on {foreign}, beyond the axioms of the standard library's reals"
