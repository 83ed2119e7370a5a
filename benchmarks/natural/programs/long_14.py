#!/usr/bin/env python
"""Threat-based conversion (El-Yaniv et al.) and the volatility sweep of section 5."""

import argparse
import math
import random
from functools import wraps


def checks_band(fn):
    @wraps(fn)
    def checked(rates, m, M, *rest, **kw):
        if not 0 < m < M:
            raise ValueError(f"bad band [{m}, {M}]")
        return fn(rates, m, M, *rest, **kw)

    return checked


def optimal_c(m, M):
    """Newton's method on c = ln((M/m - 1) / (c - 1))."""
    x = (M / m - 1) / math.e
    w = math.log1p(x)
    for _ in range(30):
        w -= (w - x * math.exp(-w)) / (1 + w)
    return 1 + w


@checks_band
def convert(rates, m, M, observers=()):
    """Yen obtained for one dollar. Each observer gets (day, rate, dollars sold)."""
    c = optimal_c(m, M)
    record = c * m
    dollars, yen = 1.0, 0.0
    for day, rate in enumerate(rates, start=1):
        if day == len(rates):
            s = dollars
        elif rate > record:
            s = min(dollars, (rate - record) / (c * (rate - m)))
            record = rate
        else:
            continue
        dollars -= s
        yen += s * rate
        for notify in observers:
            notify(day, rate, s)
    return yen


def random_walk(rng, n, m, M, sigma):
    rate = math.sqrt(m * M)
    for _ in range(n):
        rate = min(M, max(m, rate * math.exp(rng.gauss(0, sigma))))
        yield rate


def main(argv=None):
    ap = argparse.ArgumentParser(description=__doc__)
    ap.add_argument("--band", nargs=2, type=float, default=[80.0, 160.0])
    ap.add_argument("--days", type=int, default=250)
    ap.add_argument("--runs", type=int, default=100)
    ap.add_argument("--seed", type=int, default=7)
    ap.add_argument("-v", "--verbose", action="store_true")
    args = ap.parse_args(argv)
    observers = [print] if args.verbose else []
    for sigma in (0.002, 0.01, 0.05):
        rng = random.Random(args.seed)
        worst = 1.0
        for _ in range(args.runs):
            path = list(random_walk(rng, args.days, *args.band, sigma))
            worst = max(worst, max(path) / convert(path, *args.band, observers))
        print(f"sigma={sigma:<6} worst={worst:.4f} theory={optimal_c(*args.band):.4f}")


if __name__ == "__main__":
    main()
