"""The records of `search` and `prove`, and how they are rechecked without running a user's code."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from okpverify.algorithms.catalogue import guarantee, is_builtin
from okpverify.evidence.findings import check_findings, float_faults
from okpverify.evidence.limits import limit_witness, saved_splits
from okpverify.evidence.means import CONFIDENCE, Scale, ratio_interval
from okpverify.evidence.records import present
from okpverify.evidence.records.prove import ProveRecord
from okpverify.evidence.records.search import Figures, JudgedRecord, SearchRecord
from okpverify.evidence.records.witness import SavedMean, WitnessRecord, put_result
from okpverify.evidence.surveys import domain_of, point_in, point_of, setting_within
from okpverify.evidence.witness import (
    EvidenceError,
    agree,
    first_departure,
    recheck_witness,
    recorded_witness,
)
from okpverify.model.errors import InputError
from okpverify.model.items import Instance, make_items
from okpverify.model.notation import figure
from okpverify.model.numbers import Number
from okpverify.problems.judge import ratio_of
from okpverify.problems.rules import FLOAT_TOLERANCE, Fault
from okpverify.problems.setting import Setting

_RECORDED_AMOUNTS = "that the recorded amounts are the algorithm's, which only running its code can show"
_NEEDS_THE_CODE = {
    "crash": "the crash",
    "decision": "the answer that is not an amount",
    "not-online": "the dependence on later items or earlier runs",
}


def faulted_witness(
    algorithm: str,
    setting: Setting,
    bound: str | None,
    items: Instance,
    amounts: Sequence[Number],
    fault: Fault,
) -> WitnessRecord:
    """Makes a witness of a fault that the amounts do not show. An unanswered item voids the ratio."""
    record = recorded_witness(
        algorithm, setting, bound, items, [*amounts, *[0] * (len(items) - len(amounts))]
    )
    return record | {
        "ratio": record["ratio"] if len(amounts) == len(items) else None,
        "violation": fault.kind,
        "fault": {"item": fault.item, "answered": len(amounts), "message": fault.message},
    }


def mean_witness(
    algorithm: str,
    setting: Setting,
    bound: str | None,
    items: Instance,
    amounts: Sequence[Number],
    runs: int,
    deviation: float,
    result: float | None = None,
) -> WitnessRecord:
    """Makes a witness of mean amounts. `result` is the mean profit or cost, if the amounts do not give it."""
    record = recorded_witness(algorithm, setting, bound, items, amounts)
    problem, optimum = setting.problem, float(record["optimum"])
    if result is not None:
        put_result(record, problem, figure(result))
        record["ratio"] = figure(ratio_of(problem, Fraction(result), Fraction(optimum)))
    scale = Scale.of(problem, items, optimum)
    low, high = ratio_interval(scale.share_at(float(present(record["ratio"]))), deviation, runs, scale)
    promised = bound is not None and (record["prediction_correct"] or setting.untrusted)
    exceeds = promised and low > float(present(record["bound_value"])) * (1 + FLOAT_TOLERANCE)
    ends = [figure(low), figure(high)]
    mean: SavedMean = {"runs": runs, "deviation": deviation, "confidence": CONFIDENCE, "ratio_interval": ends}
    if result is not None:
        mean["result"] = result
    return record | {"violation": "ratio" if exceeds else None, "mean": mean}


def headline(witness: WitnessRecord | None) -> Figures:
    """Returns the figures that a record repeats from its witness."""
    if not witness:
        return {"violation": None, "ratio": None, "bound": None}
    return {"violation": witness["violation"], "ratio": witness["ratio"], "bound": witness["bound_value"]}


def recheck_search(record: SearchRecord | ProveRecord) -> list[str]:
    """Raises EvidenceError unless the verdict follows from the witnesses. Returns what it took on trust."""
    try:
        return _recheck(record)
    except InputError as error:
        raise EvidenceError(str(error)) from None
    except (KeyError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        raise EvidenceError(f"the record is malformed ({type(error).__name__}: {error})") from None


def _recheck(record: SearchRecord | ProveRecord) -> list[str]:
    witness, smallest, violation = record["witness"], record["smallest"], record["violation"]
    milder = ("bounded", "unknown") if record["method"] == "prove" else ("tested", "unknown")
    if record["verdict"] not in (("refuted",) if violation else milder):
        raise EvidenceError(f"its verdict {record['verdict']} does not follow from the violation {violation}")
    if record["verdict"] == "bounded" and record["proved_items"] != record["items"]:
        raise EvidenceError("it is marked bounded, but not all lengths were proved")
    if record["verdict"] == "tested" and not witness:
        raise EvidenceError("it has no witness")
    for key, shown in headline(witness).items():
        if (witness or key != "bound") and not agree(record.get(key), shown):
            raise EvidenceError(f"its {key} is {record.get(key)}, but its witness has {shown}")
    if headline(smallest)["violation"] != violation or bool(smallest) != bool(violation):
        raise EvidenceError("its smallest witness does not show the same violation")
    if smallest and len(smallest["items"]) > len(present(witness)["items"]):
        raise EvidenceError("its smallest witness is longer than its worst")
    named, trusted, checked = {"witness": witness, "smallest witness": smallest}, [], []
    if record["method"] == "prove":
        named["longer counterexample"] = record.get("longer")
    if "findings" in record:
        check_findings(record)
        for number, finding in enumerate(record["findings"], 1):
            named[f"finding {number}, witness"] = finding["witness"]
            named[f"finding {number}, smallest"] = finding.get("smallest")
    for name, entry in named.items():
        if entry is not None and entry not in checked:
            try:
                _check_subject(record, entry)
                trusted += _recheck_witness(entry)
            except EvidenceError as error:
                raise EvidenceError(f"{name}: {error}") from None
            checked.append(entry)
    if any(finding["reason"] for finding in record.get("findings", [])):
        trusted.append("the scope of each finding, which takes further runs of the algorithm")
    if record["verdict"] == "bounded":
        trusted.append("the proof for all short instances, which needs the algorithm's code and a solver")
    return list(dict.fromkeys(trusted))


def _check_subject(record: JudgedRecord, witness: WitnessRecord) -> None:
    """The witness must be about the record's algorithm, setting and bound, and keep the promise."""
    claimed, own = Setting.of(**record["setting"]), Setting.of(**witness["setting"])
    if "survey" in record:
        claimed = setting_within(record, point := point_in(domain_of(record), own))
        if witness is record["witness"] and point != point_of(record.get("at") or {}):
            raise EvidenceError("it is about another setting than `at`")
    chosen = () if claimed.predicted else ("prediction", "interval")
    if witness["algorithm"] != record["algorithm"]:
        raise EvidenceError("it is about another algorithm")
    if claimed.small_items and (own.max_weight or 1) <= (claimed.max_weight or 1):
        claimed = replace(claimed, max_weight=own.max_weight)
    if claimed.to_json() != {key: part for key, part in own.to_json().items() if key not in chosen}:
        raise EvidenceError("it is about another setting")
    bound = (
        record["bound_expression"] if "bound_expression" in record else present(record["witness"])["bound"]
    )
    # A guarantee may be worked out for each prediction.
    guaranteed = (
        (chosen or own.small_items) and is_builtin(record["algorithm"]) and witness is not record["witness"]
    )
    # With no bound, `certify` holds the trials in floats to the upper end that it proved.
    if bound is None and any(witness is one["witness"] for one in float_faults(record)):
        bound = witness["bound"]
    # With no bound, `certify --for-all` holds the runs to the formula that it derived.
    if bound is None and "survey" in record:
        name = record["algorithm"]
        bound = record["survey"]["bound"] or (guarantee(name, own) if is_builtin(name) else None)
    if witness["bound"] != bound and not (
        guaranteed and witness["bound"] == guarantee(witness["algorithm"], own)
    ):
        raise EvidenceError("it is about another bound")
    if not (witness["prediction_correct"] or own.untrusted):
        raise EvidenceError("its prediction is wrong, although it was promised correct")


def _recheck_limit(witness: WitnessRecord) -> list[str]:
    if not witness["setting"].get("small_items"):
        raise EvidenceError("it has splits, but its bound is not for small items")
    whole = witness | {"violation": "ratio" if "mean" in witness else None}
    del whole["splits"]
    trusted = _recheck_witness(whole, beneath_splits=True)
    if limit_witness(whole, saved_splits(witness))["violation"] != witness["violation"]:
        raise EvidenceError("its violation does not follow from its splits")
    return [*trusted, "the ratios with the items split finer, which come from runs in floats"]


def _recheck_witness(witness: WitnessRecord, beneath_splits: bool = False) -> list[str]:
    if "splits" in witness:
        return _recheck_limit(witness)
    if "fault" not in witness and "mean" not in witness:
        recheck_witness(witness)
        return [] if is_builtin(witness["algorithm"]) else [_RECORDED_AMOUNTS]
    if is_builtin(witness["algorithm"]):
        raise EvidenceError("a built-in algorithm must be replayed, not taken on trust")
    played = witness["algorithm"], Setting.of(**witness["setting"]), witness["bound"]
    items, amounts = make_items(witness["items"]), witness["amounts"]
    if "mean" in witness:
        mean = witness["mean"]
        fresh = mean_witness(*played, items, amounts, mean["runs"], mean["deviation"], mean.get("result"))
        if witness["setting"].get("small_items") and fresh["violation"] and not beneath_splits:
            raise EvidenceError("a mean that breaks a bound for small items must come with its splits")
        trusted = f"the mean amounts of {mean['runs']:,} random runs"
    else:
        if (kind := witness["violation"]) is None or kind not in _NEEDS_THE_CODE:
            raise EvidenceError(f"a violation of kind {kind} must show in the amounts")
        fault = Fault(kind, witness["fault"]["item"], witness["fault"]["message"])
        fresh = faulted_witness(*played, items, amounts[: witness["fault"]["answered"]], fault)
        trusted = _NEEDS_THE_CODE[fault.kind]
    if key := first_departure(witness, fresh):
        raise EvidenceError(f"on replay its {key} is different")
    return [f"{trusted}, which only running the algorithm's code can show"]
