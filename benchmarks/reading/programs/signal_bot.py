import math


class ReservationStrategy:
    def __init__(self, min_price: float, max_price: float):
        self.limit = math.sqrt(min_price) * math.sqrt(max_price)
        self.in_position = True

    def next(self, price: float, days_left: int) -> str:
        if self.in_position and (price >= self.limit or days_left == 0):
            self.in_position = False
            return "SELL"
        return "HOLD"

    def __repr__(self):
        return f"ReservationStrategy(limit={self.limit:.2f})"
