import logging
import math
import threading
from dataclasses import dataclass

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Request:
    request_id: str
    size: float
    value: float


class AdmissionController:
    def __init__(self, capacity: float, min_density: float, max_density: float) -> None:
        self._capacity = capacity
        self._floor = min_density
        self._growth = 1 + math.log(max_density / min_density)
        self._used = 0.0
        self._lock = threading.Lock()

    def admit(self, request: Request) -> bool:
        with self._lock:
            price = self._floor * math.exp(self._growth * self._used / self._capacity - 1)
            if request.value < price * request.size or self._used + request.size > self._capacity:
                log.debug("rejected %s", request.request_id)
                return False
            self._used += request.size
            return True
