"""Algorithm 2: fractional knapsack with a point prediction (2-competitive)."""

TOL = 1e-12


def pp_step(item, v_hat, z_crit):
    """One decision. z_crit is the utilisation due to critical items so far."""
    w, v = item
    gap = v / (w * v_hat) - 1.0
    if gap > TOL:
        return w / 2, z_crit
    if gap >= -TOL:
        x = min(w / 2, 0.5 - z_crit)
        return x, z_crit + x
    return 0.0, z_crit


def run_pp(instance, v_hat):
    """instance: (weight, value) pairs, with the capacity normalised to 1."""
    z_crit, xs = 0.0, []
    for item in instance:
        x, z_crit = pp_step(item, v_hat, z_crit)
        xs.append(x)
    return xs, 1.0 - sum(xs)
