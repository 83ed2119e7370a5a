"""Whether one entry of a claim's evidence does its job. `check` and `replay` both ask here."""

from okpverify.algorithms.catalogue import is_builtin
from okpverify.evidence.games.record import recheck_game
from okpverify.evidence.records.claim import Entry, GameEntry, Obligation, Status, WitnessEntry
from okpverify.evidence.searches import recheck_search
from okpverify.evidence.witness import (
    EvidenceError,
    agree,
    builtin_witness,
    recheck_witness,
    recorded_witness,
)
from okpverify.model.bound import Bound
from okpverify.model.items import make_items
from okpverify.model.notation import exact, figure
from okpverify.model.numbers import surely_above
from okpverify.problems.setting import Setting

EXPECTED_ANSWER = {"step": "unsat", "satisfiable": "sat", "twin": "sat"}


def status_of(entry: Entry) -> Status:
    """Recomputes witnesses and games, raising EvidenceError if one is not what it says.

    Solver answers, derivations and calculations are read as recorded.
    """
    match entry["kind"]:
        case "theorem":
            return _theorem_status(entry["obligations"])
        case "derivation" | "calculation":
            return _passed(entry["holds"])
        case "witness":
            return _passed(_witness_holds(entry))
        case "game":
            return _passed(_game_holds(entry))
        case "search":
            recheck_search(entry["search"])
            verdict = entry["search"]["verdict"]
            return "undecided" if verdict == "unknown" else _passed(verdict == "tested")
    return "undecided"


def _passed(holds: bool) -> Status:
    return "passed" if holds else "failed"


def _theorem_status(obligations: list[Obligation]) -> Status:
    wrong = {item["answer"] for item in obligations if item["answer"] != EXPECTED_ANSWER[item["purpose"]]}
    if wrong & {"sat", "unsat"} or not obligations:
        return "failed"
    return "undecided" if wrong else "passed"


def _witness_holds(entry: WitnessEntry) -> bool:
    witness = entry["witness"]
    recheck_witness(witness)
    if witness["violation"] != entry["expects"]:
        return False
    if entry["exceeds"] is None:
        return True
    played = (
        witness["algorithm"],
        Setting.of(**witness["setting"]),
        entry["exceeds"],
        make_items(witness["items"]),
    )
    again = (
        builtin_witness(*played) if is_builtin(played[0]) else recorded_witness(*played, witness["amounts"])
    )
    return again["violation"] is not None


def _game_holds(entry: GameEntry) -> bool:
    forced = recheck_game(entry["game"]).solution.lower
    limit = Bound(entry["limit"])(Setting.of(**entry["game"]["setting"]).variables())
    if not agree(entry["limit_value"], figure(limit)):
        raise EvidenceError(f"its limit is {figure(limit)}, not {entry['limit_value']}")
    return surely_above(forced, (1 - exact(entry["within"])) * limit) and not surely_above(forced, limit)
