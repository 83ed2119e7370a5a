"""Booking limits for the fares 2, 5 and 20, in many conventions. Each public one takes what `_taken` does."""

from collections import namedtuple

FARES = [20, 5, 2]
_Request = namedtuple("_Request", "fare_class party_size")


def _limits(fares):
    steps = [1 - low / high for low, high in zip([0, *fares], fares, strict=False)]
    return [sum(steps[: j + 1]) / sum(steps) for j in range(len(steps))]


def _taken(values, weights, L, U):
    return _booked([FARES[::-1].index(value) for value in values], weights, _limits(FARES[::-1]))


def _booked(classes, sizes, limits):
    sold, amounts = 0.0, []
    for j, size in zip(classes, sizes, strict=True):
        amounts.append(max(0.0, min(size, limits[j] - sold)))
        sold += amounts[-1]
    return amounts


class Table:
    def __init__(self):
        self.limits, self.sold = dict(zip((2, 5, 20), _limits([2, 5, 20]), strict=True)), 0.0

    def offer(self, fare, seats):
        seats = max(0.0, min(seats, self.limits[fare] - self.sold))
        self.sold += seats
        return seats


class Cabin:
    def __init__(self, fares, seats=180):
        self.fares, self.booked = sorted(fares), 0
        self.limits = [seats * share for share in _limits(self.fares)]

    def book(self, fare, demand):
        granted = max(0, min(demand, self.limits[self.fares.index(fare)] - self.booked))
        self.booked += granted
        return granted


def by_index(requests, fares, capacity):
    limits, load, revenue = _limits(fares), 0.0, 0.0
    for j, size in requests:
        x = max(0.0, min(size, capacity * limits[j] - load))
        load, revenue = load + x, revenue + x * fares[j]
    return revenue, load


def dearest_first(requests: list[_Request], fares, total_seats=100):
    limits = [total_seats * share for share in _limits(fares[::-1])][::-1]
    return _booked([r.fare_class for r in requests], [r.party_size for r in requests], limits)


class Numbered:
    def __init__(self, capacity=150):
        self.limit = {j + 1: capacity * share for j, share in enumerate(_limits(FARES[::-1])[::-1])}
        self.seats_left = self.capacity = capacity

    def request(self, booking_class, n_seats):
        room = self.limit[booking_class] - (self.capacity - self.seats_left)
        self.seats_left -= max(0, min(n_seats, room))


def sequence_of_fares(fares, demands, classes):
    return _booked([classes.index(fare) for fare in fares], demands, _limits(classes))
