"""Revenue management, attempt one: give every fare its own slice of the hold."""

import numpy as np


def partitioned_desk(fares, capacity):
    fares = list(fares)
    space = np.full(len(fares), capacity / len(fares))

    def book(fare, tonnes):
        """Returns how many of the tonnes we agree to carry."""
        k = fares.index(fare)
        confirmed = min(tonnes, space[k])
        space[k] -= confirmed
        return float(confirmed)

    return book


if __name__ == "__main__":
    book = partitioned_desk([100, 180, 300, 550], 40)
    for fare, tonnes in [(100, 8), (100, 8), (550, 3), (300, 12)]:
        print(f"{tonnes} t at ${fare}: confirmed {book(fare, tonnes)}")
