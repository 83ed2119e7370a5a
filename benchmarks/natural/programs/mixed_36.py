from math import log


def scale_out(prices, *, lo, hi):
    """Sell the same amount for every 1% that the price makes in new highs.

    Works on any iterable, so you can hand it your generator directly.
    """
    left, cash, p = 1.0, 0.0, 0.0
    for p in prices:
        keep = log(hi / p) / log(hi / lo)
        if keep < left:
            cash += (left - keep) * p
            left = keep
    return cash + left * p  # whatever remains goes at the last price


if __name__ == "__main__":
    print(scale_out(iter([12, 30, 25, 70, 18]), lo=10, hi=100))
