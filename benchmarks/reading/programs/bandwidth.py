import math
from dataclasses import dataclass, field


@dataclass
class BandwidthBroker:
    total_mbps: float = 1000.0
    min_price: float = 2.0
    max_price: float = 32.0
    allocated: float = field(default=0.0, init=False)
    revenue: float = field(default=0.0, init=False)

    def request(self, mbps: float, price_per_mbps: float) -> float:
        share = math.log(math.e * price_per_mbps / self.min_price) / math.log(math.e * self.max_price / self.min_price)
        granted = min(mbps, max(0.0, share * self.total_mbps - self.allocated))
        self.allocated += granted
        self.revenue += granted * price_per_mbps
        return granted
