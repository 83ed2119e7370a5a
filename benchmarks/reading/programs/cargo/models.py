from typing import NamedTuple


class Shipment(NamedTuple):
    ref: str
    weight_kg: float
    revenue: float

    @property
    def rate(self):
        return self.revenue / self.weight_kg
