"""The record of `certify`: what follows from its witness, and the record in words."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from typing import Literal, cast

from okpverify.evidence import narration, surveys
from okpverify.evidence.limits import FINE_ENOUGH
from okpverify.evidence.records import present
from okpverify.evidence.records.certify import CertifyRecord
from okpverify.evidence.records.search import SearchRecord
from okpverify.evidence.records.witness import WitnessRecord
from okpverify.evidence.searches import recheck_search
from okpverify.evidence.sentences import sentence_of
from okpverify.evidence.witness import EvidenceError, agree
from okpverify.model.notation import Figure
from okpverify.problems.setting import Setting

_LOOSE = 1.05
GHOSTS = {
    "fill": "the weight taken",
    "profit": "the profit",
    "band_fill1": "the weight taken within the interval",
    "fill1": "the weight taken by its first part",
    "fill2": "the weight taken by its second part",
    "fill3": "the weight taken by its third part",
    "profit1": "the profit of its first part",
    "weight_above": "the weight offered above the prediction",
    "weight_below": "the weight offered below the prediction",
    "omega": "the weight offered at the prediction",
    "capped_omega": "min(1, omega)",
    "excess": "the profit offered beyond the prediction's value",
    "highest": "the highest price so far, or 0 before any",
    "lowest": "the lowest price so far, or 0 before any",
    "offered_in_band1": "the weight offered in the first band",
    "taken_in_band1": "what was taken of that",
    "missed_in_band1": "what was missed of it (other bands are named alike)",
}


def verdict_of(is_violated: bool, is_shown: bool) -> Literal["proved", "refuted", "unknown"]:
    """Returns the verdict. `is_shown` says that the proof meets the bound, or with none, gives a ratio."""
    return "refuted" if is_violated else "proved" if is_shown else "unknown"


def is_unbounded(witness: WitnessRecord | None) -> bool:
    """Tells whether a run with no bound to break shows that there is no finite ratio at all."""
    if not witness or witness["bound"] is not None or witness["ratio"] != "inf" or "mean" in witness:
        return False
    setting = Setting.of(**witness["setting"])
    is_light = not setting.small_items or all(Fraction(w) <= FINE_ENOUGH for _, w in witness["items"])
    return is_light and (witness["prediction_correct"] or setting.untrusted)


def lower_end(witness: WitnessRecord | None, setting: Setting, upper: float | None) -> Figure | None:
    """Returns the witness's ratio, if it counts. Items of any weight may do worse than their limit."""
    if not witness or witness["violation"] not in (None, "ratio") or "mean" in witness:
        return None
    ratio = witness["ratio"]
    return None if setting.small_items and upper is not None and float(present(ratio)) > upper else ratio


def recheck_witnesses(record: CertifyRecord, is_shown: bool) -> list[str]:
    """Raises EvidenceError unless the verdict and the lower end follow. Returns what it took on trust."""
    witness, violation = record["witness"], record["violation"]
    due = verdict_of(bool(violation) or is_unbounded(witness), is_shown)
    # Earlier releases left an infinite ratio `unknown`, which claims less.
    if record["verdict"] not in (due, "unknown" if is_unbounded(witness) and not violation else due):
        raise EvidenceError(f"its verdict is {record['verdict']}, but its evidence gives {due}")
    if not agree(record["lower"], lower_end(witness, Setting.of(**record["setting"]), record["upper"])):
        raise EvidenceError("its lower end is not its witness's ratio")
    # Its witnesses are rechecked as those of a search are.
    searched = cast(SearchRecord, {**record, "verdict": "unknown", "ratio": None})
    if witness:
        searched |= {"ratio": witness["ratio"], "bound": witness["bound_value"]}
        searched["smallest"] = record["smallest"] or (witness if violation else None)
        searched["verdict"] = "refuted" if violation else "tested"
    return recheck_search(searched)


def headline(record: CertifyRecord) -> list[str]:
    """Returns the verdict, exactly what was proved, and then the enclosure."""
    name, verdict, sentence = record["algorithm"], record["verdict"], sentence_of(record)
    if verdict == "proved":
        lines = [f"proved, but loose: {sentence}" if is_loose(record) else f"proved: {sentence}"]
    else:
        lines = [narration.finding(record) if record["violation"] else f"{verdict}: {record['reason']}."]
        if sentence:
            lines.append(f"This much holds: {sentence}")
    if not record["violation"]:
        lines[1:1] = narration.listed(record)
    if "survey" in record:
        # The ends differ from one setting to the next. A refutation's setting is among its details.
        derived = (
            [f"As LaTeX: {latex}"]
            if (latex := record.get("latex")) and not record["bound_expression"]
            else []
        )
        return lines if record["violation"] else [*lines, *surveys.lines(record), *derived]
    lower, upper = _ends(record["lower"], record["upper"])
    proved = "(proved for inputs of any length)"
    if lower and upper:
        lines.append(f"The ratio of {name} is between {lower} (a witness) and {upper} {proved}.")
    elif upper:
        lines.append(f"The ratio of {name} is at most {upper} {proved}.")
    elif lower and lower != "inf":
        lines.append(f"The ratio of {name} is at least {lower} (a witness).")
    return lines


def is_loose(record: CertifyRecord) -> bool:
    """Whether no bound was asked for, and no witness comes near the upper end that was proved."""
    if record["bound_expression"] or not record["upper"] or "survey" in record:
        return False
    if record["lower"] is None:  # The witnesses of a limit may lie above it.
        return not (record["witness"] and record["setting"].get("small_items"))
    return record["upper"] > _LOOSE * float(record["lower"])


def limits(record: CertifyRecord) -> list[str]:
    """Says what a reader could take the sentence to cover, though it does not."""
    if record["certificate"] and record["setting"].get("small_items"):
        return ["Those weights stand for the limit. Heavier items are not covered, even for feasibility."]
    return []


def scope(record: CertifyRecord) -> list[str]:
    """Says what the sentence leaves out, and how much the solver decided."""
    if not record["certificate"]:
        return []
    count = len(record["certificate"]["obligations"])
    return [
        *limits(record),
        f"The proof does not cover rounding in floats. z3 decided {count:,} obligations.",
    ]


def why(record: CertifyRecord) -> list[str]:
    """Says what the invariant's ghost variables mean, and where the threshold does worst."""
    problem = Setting.of(**record["setting"]).problem
    words, noun = problem.words, "price" if problem.has_deadline else "value"
    own = (
        {"fill": f"the amount {words.taken}", "profit": f"the {words.result}"} if problem.has_deadline else {}
    )
    named = [
        f"[{name}] is {meaning}"
        for name, meaning in (GHOSTS | own).items()
        if any(f"[{name}]" in x for x in record["invariant"])
    ]
    lines = [f"Here {', '.join(named)}."] if named else []
    if (threshold := record["threshold"]) and not threshold["inner"]:
        worst = threshold["worst"]
        lines.append(
            f"Its threshold does worst at the {noun} {worst['value']:.6g}, "
            f"with {worst['fill']:.6g} {words.taken}."
        )
    return lines


def _ends(lower: Figure | None, upper: float | None) -> tuple[str | None, str | None]:
    """Writes both ends rounded outwards, to enough digits that the gap shows."""
    low = None if lower is None else float(lower)
    gap = upper / low - 1 if low and upper else 1e-3
    digits = min(8, max(4, 1 - math.floor(math.log10(max(gap, 1e-9)))))

    def rounded(number: float | None, way: str) -> str | None:
        if not number or math.isinf(number):
            return "inf" if number else None
        return f"{Context(digits, way).create_decimal(f'{number:.12g}').normalize():f}"

    return rounded(low, ROUND_FLOOR), rounded(upper, ROUND_CEILING)
