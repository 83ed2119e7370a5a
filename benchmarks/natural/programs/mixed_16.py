from math import isclose


def fill(items, critical, capacity=1.0, share=0.6):
    """items: (value, weight) pairs. Returns the weight taken from each.

    The catch is that you don't know how much of the optimum sits exactly at
    the critical ratio, so set part of the bag aside for it. It needn't be 50/50.
    """
    set_aside = (1 - share) * capacity
    out = []
    for value, weight in items:
        ratio = value / weight
        if isclose(ratio, critical, rel_tol=1e-12):  # don't use == on floats
            take = min(weight, set_aside)
            set_aside -= take
        elif ratio > critical:
            take = share * weight  # all of these fit in the bag together
        else:
            take = 0.0
        out.append(take)
    return out
