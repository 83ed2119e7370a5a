"""Charging-depot energy allocation with a price hint from the day-ahead model.

A share `trust` of the energy follows the hint. The rest ignores it, so a bad
hint costs at most a factor 1 / (1 - trust) over the plain threshold rule.
"""

import dataclasses
import json
import math
from functools import cached_property
from pathlib import Path


@dataclasses.dataclass(frozen=True)
class Params:
    L: float
    U: float
    hint: float
    trust: float
    capacity: float

    def __post_init__(self):
        problems = []
        if not 0 < self.L <= self.U:
            problems.append("0 < L <= U")
        if not 0.0 <= self.trust < 1.0:
            problems.append("0 <= trust < 1")
        if self.capacity <= 0:
            problems.append("capacity > 0")
        if problems:
            raise ValueError("expected " + " and ".join(problems))

    @cached_property
    def slope(self):
        return self.capacity / (1.0 + math.log(self.U / self.L))


@dataclasses.dataclass
class Ledger:
    robust: float = 0.0
    above: float = 0.0
    equal: float = 0.0

    def save(self, path):
        Path(path).write_text(json.dumps(dataclasses.asdict(self)))

    @classmethod
    def load(cls, path):
        path = Path(path)
        return cls(**json.loads(path.read_text())) if path.exists() else cls()


def _advance(p, ledger, price, demand):
    level = p.slope * (1.0 + math.log(price / p.L))
    robust = min(demand, max(level - ledger.robust, 0.0))
    ledger.robust += robust

    hinted = 0.0
    if price >= p.hint:
        bucket = "above" if price > p.hint else "equal"
        hinted = min(demand, p.capacity - getattr(ledger, bucket))
        setattr(ledger, bucket, getattr(ledger, bucket) + hinted)
    return (1.0 - p.trust) * robust + p.trust * hinted / 2


def allocate(sessions, L, U, prediction, trust, capacity=1.0, checkpoint=None):
    """Energy granted to each (price per kWh, kWh wanted) session."""
    p = Params(L, U, prediction, trust, capacity)
    ledger = Ledger.load(checkpoint) if checkpoint else Ledger()
    grants = []
    for price, demand in sessions:
        grants.append(_advance(p, ledger, price, demand))
        if checkpoint:
            ledger.save(checkpoint)
    return grants
