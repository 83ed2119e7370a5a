"""Budget pacing for the display bidder (Zhou, Chakrabarty, Lukose)."""

import math
import threading
import time
from dataclasses import dataclass


@dataclass
class PacingConfig:
    roi_min: float
    roi_max: float
    budget: float = 1.0
    slow_call_ms: float = 2.0
    # warmup_share: float = 0.05   # dropped after the March experiment

    def __post_init__(self):
        if not 0 < self.roi_min <= self.roi_max:
            raise ValueError("need 0 < roi_min <= roi_max")
        if self.budget <= 0:
            raise ValueError("budget must be positive")


class Pacer:
    def __init__(self, roi_min, roi_max, budget=1.0):
        self.cfg = PacingConfig(roi_min, roi_max, budget)
        self.spent = 0.0
        self.busy_ms = 0.0
        self.slow_calls = 0
        self._mutex = threading.Lock()

    def _hurdle(self):
        cfg = self.cfg
        z = self.spent / cfg.budget
        # return cfg.roi_min + z * (cfg.roi_max - cfg.roi_min)
        return (cfg.roi_max * math.e / cfg.roi_min) ** z * (cfg.roi_min / math.e)

    def _hurdle_by_time(self, share_of_day):
        # TODO: unused since we stopped pacing by the clock, remove with the old dashboard
        lead = self.spent / self.cfg.budget - share_of_day
        return self.cfg.roi_min * math.exp(4.0 * max(lead, 0.0))

    def should_bid(self, value, cost):
        """`value` is the expected revenue of the impression, `cost` its price."""
        started = time.perf_counter()
        try:
            with self._mutex:
                if self.spent + cost > self.cfg.budget:
                    return False
                # TODO: refund on loss notices instead of assuming that we win
                if value < cost * self._hurdle():
                    return False
                self.spent += cost
                return True
        finally:
            elapsed_ms = (time.perf_counter() - started) * 1e3
            self.busy_ms += elapsed_ms
            if elapsed_ms > self.cfg.slow_call_ms:
                self.slow_calls += 1
