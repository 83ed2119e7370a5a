"""Admission policies for the edge cache. Objects are tiny next to the disk."""

import math
from time import perf_counter

POLICIES = {}


def register(name):
    def add(cls):
        POLICIES[name] = cls
        return cls

    return add


def make_policy(name, *args):
    if name not in POLICIES:
        raise ValueError(f"no policy {name!r}; have {sorted(POLICIES)}")
    return POLICIES[name](*args)


@register("fifo")
class AdmitAll:
    def __init__(self, lo, hi):
        self.lo = lo

    def cutoff(self, fill):
        return self.lo


@register("zcl")
class Exponential:
    """ZCL threshold, tabulated because exp() showed up in the profile."""

    STEPS = 64

    def __init__(self, lo, hi):
        alpha = 1 + math.log(hi / lo)
        self.table = [lo * math.exp(alpha * i / self.STEPS - 1) for i in range(self.STEPS + 1)]

    def cutoff(self, fill):
        return self.table[int(fill * self.STEPS)]


def fill_cache(objects, lo, hi, capacity=1.0, policy="zcl", timings=None):
    """objects: (value, size) pairs. Returns one flag per object."""
    t0 = perf_counter()
    rule = make_policy(policy, lo, hi)
    t1 = perf_counter()
    used, kept = 0.0, []
    for value, size in objects:
        keep = used + size <= capacity and value / size >= rule.cutoff(used / capacity)
        if keep:
            used += size
        kept.append(keep)
    if timings is not None:
        timings.update(setup=t1 - t0, loop=perf_counter() - t1)
    return kept


def plot_cutoffs(lo, hi):
    from matplotlib import pyplot as plt

    xs = [i / 500 for i in range(501)]
    for name in POLICIES:
        rule = make_policy(name, lo, hi)
        plt.semilogy(xs, [rule.cutoff(x) for x in xs], label=name)
    plt.legend()
    return plt.gcf()
