"""Load shedding for the daily API quota.

Calls are graded by value per unit of cost, each grade twice the one before.
As the quota is used up, the grades are shut off from the bottom.
"""

import threading
from bisect import bisect_right
from dataclasses import dataclass
from typing import Callable, List, Tuple


class QuotaError(Exception):
    pass


class QuotaConfigError(QuotaError):
    pass


class QuotaDenied(QuotaError):
    def __init__(self, grade):
        super().__init__(f"grade {grade} is being shed")
        self.grade = grade


@dataclass(frozen=True)
class ShedTable:
    edges: Tuple[float, ...] = (10.0, 20.0, 40.0)  # densities run from 5 to 80
    shutoff: Tuple[float, ...] = (0.4, 0.6, 0.8, 1.0)

    def __post_init__(self):
        if len(self.shutoff) != len(self.edges) + 1:
            raise QuotaConfigError("need one shutoff level per grade")
        if list(self.shutoff) != sorted(self.shutoff) or self.shutoff[-1] > 1:
            raise QuotaConfigError("shutoff levels must rise to at most 1")

    def grade(self, density):
        return bisect_right(self.edges, density)


class QuotaGate:
    def __init__(self, capacity: float = 1.0, table: ShedTable = ShedTable()):
        self._capacity = capacity
        self._table = table
        self._used = 0.0
        self._lock = threading.Lock()
        self._announced = set()
        self._watchers: List[Callable[[int, float], None]] = []

    def watch(self, fn):
        """fn(grade, used) is called the first time a grade is shed."""
        self._watchers.append(fn)
        return fn

    def try_acquire(self, value: float, weight: float) -> bool:
        grade = self._table.grade(value / weight)
        with self._lock:
            if self._used + weight <= self._table.shutoff[grade] * self._capacity:
                self._used += weight
                return True
            news = grade not in self._announced
            self._announced.add(grade)
            used = self._used
        if news:  # outside the lock, watchers may call back in
            for fn in self._watchers:
                fn(grade, used)
        return False

    def require(self, value: float, weight: float) -> None:
        if not self.try_acquire(value, weight):
            raise QuotaDenied(self._table.grade(value / weight))
