"""Admission control for the batch pool, driven by a shadow price."""

import logging
import math
from dataclasses import dataclass

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Decision:
    admitted: bool
    shadow_price: float


class AdmissionController:
    """Primal-dual admission. Jobs are assumed tiny next to the pool."""

    def __init__(self, capacity: float, min_density: float, max_density: float):
        if not 0 < min_density <= max_density:
            raise ValueError("need 0 < min_density <= max_density")
        self._capacity = capacity
        self._free = capacity
        self._rate = 1 + math.log(max_density / min_density)
        self._price = min_density / math.e

    def __call__(self, value: float, size: float) -> Decision:
        quoted = self._price
        admitted = size <= self._free and value >= quoted * size
        if admitted:
            self._free -= size
        else:
            log.debug("rejected job of size %s at price %s", size, quoted)
        self._price *= 1 + self._rate * size / self._capacity
        return Decision(admitted, quoted)
