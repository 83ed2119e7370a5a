"""Selling my spare concert tickets, one a day at most."""

from dataclasses import dataclass


@dataclass
class Ledger:
    days: list
    takings: float


def sell_tickets(offers, k, low, high):
    # k asking prices, evenly spaced on a log scale between low and high
    asks = [low * (high / low) ** (i / (k + 1)) for i in range(1, k + 1)]
    days = []
    for today, offer in enumerate(offers):
        in_hand = k - len(days)
        if in_hand == 0:
            break
        out_of_time = len(offers) - today <= in_hand
        if out_of_time or offer >= asks[len(days)]:
            days.append(today)
    return Ledger(days, sum(offers[d] for d in days))
