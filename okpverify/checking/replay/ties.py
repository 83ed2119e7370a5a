"""Whether a saved claim, and each entry of its evidence, is what the installed claim calls for."""

from collections.abc import Mapping
from typing import Any

from okpverify.checking.checks import Check
from okpverify.checking.claim import Claim
from okpverify.checking.replay.findings import Replay, label
from okpverify.checking.replay.releases import FORMAT_1, FORMAT_2, digest
from okpverify.evidence.records.claim import ClaimRecord
from okpverify.execution.fingerprint import source_digest

_SECOND_RELEASE = "the claims are what an earlier release called for; `check` now adds further cross-checks"


class Planned:
    """What this release's checks are about, worked out once although claims share them."""

    def __init__(self) -> None:
        self._known: dict[int, Mapping[str, object]] = {}

    def __call__(self, check: Check) -> Mapping[str, object]:
        if id(check) not in self._known:
            self._known[id(check)] = check.subject()
        return {"name": check.name, **self._known[id(check)]}


def tie_to_claim(claim: ClaimRecord, shipped: Claim | None, planned: Planned, found: Replay) -> None:
    """Valid evidence about something else proves nothing, so each entry must be what the claim calls for."""

    def mismatch(entry: str, cause: str) -> None:
        if claim["source"] == source_digest():
            found.fail(entry, cause)
        else:
            found.skip(
                entry, f"{cause}; the file comes from other code, so run check again", inconclusive=True
            )

    if (saved := digest(claim)) in FORMAT_2 and claim["source"] != source_digest():
        if _SECOND_RELEASE not in found.notes:
            found.notes.append(_SECOND_RELEASE)
        return None
    if saved in FORMAT_1:
        cause = "it is what the first release called for, whose proofs joined their lemmas by reading"
        return found.skip(claim["id"], f"{cause}; run check again for a closed proof")
    if shipped is None:
        return mismatch(claim["id"], "this release has no such claim")
    if difference := _difference(shipped.heading(), claim):
        mismatch(claim["id"], f"its {difference} is not this claim's")
    if len(checks := shipped.checks()) != len(claim["evidence"]):
        return mismatch(
            claim["id"], f"it has {len(claim['evidence'])} entries of evidence, not {len(checks)}"
        )
    for position, ((bearing, check), entry) in enumerate(zip(checks, claim["evidence"], strict=True)):
        try:
            wanted = {"bearing": bearing, **({} if entry["kind"] == "error" else planned(check))}
        except Exception as error:
            wanted = {"kind": f"not available here ({error})"}
        if difference := _difference(wanted, entry):
            mismatch(label(claim, position), f"its {difference} is not what the claim calls for")
        elif entry["kind"] in ("derivation", "calculation"):
            found.rechecked[f"{entry['kind']}s"] += 1
    return None


def _difference(wanted: Any, saved: Any, path: str = "") -> str | None:
    """Returns the place where `saved` first departs from `wanted`. It may have more keys."""
    if isinstance(wanted, dict) and isinstance(saved, dict) and not path.endswith("setting"):
        parts = ((part, saved.get(key), f"{path}.{key}".lstrip(".")) for key, part in wanted.items())
    elif isinstance(wanted, list) and isinstance(saved, list) and len(wanted) == len(saved):
        parts = ((part, saved[index], f"{path}[{index}]") for index, part in enumerate(wanted))
    else:
        return None if wanted == saved else path
    return next(filter(None, (_difference(*part) for part in parts)), None)
