"""Policies that write to a ledger, which is built from a bundle of settings. A driver calls them in turn."""

import math


class _Lot:
    def __init__(self, number, unit_value, weight):
        self.number, self.unit_value, self.weight = number, unit_value, weight


class _Options:
    def __init__(
        self, L=1, U=9, n=20, capacity=1, label="", advice=-1, a=-1, b=-1, alpha=0, ledgers=1, jobs=None
    ):
        self.L, self.U, self.n, self.capacity, self.label = L, U, n, capacity, label
        self.advice, self.a, self.b, self.alpha, self.ledgers = advice, a, b, alpha, ledgers
        self.jobs = jobs


class _Ledger:
    def __init__(self, opts):
        self.room, self.picks, self.worth, self.at_advice = opts.capacity, [0] * opts.n, 0, 0

    def take(self, lot, amount):
        self.picks[lot.number] = amount = max(0, min(amount, self.room))
        self.room -= amount
        self.worth += amount * lot.unit_value


def _climb(lot, L, U, book):
    goal = (1 + math.log(min(lot.unit_value, U) / L)) / (1 + math.log(U / L))
    book.take(lot, min(lot.weight, goal - (1 - book.room)))


def plain(item, opts, ledger):
    _climb(item, opts.L, opts.U, ledger)


def above_advice(item, opts, ledger):
    if item.unit_value >= opts.advice:
        ledger.take(item, item.weight)


def halves(item, opts, ledger):
    if item.unit_value > opts.advice:
        ledger.take(item, item.weight / 2)
    elif item.unit_value == opts.advice:
        counted = min(item.weight, opts.capacity - ledger.at_advice)
        ledger.at_advice += counted
        ledger.take(item, counted / 2)


def banded(item, opts, ledger, inner):
    share = 1 / (2 + math.log(opts.b / opts.a))
    if item.unit_value > opts.b:
        ledger.take(item, share * item.weight)
    elif item.unit_value >= opts.a:
        _climb(item, opts.a, opts.b, inner)
        ledger.take(item, (1 - share) * inner.picks[item.number])


def blend(item, opts, ledger, bold, careful):
    halves(item, opts, bold)
    plain(item, opts, careful)
    ledger.take(item, opts.alpha * bold.picks[item.number] + (1 - opts.alpha) * careful.picks[item.number])


def scratch_first(item, opts, sub_ledger, ledger):
    plain(item, opts, sub_ledger)
    ledger.take(item, sub_ledger.picks[item.number] / 2)


def drive(items, opts, policy):
    ledgers = [_Ledger(opts) for _ in range(opts.ledgers)]
    for at in range(opts.n):
        policy(items[at], opts, *ledgers)
    return ledgers[0]
