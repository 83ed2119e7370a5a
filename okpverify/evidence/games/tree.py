"""Building a game from a family of inputs: their prefix tree, with the optimum of each prefix."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import islice
from math import lcm
from typing import Any

from okpverify.evidence.games.deadline import with_deadlines
from okpverify.evidence.games.nodes import ROOT, Game, Node
from okpverify.model.errors import InputError
from okpverify.model.items import Instance, Item
from okpverify.model.notation import MAX_DIGITS, MAX_EXPONENT, exact, spelled
from okpverify.problems.knapsack import Knapsack
from okpverify.problems.problem import Problem, Sense
from okpverify.problems.setting import Setting
from okpverify.problems.trade import Trade

MAX_NODES = 100_000
MAX_ITEMS = 1_000_000
"""This limits all sequences together, counting a shared prefix each time that it is written."""
MAX_DENOMINATOR_BITS = 400_000_000
"""This limits the number of nodes times the length of a common denominator."""


def make_sequences(family: Sequence[Any]) -> list[list[Item]]:
    """Makes exact, checked sequences from lists of (unit value, weight) pairs of numbers or strings."""
    for number, sequence in enumerate(family, 1):
        if not isinstance(sequence, list | tuple):
            raise InputError(f"sequence {number} is not a list of (value, weight) pairs")
    if sum(map(len, family)) > MAX_ITEMS:
        raise InputError(f"the game holds more than the limit of {MAX_ITEMS:,} items")
    # A shared prefix is written out in every sequence, and is read only once.
    known: dict[object, Item] = {}
    sequences: list[list[Item]] = []
    for number, sequence in enumerate(family, 1):
        sequences.append([])
        for position, pair in enumerate(sequence, 1):
            typed = type(pair) is list and all(type(part) in (str, int) for part in pair)
            if (key := tuple(pair) if typed else id(pair)) not in known:
                known[key] = _item(pair, f"sequence {number}, item {position}")
            sequences[-1].append(known[key])
    return sequences


def _item(pair: Any, place: str) -> Item:
    if not isinstance(pair, list | tuple) or len(pair) != 2:
        raise InputError(f"{place} is not a (value, weight) pair")
    return Item(_number(pair[0], f"{place}: value"), _number(pair[1], f"{place}: weight"))


def _number(given: Any, what: str) -> Fraction:
    number = exact(str(given) if isinstance(given, bool) else given, what)
    # Python's own integers and fractions come in any size, but a record has to read back.
    bits = number.numerator.bit_length() + number.denominator.bit_length()
    if bits > 8 * MAX_DIGITS:
        raise InputError(f"{what} has more than {MAX_DIGITS} digits")
    if bits > 3 * MAX_EXPONENT:
        exact(spelled(number), what)
    if number.numerator < 0:
        raise InputError(f"{what} {spelled(number)} is negative")
    return number


def check_problem(setting: Setting) -> None:
    """Raises InputError unless the problem's game is a linear program, or is one-max search."""
    problem = setting.problem
    if not isinstance(problem, Knapsack | Trade):
        raise InputError(f"game does not cover {problem.words.name}; `run` and `search` do")
    if setting.switching_cost:
        raise InputError("game does not cover --switching-cost; `run`, `search` and `prove` do")
    if problem.integral and not (problem.has_deadline and problem.is_packing):
        flag = "--small-items" if setting.small_items else "--integral, except with --trading and one unit"
        raise InputError(f"game solves the fractional problem, so it cannot take {flag}")


def build_game(
    sequences: Sequence[Instance],
    setting: Setting,
    robustness: Fraction | None,
    complete_only: bool = False,
    stride: int = 1,
) -> Game:
    """In a trade, only the prefixes whose length is a multiple of `stride` are instances."""
    check_problem(setting)
    if robustness is not None and robustness <= 0:
        raise InputError(f"robustness {spelled(robustness)} must be positive")
    problem = setting.problem
    parents, items, places, ends = _merged(sequences, setting)
    # With no robustness to cover the wrong predictions, an untrusted ratio has to cover them itself.
    regardless = setting.untrusted and robustness is None
    optima = (_trade_optima if problem.has_deadline else _optima)(parents, items, problem)
    nodes, capacity, worst = [], Fraction(problem.capacity), Fraction(0)
    for index, (optimum, critical_value) in enumerate(optima):
        counts = (index in ends or not complete_only) and (regardless or setting.predicts(critical_value))
        value, weight = items[index]
        weight = min(weight, capacity)
        nodes.append(Node(parents[index], value, weight, optimum, critical_value, counts, places[index]))
    if problem.has_deadline:
        prices = [item.value for item in items]
        worst = problem.sense.worst_first(min(prices), max(prices))[0]
        nodes = list(islice(with_deadlines(nodes, problem.least_length, stride, worst), MAX_NODES + 1))
    if len(nodes) > MAX_NODES:
        raise InputError(
            f"with the last {problem.least_length:,} steps of each instance, "
            f"the game has more than the limit of {MAX_NODES:,} nodes"
        )
    measured = (node.counts and node.critical_value is not None for node in nodes)
    if setting.predicted and not regardless and not any(measured):
        kind = "complete sequence" if complete_only else "prefix"
        raise InputError(f"the prediction is correct on no {kind} of this game, so no ratio is measured")
    return Game(nodes, robustness, problem, worst)


def _merged(
    sequences: Sequence[Instance], setting: Setting
) -> tuple[list[int], list[Item], list[tuple[int, int]], set[int]]:
    """Returns each node's parent, item and place, and the nodes at which a sequence ends."""
    known: dict[tuple[int, ...], int] = {}
    parents: list[int] = []
    items: list[Item] = []
    places, ends = [], set()
    for number, sequence in enumerate(sequences, 1):
        try:
            setting.check_items(sequence)
        except InputError as error:
            raise InputError(f"sequence {number}, {error}") from None
        at = ROOT
        for position, (value, weight) in enumerate(sequence, 1):
            child = known.setdefault((at, *value.as_integer_ratio(), *weight.as_integer_ratio()), len(items))
            if child == len(items):
                if child == MAX_NODES:
                    raise InputError(f"the game has more than the limit of {MAX_NODES:,} distinct prefixes")
                parents.append(at)
                items.append(Item(value, weight))
                places.append((number, position))
            at = child
        ends.add(at)
    if not items:
        raise InputError("the game holds no items")
    return parents, items, places, ends


def _trade_optima(parents: list[int], items: list[Item], problem: Problem) -> list[tuple[Fraction, Fraction]]:
    """Finds each prefix's optimum and best price. A buyer packs a knapsack with its savings."""
    buys, top = problem.sense is Sense.MINIMISE, max(item.value for item in items)
    if buys and not all(item.value for item in items):
        raise InputError("a buyer's prices must be positive, since its ratio divides by the optimum")
    packed = [Item(top - price, weight) for price, weight in items] if buys else items
    optima: list[tuple[Fraction, Fraction]] = []
    for parent, (price, _), (gain, _) in zip(parents, items, _optima(parents, packed, problem), strict=True):
        best = price if parent == ROOT else (min if buys else max)(price, optima[parent][1])
        optima.append((top * problem.capacity - gain if buys else gain, best))
    return optima


def _optima(
    parents: list[int], items: list[Item], problem: Problem
) -> list[tuple[Fraction, Fraction | None]]:
    """Returns each prefix's optimum and critical value, from one walk that adds and withdraws items."""
    value_scale, values = _integers([item.value for item in items])
    weight_scale, (capacity, *weights) = _integers([problem.capacity, *(item.weight for item in items)])
    shelf = _Shelf(values)
    optima: list[tuple[Fraction, Fraction | None]] = [(Fraction(0), None)] * len(items)
    path = [ROOT]
    for index in _depth_first(parents):
        while path[-1] != parents[index]:
            left = path.pop()
            shelf.add(values[left], -weights[left])
        path.append(index)
        shelf.add(values[index], weights[index])
        if shelf.weight:
            profit, critical = shelf.best(capacity)
            optima[index] = Fraction(profit, value_scale * weight_scale), Fraction(critical, value_scale)
    return optima


def _integers(numbers: list[Fraction]) -> tuple[int, list[int]]:
    scale = 1
    for denominator in {number.denominator for number in numbers}:
        scale = lcm(scale, denominator)
        if scale.bit_length() * len(numbers) > MAX_DENOMINATOR_BITS:
            raise InputError("the game's fractions have too long a common denominator; write decimals")
    return scale, [number.numerator * (scale // number.denominator) for number in numbers]


def _depth_first(parents: list[int]) -> Iterator[int]:
    children: list[list[int]] = [[] for _ in range(len(parents) + 1)]
    for index, parent in enumerate(parents):
        children[parent].append(index)
    waiting = children[ROOT]
    while waiting:
        yield (index := waiting.pop())
        waiting += children[index]


class _Shelf:
    """The weight and profit on offer, in Fenwick trees over the values from highest to lowest."""

    def __init__(self, values: Iterable[int]) -> None:
        self.weight = 0
        self._values = sorted(set(values), reverse=True)
        self._ranks = {value: rank for rank, value in enumerate(self._values, 1)}
        self._weights = [0] * (len(self._values) + 1)
        self._profits = self._weights.copy()

    def add(self, value: int, weight: int) -> None:
        self.weight += weight
        rank, profit, size = self._ranks[value], value * weight, len(self._weights)
        while rank < size:
            self._weights[rank] += weight
            self._profits[rank] += profit
            rank += rank & -rank

    def best(self, capacity: int) -> tuple[int, int]:
        """Returns the optimum's profit and the least value that it takes."""
        room, profit, rank, size = min(capacity, self.weight), 0, 0, len(self._weights)
        stride = 1 << size.bit_length()
        while stride := stride >> 1:
            if rank + stride < size and self._weights[rank + stride] < room:
                rank += stride
                room -= self._weights[rank]
                profit += self._profits[rank]
        return profit + room * self._values[rank], self._values[rank]
