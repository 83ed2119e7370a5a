"""baselines/rpp.py -- reservation price policy of El-Yaniv et al. (2001)."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Observation:
    price: float
    terminal: bool = False


@dataclass
class State:
    holding: bool = True
    revenue: float = 0.0


def rpp(p_min, p_max):
    """Coroutine: send an Observation, receive the revenue so far."""
    reserve = math.sqrt(p_min * p_max)
    state = State()
    while True:
        obs = yield state.revenue
        if state.holding and (obs.price >= reserve or obs.terminal):
            state = State(holding=False, revenue=obs.price)


def revenue_curve(prices, p_min, p_max):
    policy = rpp(p_min, p_max)
    next(policy)
    T = len(prices)
    return [policy.send(Observation(p, t == T - 1)) for t, p in enumerate(prices)]
