class ForecastAllocator:
    __slots__ = ("forecast", "capacity", "_tied")

    def __init__(self, predicted_cutoff: float, capacity: float = 100.0):
        self.forecast = predicted_cutoff
        self.capacity = capacity
        self._tied = 0.0

    def __call__(self, unit_price: float, quantity: float) -> float:
        if unit_price < self.forecast:
            return 0.0
        if unit_price == self.forecast:
            quantity = min(quantity, self.capacity - self._tied)
            self._tied += quantity
        return quantity / 2

    def reset(self) -> None:
        self._tied = 0.0
