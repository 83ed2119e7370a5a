"""Seasonal water releases: irrigators bid per megalitre, and part orders are fine."""

import json
import os

import numpy as np


class ReleaseBook:
    def __init__(self, v_min, v_max, capacity=1.0):
        self.v_min = v_min
        self.v_max = v_max
        self.capacity = capacity
        self.released = 0.0
        self.history = []

    @property
    def knee(self):
        """Volume that is sold at the minimum price."""
        return self.capacity / (1.0 + np.log(self.v_max / self.v_min))

    def marginal_price(self, volume):
        return self.v_min * np.exp(np.maximum(volume / self.knee - 1.0, 0.0))

    def __call__(self, unit_value, weight):
        stop_at = min(self.knee * (1.0 + np.log(unit_value / self.v_min)), self.capacity)
        volume = float(np.clip(stop_at - self.released, 0.0, weight))
        self.released += volume
        self.history.append((unit_value, self.released))
        return volume

    def state_dict(self):
        return {
            "params": [self.v_min, self.v_max, self.capacity],
            "released": self.released,
            "history": list(self.history),
        }

    def load_state_dict(self, state):
        self.v_min, self.v_max, self.capacity = state["params"]
        self.released = state["released"]
        self.history = [tuple(h) for h in state.get("history", ())]


def checkpoint(book, path):
    # write and rename: we lost a season to a half-written file once
    scratch = f"{path}.tmp"
    with open(scratch, "w") as fh:
        json.dump(book.state_dict(), fh)
    os.replace(scratch, path)


def show(book, ax=None):
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.gca()
    grid = np.linspace(0, book.capacity, 200)
    ax.plot(grid, book.marginal_price(grid), label="asking price")
    if book.history:
        bids, levels = zip(*book.history)
        ax.scatter(levels, bids, s=6, label="bids")
    ax.set(xlabel="released (ML)", ylabel="$/ML")
    return ax
