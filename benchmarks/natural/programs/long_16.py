"""When to sell the season's wool clip. The whole clip goes at one weekly sale."""


class SeasonError(ValueError):
    """The season's data cannot be used."""


class EmptySeason(SeasonError):
    pass


class InvalidBand(SeasonError):
    def __init__(self, low, high):
        super().__init__("price band {}..{} makes no sense".format(low, high))


def reserve_price(low, high):
    """The price that balances selling too early against holding too long."""
    if low <= 0 or high < low:
        raise InvalidBand(low, high)
    return (low + high) * 0.5


def choose_week(prices, low, high):
    if len(prices) == 0:
        raise EmptySeason("no sales this season")
    reserve = reserve_price(low, high)
    for week, price in enumerate(prices):
        if price >= reserve:
            return {"index": week, "price": price}
    return {"index": len(prices) - 1, "price": prices[-1]}


def grower_statement(seasons, low, high):
    row = "{:<10}{:>6}{:>10}{:>10}{:>8}"
    out = [row.format("season", "week", "got", "top", "share")]
    for name, prices in sorted(seasons.items()):
        try:
            sale = choose_week(prices, low, high)
        except EmptySeason:
            out.append(row.format(name, "-", "-", "-", "-"))
            continue
        top = max(prices)
        out.append(
            row.format(
                name,
                sale["index"] + 1,
                "%.0f" % sale["price"],
                "%.0f" % top,
                "{:.0%}".format(sale["price"] / top),
            )
        )
    return "\n".join(out)


def plot_season(prices, low, high, path):
    import matplotlib

    matplotlib.use("Agg")
    import matplotlib.pyplot as plt

    sale = choose_week(prices, low, high)
    fig, ax = plt.subplots(figsize=(7, 3))
    ax.plot(prices, color="0.3")
    ax.axhline(reserve_price(low, high), linestyle="--")
    ax.scatter([sale["index"]], [sale["price"]], color="red")
    ax.set_ylabel("c/kg clean")
    fig.savefig(path, bbox_inches="tight")
    plt.close(fig)
