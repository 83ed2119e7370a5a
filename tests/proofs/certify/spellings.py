"""Sound rules, each spelled in its own way. The last line of each docstring holds its flags."""

import logging
import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np


@dataclass
class Sack:
    room: float = 1.0
    contents: list = field(default_factory=list)

    def put(self, amount, value):
        self.room -= amount
        self.contents.append((value, amount))


class Priced:
    """Its state is the price, in a class that counts its objects and logs.

    --range 1 100 --bound "1 + ln(U/L)"
    """

    made = 0

    def __init__(self, L, U):
        Priced.made += 1
        self.alpha, self.price, self.sack, self.seen = 1 + math.log(U / L), L / math.e, Sack(), 0

    def offer(self, value, weight):
        self.seen += 1
        if self.seen % 1000 == 0:
            logging.getLogger(__name__).debug("%d items, %s", self.seen, f"{self.price:.2f}")
        reach = math.log(value / self.price) / self.alpha
        amount = min(weight, max(0, reach))
        self.price = value if 0 < reach <= weight else self.price * math.exp(self.alpha * amount)
        self.sack.put(amount, value)
        return amount


def profit_alone(values, weights, L, U, capacity=500):
    """Total profits, another capacity, and no decisions.

    --range 2 50 --small-items --bound "1 + ln(U/L)"
    """
    if any(weight <= 0 for weight in weights):
        raise ValueError("weights must be positive")
    total = used = 0
    for i in range(len(values)):
        if used + weights[i] > capacity:
            continue
        if values[i] / weights[i] >= max(L, (U * np.e / L) ** (used / capacity) * L / np.e):
            used, total = used + weights[i], total + values[i]
    return total


def running_totals(capacity, weights, values, L, U):
    """It lists the weight taken so far.

    --range 1 10 --small-items --bound "1 + ln(U/L)"
    """
    room, utilization = capacity, []
    for value, weight in zip(values, weights, strict=True):
        if value / weight >= (U * math.e / L) ** (1 - room / capacity) * L / math.e and weight <= room:
            room -= weight
        utilization.append(capacity - room)
    return utilization


def arrays(values, weights, L, U):
    """It keeps room back, rather than filling up to a level.

    --range 1 30 --bound "1 + ln(U/L)"
    """
    values, amounts, room = np.asarray(values, float), np.zeros(len(values)), 1.0
    for at, weight in enumerate(weights):
        amounts[at] = np.clip(room - np.log(U / values[at]) / (1 + np.log(U / L)), 0, weight)
        room -= amounts[at]
        if room <= 0:
            break
    return {"allocation": amounts, "profit": float(np.dot(amounts, values))}


def revenue(prices, L, U):
    """A trader that makes the last sale itself.

    --range 1 100 --trading --bound "1 + W((U/L - 1)/e)"
    """
    c, sold, earned = 2.0, 0.0, 0.0
    for _ in range(60):
        c -= (math.log(c - 1) + c - math.log(U / L - 1)) / (1 / (c - 1) + 1)
    for price in prices[:-1]:
        if price > L + (c - 1) * L * math.exp(c * sold):
            amount = min(1.0, math.log((price - L) / ((c - 1) * L)) / c) - sold
            sold, earned = sold + amount, earned + amount * price
    return earned + (1 - sold) * prices[-1]


class Seen(NamedTuple):
    above: float = 0.0
    at: float = 0.0


@dataclass(frozen=True)
class Ledger:
    seen: Seen = Seen()  # noqa: RUF009
    filled: float = 0.0


class Target:
    """PP-a as the fill that it aims at, in records that are replaced.

    --bound "1 + min(1, omega)"
    """

    def __init__(self, prediction):
        self.prediction, self.ledger = prediction, Ledger()

    def offer(self, value, weight):
        old = self.ledger.seen
        seen = Seen(
            old.above + weight * (value > self.prediction), old.at + weight * (value == self.prediction)
        )
        critical = min(1, seen.at)
        amount = min(1, (critical + seen.above) / (1 + critical)) - self.ledger.filled
        self.ledger = replace(self.ledger, seen=seen, filled=self.ledger.filled + amount)
        return amount


class Tolerant:
    """PP-b, which takes a near tie for the prediction.

    --range 1 100 --prediction 10 --bound 2
    """

    def __init__(self, prediction):
        self.prediction, self.budget = prediction, 0.5

    def offer(self, value, weight):
        if math.isclose(value, self.prediction):
            amount = min(weight / 2, self.budget)
            self.budget -= amount
            return amount
        return weight / 2 if value > self.prediction else 0.0


class Budgets:
    """Tiers, each with its own budget in a list on the class.

    --range 1 100 --bound 100/7.6
    """

    def __init__(self):
        Budgets.left = [0.4, 0.3, 0.3]

    def offer(self, value, weight):
        amount = 0.0
        for tier, price in enumerate((1, 4, 20)):
            if value >= price:
                part = min(weight - amount, Budgets.left[tier])
                Budgets.left[tier] -= part
                amount += part
        return amount
