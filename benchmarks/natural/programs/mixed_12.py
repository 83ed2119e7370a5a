# Simplest thing that works: decide how full the tank ought to be at each
# price (empty at the top of the range, full at the bottom) and top up to that.


def make_buyer(cheapest, dearest):
    tank = {"level": 0.0}

    def buy(price, deadline=False):
        want = 1.0 if deadline else (dearest - price) / (dearest - cheapest)
        amount = max(0.0, want - tank["level"])
        tank["level"] += amount
        return amount

    return buy


if __name__ == "__main__":
    # with the prices from your question
    prices = [55, 41, 47, 28, 36, 52]
    buy = make_buyer(20, 60)
    print([buy(p, deadline=(i == len(prices) - 1)) for i, p in enumerate(prices)])
