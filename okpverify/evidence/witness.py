"""A witness: an instance, what an algorithm did with it, and how that compares with a bound."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from functools import lru_cache
from typing import Any

from okpverify.algorithms.catalogue import build_rule, complete, is_builtin
from okpverify.algorithms.rule import play
from okpverify.evidence.records.witness import WitnessRecord, put_result
from okpverify.model.bound import Bound
from okpverify.model.errors import InputError
from okpverify.model.items import Instance, make_items, spelled_items
from okpverify.model.notation import exact, figure, spelled
from okpverify.model.numbers import Number
from okpverify.problems.judge import Outcome, judge
from okpverify.problems.rules import audit, float_tolerance
from okpverify.problems.setting import Setting

COARSEST_PRECISION = 2.0**-10
"""This is the precision of float16."""


class EvidenceError(Exception):
    """A record does not show what it says."""


_PLAYED: ContextVar[list[tuple[Any, WitnessRecord]] | None] = ContextVar("played", default=None)


@contextmanager
def playing_once() -> Iterator[None]:
    """Within the block, a witness that was just made is compared with that run, which is not done again."""
    token = _PLAYED.set([])
    try:
        yield
    finally:
        _PLAYED.reset(token)


def builtin_witness(algorithm: str, setting: Setting, bound: str | None, items: Instance) -> WitnessRecord:
    """Plays a built-in algorithm in exact arithmetic."""
    setting = complete(algorithm, setting)
    setting.check_items(items)
    played, asked = _PLAYED.get(), (algorithm, setting, bound, list(items))
    for earlier, record in played or ():
        if earlier == asked:
            return record.copy()
    amounts = play(build_rule(algorithm, setting), items, Fraction(0))
    outcome = judge(items, amounts, setting, Bound(bound) if bound else None)
    record = _record(algorithm, setting, bound, items, [figure(amount) for amount in amounts], outcome)
    if played is not None:
        played.append((asked, record.copy()))
    return record


def recorded_witness(
    algorithm: str,
    setting: Setting,
    bound: str | None,
    items: Instance,
    amounts: Sequence[Number],
    precision: float = 0.0,
) -> WitnessRecord:
    """Judges the finite amounts that a user's code returned, within the tolerance of its number type."""
    if not 0 <= precision <= COARSEST_PRECISION:
        raise InputError(f"no number type has the precision {precision}")
    setting.check_items(items)
    read = lru_cache(maxsize=None, typed=True)(exact)
    kept = [read(amount, "amount") for amount in amounts]
    tolerance = Fraction(float_tolerance(kept, precision))
    outcome = judge(items, kept, setting, Bound(bound) if bound else None, tolerance)
    record = _record(algorithm, setting, bound, items, [spelled(amount) for amount in kept], outcome)
    return record | {"precision": precision} if precision else record


def as_counted(setting: Setting, items: Instance, amounts: Sequence[float], precision: float) -> list[Number]:
    """Returns a user's amounts as a witness records them, with each nearly legal one made legal."""
    rounded = [(float(value), float(weight)) for value, weight in items]
    counted = audit(setting.problem, rounded, amounts, precision).amounts
    return [
        item.weight if amount == weight else amount
        for amount, (_, weight), item in zip(counted, rounded, items, strict=False)
    ]


def recheck_witness(record: WitnessRecord) -> None:
    """Raises EvidenceError unless every figure follows from the items. Only built-in algorithms are run."""
    try:
        played = (
            record["algorithm"],
            Setting.of(**record["setting"]),
            record["bound"],
            make_items(record["items"]),
        )
        if is_builtin(record["algorithm"]):
            fresh = builtin_witness(*played)
        elif len(record["amounts"]) == len(record["items"]):
            fresh = recorded_witness(*played, record["amounts"], record.get("precision", 0.0))
        else:
            raise EvidenceError("it does not hold one amount per item")
    except InputError as error:
        raise EvidenceError(str(error)) from None
    if key := first_departure(record, fresh):
        found = (
            "different" if isinstance(fresh.get(key), list) else f"{fresh.get(key)}, not {record.get(key)}"
        )
        raise EvidenceError(f"on replay its {key} is {found}")


def first_departure(saved: WitnessRecord, fresh: WitnessRecord) -> str | None:
    """Returns the first field in which a saved witness disagrees with one made again from its items."""
    keys = sorted(fresh.keys() - {"setting", "items"})
    return next((key for key in keys if not agree(saved.get(key), fresh.get(key))), None)


def fault_message(witness: WitnessRecord) -> str:
    return witness["fault"]["message"] if "fault" in witness else ""


def agree(saved: Any, fresh: Any) -> bool:
    """Tells whether two values are equal. A float printed from an enclosure may differ in its last bits."""
    if isinstance(saved, list) and isinstance(fresh, list):
        return len(saved) == len(fresh) and all(map(agree, saved, fresh))
    if isinstance(saved, dict) and isinstance(fresh, dict):
        return saved.keys() == fresh.keys() and all(agree(saved[key], fresh[key]) for key in fresh)
    if isinstance(saved, float) and isinstance(fresh, float):
        return math.isclose(saved, fresh, rel_tol=1e-14, abs_tol=1e-60)
    return saved == fresh


def _record(
    algorithm: str, setting: Setting, bound: str | None, items: Instance, amounts: list[Any], outcome: Outcome
) -> WitnessRecord:
    record: WitnessRecord = {
        "algorithm": algorithm,
        "setting": setting.to_json(),
        "bound": bound,
        "items": spelled_items(items),
        "amounts": amounts,
        "optimum": figure(outcome.optimum),
        "ratio": figure(outcome.ratio),
        "used": figure(outcome.used),
        "critical_value": figure(outcome.critical_value),
        "critical_weight": figure(outcome.critical_weight),
        "prediction_correct": outcome.prediction_correct,
        "bound_value": figure(outcome.bound),
        "violation": outcome.violation,
    }
    put_result(record, setting.problem, figure(outcome.profit))
    return record
