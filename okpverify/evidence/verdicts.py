"""A claim's verdict, computed from its evidence alone."""

from collections import Counter
from typing import get_args

from okpverify.evidence.entries import EXPECTED_ANSWER
from okpverify.evidence.records.claim import (
    Bearing,
    ClaimRecord,
    Conclusions,
    Entry,
    Obligation,
    Verdict,
    Worst,
)
from okpverify.evidence.records.witness import WitnessRecord
from okpverify.model.notation import Figure

VERDICTS: tuple[Verdict, ...] = get_args(Verdict)
_VERDICT_BY_SIDE: dict[Bearing, Verdict] = {"disproof": "refuted", "proof": "proved"}
_TRUSTED_BY_KIND = {
    "game": ["weak-duality", "expectation", "arithmetic"],
    "witness": ["arithmetic"],
    "search": ["arithmetic"],
    "calculation": ["arithmetic"],
    "error": [],
}


def conclusions(evidence: list[Entry]) -> Conclusions:
    """Returns every field of a claim's record that follows from its evidence."""
    verdict, reason = _verdict(evidence)
    trusted = {fact for entry in evidence for fact in _trusted_by(entry)}
    return {"verdict": verdict, "reason": reason, "worst": _worst(evidence), "trusted": sorted(trusted)}


def _trusted_by(entry: Entry) -> list[str]:
    if entry["kind"] == "derivation":
        # Only in format 1 is a derivation a part of a proof.
        return [] if entry["bearing"] == "support" else ["sympy"]
    return entry["trusted"] if entry["kind"] == "theorem" else _TRUSTED_BY_KIND[entry["kind"]]


def is_settled(claim: ClaimRecord) -> bool:
    """Tells whether the claim got its expected verdict, and every entry of its evidence passed."""
    return claim["verdict"] == claim["expected"] and all(
        entry["status"] == "passed" for entry in claim["evidence"]
    )


def witness_of(entry: Entry) -> WitnessRecord | None:
    if entry["kind"] == "search":
        return entry["search"]["witness"]
    return entry["witness"] if entry["kind"] == "witness" else None


def obligations_of(entry: Entry) -> list[Obligation]:
    return entry["obligations"] if entry["kind"] == "theorem" else []


def trouble(entry: Entry) -> str:
    """Says where an entry that did not pass went wrong."""
    for item in obligations_of(entry):
        if item["answer"] != EXPECTED_ANSWER[item["purpose"]]:
            cause = "the solver gave up on" if item["answer"] == "unknown" else "this did not go through:"
            return f"{entry['name']}: {cause} {item['name']}"
    return f"{entry['name']}: {entry.get('message', entry['status'])}"


def _verdict(evidence: list[Entry]) -> tuple[Verdict, str]:
    def bearing(*ways: Bearing) -> list[Entry]:
        return [entry for entry in evidence if entry["bearing"] in ways]

    attacks = [(entry, witness) for entry in bearing("attack") if (witness := witness_of(entry))]
    for entry, witness in attacks:
        if witness["violation"]:
            return "refuted", f"A counterexample was replayed exactly: {entry['name']}."
    for side, verdict in _VERDICT_BY_SIDE.items():
        # A proof that its own cross-checks contradict is not reported as one.
        parts = bearing(side, "attack", "support") if bearing(side) else []
        if parts and all(entry["status"] == "passed" for entry in parts):
            return verdict, f"Every step of the {side} is machine-checked."
    open_parts = [
        entry for entry in bearing("proof", "disproof", "attack", "support") if entry["status"] != "passed"
    ]
    reason = trouble(open_parts[0]) if open_parts else "There is no proof"
    searched = sum(entry["search"]["evaluations"] for entry, _ in attacks if entry["kind"] == "search")
    if searched and all(entry["status"] == "failed" for entry in open_parts):
        return "tested", f"{reason}. A search of {searched:,} evaluations found no violation."
    return "unknown", f"{reason}."


def _worst(evidence: list[Entry]) -> Worst | None:
    """Returns the ratio found that is greatest against its bound, and that bound's value."""
    found: list[tuple[Figure, Figure]] = []
    for entry in evidence:
        witness = witness_of(entry)
        if entry["bearing"] == "attack" and witness and witness["bound_value"] and witness["ratio"]:
            found.append((witness["ratio"], witness["bound_value"]))
    if not found:
        found = [
            (entry["game"]["value"], entry["limit_value"]) for entry in evidence if entry["kind"] == "game"
        ]
    # Rounded, so that among tight witnesses the first listed is shown.
    worst = max(found, key=lambda pair: round(float(pair[0]) / float(pair[1]), 9), default=None)
    return {"ratio": worst[0], "bound": worst[1]} if worst else None


def tally(claims: list[ClaimRecord]) -> str:
    counts = Counter(claim["verdict"] for claim in claims)
    parts = ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS if counts[verdict])
    return f"{len(claims)} claim{'' if len(claims) == 1 else 's'}: {parts}."
