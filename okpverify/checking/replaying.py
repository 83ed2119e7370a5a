"""Rechecking a results file. The file names claims, never code: only this package's own checks are run."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.util import find_spec
from typing import Any

from okpverify.checking.checks import Check, Derived
from okpverify.checking.claim import Claim
from okpverify.checking.deciding import source_digest
from okpverify.evidence.entries import status_of
from okpverify.evidence.games.record import recheck_game
from okpverify.evidence.searches import recheck_search
from okpverify.evidence.verdicts import conclusions
from okpverify.evidence.witness import EvidenceError, Record, agree
from okpverify.execution.executor import Executor
from okpverify.model.errors import InputError
from okpverify.proofs import kernel, second_opinion

_PLURALS = {"witness": "witnesses", "game": "LP certificates", "search": "searches"}


@dataclass
class Replay:
    rechecked: Counter[str] = field(default_factory=Counter)
    failures: list[Record] = field(default_factory=list)
    not_rechecked: list[Record] = field(default_factory=list)
    inconclusive: bool = False
    """Whether a verdict rests on something that could have been rechecked, but not here."""

    def fail(self, entry: str, cause: object) -> None:
        self.failures.append({"entry": entry, "cause": str(cause)})

    def skip(self, entry: str, cause: str, *, inconclusive: bool = False) -> None:
        self.not_rechecked.append({"entry": entry, "cause": cause})
        self.inconclusive |= inconclusive

    def attempt(self, entry: str, kind: str | None, recheck: Callable[[Any], Any], record: Record) -> Any:
        try:
            outcome = recheck(record)
        except (EvidenceError, InputError) as error:
            return self.fail(entry, error)
        except (ArithmeticError, LookupError, TypeError, ValueError) as error:
            return self.fail(entry, f"it is malformed ({type(error).__name__}: {error})")
        self.rechecked.update([kind] if kind else [])
        return outcome


def replay(
    results: Record,
    claims: Mapping[str, Claim],
    executor: Executor,
    use_solvers: bool,
    progress: Callable[[int, int], None],
) -> Replay:
    found, planned = Replay(), _Planned()
    for name, count in Counter(claim["id"] for claim in results["claims"]).items():
        if count > 1:
            found.fail(name, f"it is listed {count} times")
    for claim in results["claims"]:
        _recheck_claim(claim, found)
        _tie_to_claim(claim, claims.get(claim["id"]), planned, found)
    for record in results["searches"]:
        for cause in found.attempt(record["id"], _PLURALS["search"], recheck_search, record) or []:
            found.skip(record["id"], cause)
    for record in results["games"]:
        found.attempt(record["id"], _PLURALS["game"], recheck_game, record)
    for record in results["experiments"]:
        found.skip(record["id"], "a measurement, not a certificate; rerun its command to repeat it")
    _rerun_obligations(results["claims"], executor, use_solvers, progress, found)
    return found


def _label(claim: Record, position: int) -> str:
    return f"{claim['id']}, evidence[{position}] ({claim['evidence'][position]['name']})"


def _recheck_claim(claim: Record, found: Replay) -> None:
    """What can be seen in the file alone."""
    for position, entry in enumerate(claim["evidence"]):
        status = found.attempt(_label(claim, position), _PLURALS.get(entry["kind"]), status_of, entry)
        if status not in (None, entry["status"]):
            found.fail(
                _label(claim, position), f"it is marked {entry['status']}, but on replay it is {status}"
            )
        if entry["kind"] == "error":
            found.skip(_label(claim, position), "this check did not run", inconclusive=True)
    for key, follows in (
        found.attempt(claim["id"], "verdicts", conclusions, claim["evidence"]) or {}
    ).items():
        # Another release may word the reason differently.
        if (key != "reason" or claim["source"] == source_digest()) and not agree(claim[key], follows):
            found.fail(claim["id"], f"its {key} is {claim[key]}, but its evidence gives {follows}")


class _Planned:
    """What this release's checks are about, worked out once although claims share them."""

    def __init__(self) -> None:
        self._known: dict[int, Record] = {}

    def __call__(self, check: Check) -> Record:
        if id(check) not in self._known:
            # A derivation has no certificate, so it is simply done again.
            self._known[id(check)] = check.findings(None) if isinstance(check, Derived) else check.subject()
        return {"name": check.name, **self._known[id(check)]}


def _tie_to_claim(claim: Record, shipped: Claim | None, planned: _Planned, found: Replay) -> None:
    """Valid evidence about something else proves nothing, so each entry must be what the claim calls for."""

    def mismatch(entry: str, cause: str) -> None:
        if claim["source"] == source_digest():
            found.fail(entry, cause)
        else:
            found.skip(
                entry, f"{cause}; the file comes from other code, so run check again", inconclusive=True
            )

    if shipped is None:
        return mismatch(claim["id"], "this release has no such claim")
    if difference := _difference(shipped.heading(), claim):
        mismatch(claim["id"], f"its {difference} is not this claim's")
    if len(checks := shipped.checks()) != len(claim["evidence"]):
        return mismatch(
            claim["id"], f"it has {len(claim['evidence'])} entries of evidence, not {len(checks)}"
        )
    for position, ((bearing, check), entry) in enumerate(zip(checks, claim["evidence"], strict=True)):
        wanted = {"bearing": bearing, **({} if entry["kind"] == "error" else planned(check))}
        if difference := _difference(wanted, entry):
            mismatch(_label(claim, position), f"its {difference} is not what the claim calls for")
        elif entry["kind"] in ("derivation", "calculation"):
            found.rechecked[f"{entry['kind']}s"] += 1
    return None


def _difference(wanted: Any, saved: Any, path: str = "") -> str | None:
    """Where `saved` first departs from `wanted`. It may have more keys."""
    if isinstance(wanted, dict) and isinstance(saved, dict) and not path.endswith("setting"):
        parts = ((part, saved.get(key), f"{path}.{key}".lstrip(".")) for key, part in wanted.items())
    elif isinstance(wanted, list) and isinstance(saved, list) and len(wanted) == len(saved):
        parts = ((part, saved[index], f"{path}[{index}]") for index, part in enumerate(wanted))
    else:
        return None if wanted == saved else path
    return next(filter(None, (_difference(*part) for part in parts)), None)


def _rerun_obligations(
    claims: list[Record],
    executor: Executor,
    use_solvers: bool,
    progress: Callable[[int, int], None],
    found: Replay,
) -> None:
    uses: dict[str, list[tuple[str, str]]] = {}
    for claim in claims:
        for position, entry in enumerate(claim["evidence"]):
            for item in entry.get("obligations", []):
                if item["answer"] in ("sat", "unsat"):
                    label = f"{_label(claim, position)}: {item['name']}"
                    uses.setdefault(item["smtlib"], []).append((label, item["answer"]))
    for text in [text for text in uses if not kernel.solvers.is_plain_script(text)]:
        found.fail(uses.pop(text)[0][0], "its SMT-LIB text holds more than declarations and assertions")
    if not uses:
        return
    if not (use_solvers and _installed("z3")):
        cause = "z3 is not installed" if use_solvers else "no solver was asked for"
        found.skip(f"{len(uses)} obligations", cause, inconclusive=use_solvers)
        return
    texts, unconfirmed = list(uses), 0
    for done, (index, answers) in enumerate(executor.run(_solve, texts), 1):
        progress(done, len(texts))
        for solver, answer in answers.items():
            wrong = [label for label, recorded in uses[texts[index]] if answer not in (recorded, "unknown")]
            if wrong:
                found.fail(wrong[0], f"{solver} answers {answer}, not what is recorded")
            elif answer != "unknown":
                found.rechecked[f"obligations, by {solver}"] += 1
            elif solver == "z3":
                found.skip(uses[texts[index]][0][0], "z3 gave up", inconclusive=True)
            else:
                unconfirmed += 1
    if unconfirmed or not _installed("cvc5"):
        cause = "cvc5 gave up" if unconfirmed else "the cvc5 extra is not installed"
        found.skip(f"a second solver's answer to {unconfirmed or len(uses)} obligations", cause)


@cache
def _installed(module: str) -> bool:
    try:
        return find_spec(module) is not None
    except (ImportError, ValueError):
        return False


def _solve(text: str) -> dict[str, str]:
    try:
        answers: dict[str, str] = {"z3": kernel.solvers.z3_answer(text)}
    except kernel.solvers.UnreadableError:
        return {"z3": "that the text is not valid SMT-LIB"}
    return answers | ({"cvc5": second_opinion.cvc5_answer(text)} if _installed("cvc5") else {})
