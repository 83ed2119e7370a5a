"""Unwind a foreign currency receivable before quarter end.

Sells just enough on the way up that a collapse to the bottom of the band would
still leave us within the guaranteed factor of the best rate.
"""

import logging

import numpy as np
from scipy import special

_log = logging.getLogger(__name__)


class Unwinder:
    def __init__(self, lower, upper, horizon):
        self.lower = lower
        self.horizon = horizon
        self.factor = 1.0 + float(special.lambertw((upper / lower - 1.0) / np.e).real)
        self.entry = self.factor * lower
        self.mark = self.entry
        self.open = 1.0
        self.tape = []
        _log.debug("factor %.4f, first sale above %.4f", self.factor, self.entry)

    def _size(self, rate):
        if rate <= self.mark:
            return 0.0
        return (rate - self.mark) / (self.factor * (rate - self.lower))

    def tick(self, rate):
        """Fraction of the receivable to sell at this fixing."""
        if len(self.tape) + 1 >= self.horizon:
            clip = self.open
            _log.info("quarter end, closing %.3f at %.4f", clip, rate)
        else:
            clip = min(self._size(rate), self.open)
            if clip:
                _log.info("selling %.3f at %.4f", clip, rate)
        self.open -= clip
        self.mark = max(rate, self.entry)
        self.tape.append((rate, self.open))
        return clip

    def plot(self, filename=None):
        try:
            import matplotlib.pyplot as plt
        except ImportError:
            _log.warning("matplotlib is not installed, no chart")
            return None
        rates, position = np.array(self.tape).T
        fig, (top, bottom) = plt.subplots(2, sharex=True)
        top.plot(rates)
        top.axhline(self.entry, ls=":")
        bottom.step(np.arange(len(position)), position, where="post")
        bottom.set_ylabel("open position")
        if filename:
            fig.savefig(filename)
        return fig
