"""When should I sell? Listening to a forecast without betting the house on it."""

from dataclasses import dataclass
from math import sqrt


@dataclass
class Tick:
    day: int
    price: float


def make_seller(low, high, forecast, doubt=0.5):
    # doubt = 1 ignores the forecast; near 0 we follow it almost blindly
    theta = high / low
    gamma = (sqrt((1 - doubt) ** 2 + 4 * doubt * theta) - (1 - doubt)) / (2 * doubt)
    eta = theta / gamma

    if forecast < low * eta:
        ask = low * eta
    elif forecast < low * gamma:
        ask = doubt * low * gamma + (1 - doubt) * forecast / eta
    else:
        ask = low * gamma

    sold = 0

    def on_tick(tick, last_day=False):
        nonlocal sold
        if not sold and (tick.price >= ask or last_day):
            sold = 1
            return {"sell": True, "revenue": tick.price}
        return {"sell": False, "revenue": 0.0}

    return on_tick


if __name__ == "__main__":
    seller = make_seller(10, 90, forecast=30)
    for day, price in enumerate([14, 22, 31, 28, 12]):
        print(day, seller(Tick(day, price), last_day=day == 4))
