"""Lane-metre control for the freight deck of one sailing."""

import csv
import enum
import time
from typing import NamedTuple

FARES = (120, 200, 450)  # standby, contract, express; per lane metre


class Outcome(enum.Enum):
    CONFIRMED = "confirmed"
    PART_LOAD = "part load"
    CLASS_CLOSED = "class closed"
    DECK_FULL = "deck full"


class Answer(NamedTuple):
    accepted: float
    outcome: Outcome


def closing_levels(fares, capacity):
    """Deck load at which each fare stops being sold."""
    steps, below = [], 0.0
    for fare in fares:
        steps.append(1.0 - below / fare)
        below = fare
    levels, running = {}, 0.0
    for fare, step in zip(fares, steps):
        running += step
        levels[fare] = capacity * running / sum(steps)
    levels[fares[-1]] = capacity
    return levels


class Deck:
    def __init__(self, capacity=1.0):
        self.capacity = capacity
        self.levels = closing_levels(FARES, capacity)
        self.load = 0.0

    def book(self, fare, size):
        if self.load >= self.capacity:
            return Answer(0.0, Outcome.DECK_FULL)
        room = self.levels[fare] - self.load
        if room <= 0:
            return Answer(0.0, Outcome.CLASS_CLOSED)
        if size > room:
            self.load = self.levels[fare]
            return Answer(room, Outcome.PART_LOAD)
        self.load += size
        return Answer(size, Outcome.CONFIRMED)


def replay(path, capacity):
    deck = Deck(capacity)
    tally = dict.fromkeys(Outcome, 0)
    t0 = time.perf_counter()
    with open(path, newline="") as f:
        for row in csv.DictReader(f, delimiter=";"):
            metres = float(row["lane_metres"].replace(",", "."))
            tally[deck.book(int(row["fare"]), metres).outcome] += 1
    return tally, time.perf_counter() - t0
