"""Pipeline capacity nominations, given the clearing tariff from the planning run.

Half of the line is kept for shippers who bid above the clearing tariff and half
for those who bid exactly the tariff.
"""

import csv
from dataclasses import dataclass
from functools import cached_property


@dataclass(frozen=True)
class LineConfig:
    clearing_tariff: float
    capacity: float = 1.0
    name: str = "mainline"

    def __post_init__(self):
        if self.capacity <= 0:
            raise ValueError(f"{self.name}: capacity must be positive")
        if self.clearing_tariff <= 0:
            raise ValueError(f"{self.name}: clearing tariff must be positive")

    @cached_property
    def marginal_pool(self):
        return self.capacity / 2

    @cached_property
    def label(self):
        return f"{self.name}@{self.clearing_tariff:g}"


def read_nominations(path):
    """Yield (tariff, volume) from the scheduler's export, in order of receipt."""
    with open(path, newline="", encoding="utf-8-sig") as handle:
        for row in csv.DictReader(handle):
            if row.get("status", "").lower() == "withdrawn":
                continue
            yield float(row["tariff"]), float(row["volume"])


def schedule(nominations, predicted_tariff, capacity=1.0):
    """Volume confirmed for each (tariff, volume) nomination."""
    cfg = LineConfig(clearing_tariff=predicted_tariff, capacity=capacity)
    pool = cfg.marginal_pool
    confirmed = []
    for tariff, volume in nominations:
        if tariff > cfg.clearing_tariff:
            grant = volume / 2
        elif tariff == cfg.clearing_tariff:
            grant = min(volume, pool)
            pool -= grant
        else:
            grant = 0.0
        confirmed.append(grant)
    return confirmed


def schedule_file(path, predicted_tariff, capacity):
    return schedule(read_nominations(path), predicted_tariff, capacity)
