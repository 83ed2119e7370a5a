# prebuy.py -- point prediction with "prebuying", used for Fig. 3 and the rebuttal
import numpy as np

SEED = 20231
# N_ITEMS = 5000   # too slow on the laptop
N_ITEMS = 400


def prebuy(values, weights, v_hat):
    """values are per unit weight, capacity is 1. Returns the amounts taken."""
    x = np.zeros(len(values))
    omega = 0.0  # weight seen so far at the critical value, capped at 1
    s = 0.0
    for i in range(len(values)):
        v, w = values[i], weights[i]
        if v > v_hat:
            # x[i] = w / 2      # submitted version
            x[i] = w / (1 + omega)
        elif v == v_hat:
            t = min(w, 1 - omega)
            omega += t
            x[i] = t * (1 - s) / (1 + omega)
        s += x[i]
        # print(i, v, w, omega, s)
    return x


def naive(values, weights, v_hat):
    # not competitive. TODO: delete unless R2 asks for it again
    wanted = np.where(np.asarray(values) >= v_hat, weights, 0.0)
    return np.diff(np.minimum(np.cumsum(wanted), 1.0), prepend=0.0)


def make_instance(rng, n, levels):
    grid = np.geomspace(1, 200, levels)
    values = rng.choice(grid, size=n)
    # weights = rng.pareto(2.5, size=n) / 50
    weights = rng.uniform(0.001, 0.03, size=n)
    order = np.argsort(-values)
    cut = min(np.searchsorted(np.cumsum(weights[order]), 1.0), n - 1)
    return values, weights, values[order[cut]]


def sweep(reps=50):
    rng = np.random.default_rng(SEED)
    table = {}
    for levels in (4, 16, 64, 256):
        profits = []
        for _ in range(reps):
            v, w, v_hat = make_instance(rng, N_ITEMS, levels)
            profits.append(v @ prebuy(v, w, v_hat))
        # FIXME error bars should be bootstrap
        table[levels] = (np.mean(profits), np.std(profits))
    return table


if __name__ == "__main__":
    for levels, (mean, sd) in sweep().items():
        print(levels, round(mean, 2), round(sd, 2))
