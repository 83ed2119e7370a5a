"""Sell k truckloads of grain; the elevator takes at most one load a day.

Reservation prices follow Lorenz, Panagiotou and Steger.
"""

import functools

stats = {"calls": {}, "voluntary": 0, "forced": 0}


def counted(fn):
    @functools.wraps(fn)
    def wrapper(*args, **kwargs):
        calls = stats["calls"]
        calls[fn.__name__] = calls.get(fn.__name__, 0) + 1
        return fn(*args, **kwargs)

    return wrapper


@counted
def solve_ratio(k, spread):
    """Root of (spread - 1) / (r - 1) = (1 + r / k) ** k.

    >>> round(solve_ratio(1, 9.0), 6)
    3.0
    """
    lo, hi = 1.0, spread
    for _ in range(60):
        mid = (lo + hi) / 2
        if (mid - 1) * (1 + mid / k) ** k < spread - 1:
            lo = mid
        else:
            hi = mid
    return hi


@counted
def sell_loads(prices, k, m, M):
    """Days on which a load goes out.

    >>> sell_loads([1, 4, 9], 1, 1, 9)
    [1]
    >>> sell_loads([1, 1, 1, 1], 2, 1, 9)
    [2, 3]
    """
    r = solve_ratio(k, M / m)
    asks = [m * (1 + (r - 1) * (1 + r / k) ** i) for i in range(k)]
    days = []
    for day, price in enumerate(prices):
        in_bin = k - len(days)
        if in_bin == 0:
            break
        if price >= asks[len(days)]:
            stats["voluntary"] += 1
            days.append(day)
        elif len(prices) - day <= in_bin:
            stats["forced"] += 1
            days.append(day)
    return days


if __name__ == "__main__":
    import doctest

    print(doctest.testmod(), stats)
