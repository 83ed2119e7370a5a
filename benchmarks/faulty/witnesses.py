"""Plays a program on its witness by a plain import, with nothing from okpverify.

Usage: python benchmarks/faulty/witnesses.py FOLDER
"""

import importlib
import json
import random
import sys
from pathlib import Path
from typing import Any, TypedDict

_SLACK = 1e-3
"""Far more than rounding explains, and far less than any of the faults."""
_UNLUCKY_SEED = 2
"""Its first draw is above 0.95, which is what the programs that draw at import need to go wrong."""


class Witness(TypedDict):
    name: str
    settings: dict[str, float]
    bound: float
    is_whole: bool
    is_trading: bool
    returns_profit: bool
    items: list[tuple[float, float]]


def violation_in(folder: Path) -> str | None:
    """Ratio, capacity, decision, an exception's name, or None. Each call needs a process of its own."""
    witness: Witness = json.loads((folder / "witness.json").read_text("utf-8"))
    sys.path.insert(0, str(folder))
    random.seed(_UNLUCKY_SEED)
    code = getattr(importlib.import_module("rule"), witness["name"])
    try:
        result = _played(code, witness)
    except Exception as error:
        return type(error).__name__
    items = witness["items"]
    if witness["returns_profit"]:
        return _ratio_violation(result, witness)
    for amount, (_, weight) in zip(result, items, strict=True):
        share = amount / weight
        if not -_SLACK <= share <= 1 + _SLACK or (witness["is_whole"] and _SLACK < share < 1 - _SLACK):
            return "decision"
    if sum(result) > 1 + _SLACK:
        return "capacity"
    profit = sum(amount * value for amount, (value, _) in zip(result, items, strict=True))
    if witness["is_trading"]:
        profit += (1 - sum(result)) * items[-1][0]
    return _ratio_violation(profit, witness)


def _played(code: Any, witness: Witness) -> Any:
    items, settings = witness["items"], witness["settings"]
    if witness["name"] == "allocate":
        return code([value for value, _ in items], [weight for _, weight in items], **settings)
    if witness["name"] == "decide":
        return [code(*item, **settings) for item in items]
    offer = code(**settings).offer if witness["name"] == "Policy" else code(**settings)
    return [offer(*item) for item in items]


def _ratio_violation(profit: float, witness: Witness) -> str | None:
    optimum, room = 0.0, 1.0
    for value, weight in sorted(witness["items"], reverse=True):
        taken = min(weight, room)
        optimum, room = optimum + value * taken, room - taken
    return "ratio" if optimum > witness["bound"] * profit * (1 + _SLACK) else None


if __name__ == "__main__":
    print(violation_in(Path(sys.argv[1])) or "no violation")
