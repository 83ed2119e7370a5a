"""Reserved GPU hours: blend the forecast-driven plan with the worst-case plan."""

import json
import math
from collections import Counter
from dataclasses import asdict, dataclass


@dataclass(frozen=True)
class BlendSettings:
    low: float
    high: float
    forecast: float
    trust: float

    def __post_init__(self):
        if not 0 < self.low <= self.high:
            raise ValueError("value range is empty")
        if not 0 <= self.trust < 1:
            raise ValueError("trust must be in [0, 1)")


class BlendedAllocator:
    """Both plans run on a pool of size one; we grant their weighted mean."""

    def __init__(self, low, high, prediction, trust=0.4):
        self.settings = BlendSettings(low, high, prediction, trust)
        self.safe_used = 0.0
        self.at_forecast = 0.0
        self.above_forecast = 0.0
        self.counters = Counter()

    def _safe_plan(self, unit_value, weight):
        s = self.settings
        level = (1 + math.log(unit_value / s.low)) / (1 + math.log(s.high / s.low))
        x = min(weight, max(0.0, level - self.safe_used))
        self.safe_used += x
        return x

    def _forecast_plan(self, unit_value, weight):
        if unit_value < self.settings.forecast:
            self.counters["below"] += 1
            return 0.0
        if unit_value > self.settings.forecast:
            self.counters["above"] += 1
            x = min(weight / 2, 1.0 - self.above_forecast - self.at_forecast)
            self.above_forecast += x
            return x
        self.counters["at"] += 1
        x = min(weight / 2, 0.5 - self.at_forecast)
        self.at_forecast += x
        return x

    def allocate(self, unit_value, weight):
        trust = self.settings.trust
        self.counters["requests"] += 1
        return trust * self._forecast_plan(unit_value, weight) + (1 - trust) * self._safe_plan(
            unit_value, weight
        )

    def dumps(self):
        return json.dumps(
            {
                "settings": asdict(self.settings),
                "pools": [self.safe_used, self.at_forecast, self.above_forecast],
                "counters": self.counters,
            }
        )

    @classmethod
    def loads(cls, text):
        blob = json.loads(text)
        s = blob["settings"]
        self = cls(s["low"], s["high"], s["forecast"], s["trust"])
        self.safe_used, self.at_forecast, self.above_forecast = blob["pools"]
        self.counters.update(blob.get("counters", {}))
        return self
