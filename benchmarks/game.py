"""Times solving and rechecking games of several shapes, and measures how close default grids come."""

import json
import random
import time
from fractions import Fraction

from okpverify.adversaries import game
from okpverify.evidence.games.limit import game_limit
from okpverify.evidence.games.record import recheck_game
from okpverify.problems.setting import Setting

NODES = 5000
RANGE = Setting.of(range=(1, 1000))
ROBUSTNESS = (9, 10, 12, 16, 24, 40)
PREDICTIONS = {"worst point": None, "1": (1, 1), "[10, 20]": (10, 20), "[100, 900]": (100, 900)}


def random_tree(nodes, item):
    """Branches of ten items, each from a prefix of an earlier sequence."""
    rng, sequences = random.Random(0), [[]]
    for _ in range(nodes // 10):
        stem = rng.choice(sequences)
        sequences.append(stem[: rng.randint(len(stem) // 2, len(stem))] + [item(rng) for _ in range(10)])
    return sequences


def plain_item(rng):
    return Fraction(rng.randint(100, 100_000), 100), Fraction(rng.randint(1, 300), 1000)


def spread_item(rng):
    return f"{rng.randint(1, 999)}e{rng.randint(-100, 100)}", f"{rng.randint(1, 9)}e-{rng.randint(1, 12)}"


def shapes():
    interval, robustness = Setting.of(range=(1, 1000), interval=(10, 20)), Fraction(12)
    light = [(value, Fraction(1, 500)) for value, _ in game.hard_family(RANGE, steps=NODES - 1)[0]]
    spine = light[::50]
    comb = [[*spine[:at], (1000 + tooth, "0.5")] for at in range(1, len(spine) + 1) for tooth in range(49)]
    yield "ramp, exact", game.hard_family(RANGE, steps=299), RANGE, None
    yield "random tree, exact", random_tree(1000, plain_item), Setting(), None
    yield "ramp", game.hard_family(RANGE, steps=NODES - 1), RANGE, None
    yield "ramp, jump and tail", game.hard_family(interval, robustness, NODES), interval, robustness
    yield "ramp of light items", [light], RANGE, None
    yield "comb", comb, Setting(), None
    yield "random tree", random_tree(NODES, plain_item), Setting(), None
    yield "random tree, robust", random_tree(NODES, plain_item), Setting.of(interval=(300, 600)), Fraction(5)
    yield "200 orders of magnitude", random_tree(NODES, spread_item), Setting(), None


def main():
    game.solve_game([[(1, 1)]], Setting())  # Loads the solver.
    print("| Game | Nodes | Solve and certify (CPU s) | Recheck (CPU s) | Exact | Record (kB) |")
    print("| --- | --- | --- | --- | --- | --- |")
    for name, sequences, setting, robustness in shapes():
        start = time.process_time()
        record = game.solve_game(sequences, setting, robustness)
        solved = time.process_time()
        recheck_game(record)
        times = f"{solved - start:.2f} | {time.process_time() - solved:.2f}"
        exact = "yes" if record["exact"] else "no"
        print(f"| {name} | {record['nodes']} | {times} | {exact} | {len(json.dumps(record)) // 1000} |")
    print("\nShortfall of the default grid from the frontier on [1, 1000], with its nodes:\n")
    print("| Prediction | " + " | ".join(f"Robustness {gamma}" for gamma in ROBUSTNESS) + " |")
    print("| --- " * (len(ROBUSTNESS) + 1) + "|")
    for name, interval in PREDICTIONS.items():
        cells = []
        for gamma in map(Fraction, ROBUSTNESS):
            setting = game.hard_setting(Setting.of(range=(1, 1000), interval=interval), gamma)
            record = game.solve_game(game.hard_family(setting, gamma), setting, gamma)
            cells.append(f"{1 - record['value'] / game_limit(setting, gamma):.3%} ({record['nodes']})")
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
