"""Points of a domain, as exact and short numbers.

A point is built one symbol at a time. The hypotheses that name no later symbol cut that symbol's line into
pieces, and a wish says where in them it goes.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, cached_property
from itertools import chain, islice, pairwise, permutations, product
from random import Random
from typing import NamedTuple, TypeAlias

from okpverify.evidence.surveys import coordinates, is_met, units_of
from okpverify.model.errors import InputError, UndecidedError
from okpverify.model.notation import exact
from okpverify.model.numbers import Number
from okpverify.problems.domain import PREDICTED, Comparison, Domain, Point
from okpverify.problems.setting import Setting

from .solver import solved

NEAR = 1e-9
"""The relative distance at which a point stands beside a boundary that it may not touch."""
_USUAL = {"L": Fraction(1), "U": Fraction(20)}
_EXTREMES = {
    "U": ("1e18", "1.000000001", "1e100", "1e6", "1.001", "1e30", "1e12", "1e4"),
    "L": ("1000", "0.001", "1e9", "1e-9", "1e30", "1e-30"),
}
_RATIOS = ("2", "100", "1000", "5", "1.5", "10", "50", "3", "300", "1.1", "10000")
_SCALES = ("1", "2", "0.5", "10", "0.1", "3", "7", "250", "0.02")
_POWERS = [*range(-300, -30, 30), *(k / 2 for k in range(-60, 61, 2)), *range(40, 301, 20)]
_GRID = sorted(sign * 10.0**power for power in _POWERS for sign in (-1, 1))
_TRIES = 150


class Share(NamedTuple):
    """A place in a piece of a line, from 0 at its lower end to 1 at its upper. The likeliest piece is 0."""

    along: float
    piece: int = 0


Wishes: TypeAlias = Mapping[str, Fraction | Share]
"""A fraction is in the symbol's unit, as in `coordinates`. One that cannot be met is passed over."""
_MIDDLE = Share(0.4)


class _Link(NamedTuple):
    comparison: Comparison
    left: frozenset[str]
    right: frozenset[str]
    """These are the names on each side."""


def shortest(number: float, slack: float) -> Fraction:
    """Returns the decimal with the fewest digits that is within `slack` of the number."""
    texts = ("0", *(f"{number:.{digits}g}" for digits in range(1, 18)))
    return Fraction(next(text for text in texts if abs(float(text) - number) <= slack))


def middle(low: float, high: float) -> float:
    """Returns the middle, which is the geometric one between numbers of unlike size."""
    if (low > 0 and high > 4 * low) or (high < 0 and low < 4 * high):
        return math.copysign(math.sqrt(abs(low)) * math.sqrt(abs(high)), low)
    return (low + high) / 2


def first_settings(domain: Domain) -> Iterator[Setting]:
    """Yields a few ordinary settings of the domain. Raises InputError if its hypotheses cannot be met."""
    sampler = Sampler(domain)
    yield domain.setting_at(sampler.centre)
    yield from map(domain.setting_at, islice(sampler.scattered(Random(0)), 4))


def varied_points(domain: Domain) -> list[Point]:
    """Returns the points at which a proof reads the code: ordinary ones, and then some with extremes."""
    sampler = Sampler(domain)
    ordinary, extreme = islice(sampler.scattered(Random(0)), 14), islice(sampler.corners(Random(0)), 16)
    return [sampler.centre, *ordinary, *extreme]


class Sampler:
    def __init__(self, domain: Domain) -> None:
        self.domain, self._fixed = domain, domain.setting.variables()
        self._units, given = units_of(domain.symbols), {**self._fixed, **dict.fromkeys(domain.symbols)}
        self._links = [
            _Link(one, frozenset(one.left.needs(given)), frozenset(one.right.needs(given)))
            for one in _with_consequences([*domain.implied, *domain.comparisons])
        ]
        symbols = domain.symbols
        orders = [symbols, tuple(dict.fromkeys([*domain.parameters, *symbols])), symbols[::-1]]
        self._orders = {order: self._links_by_symbol(order) for order in orders}
        self._roots = cache(self._roots_of)

    @cached_property
    def centre(self) -> Point:
        """An ordinary point. Raises InputError if there is no point at all."""
        rng, symbols = Random(0), self.domain.symbols
        wished = ({name: rng.choice(self.marks(name)) for name in symbols} for _ in range(_TRIES))
        point = self.point({}) or next(self.scattered(rng), None) or next(self._points(wished), None)
        return point or solved(self.domain) if symbols else {}

    def holds_at(self, point: Point) -> bool:
        return all(is_met(link.comparison, {**self._fixed, **point}) for link in self._links)

    def point(self, wishes: Wishes) -> Point | None:
        for order, links in self._orders.items():
            placed: dict[str, Fraction] = {}
            for name in order:
                wish = wishes.get(name, _USUAL.get(name, _MIDDLE))
                if (value := self._value(name, wish, links[name], placed)) is None:
                    break
                placed[name] = value
            else:
                return {name: placed[name] for name in self.domain.symbols}
        return None

    def moved(self, start: Point, name: str, coordinate: Fraction) -> Point | None:
        """Returns the point with this coordinate. The others stay as they are if that is allowed."""
        point = self.point({**coordinates(start), name: coordinate})
        return point if point and coordinates(point)[name] == coordinate else None

    def marks(self, name: str) -> list[Fraction | Share]:
        """Returns the wishes that take one symbol to its extremes and to the boundaries of the hypotheses."""
        ends = [Share(along, piece) for piece in range(3) for along in (0, 1)]
        near = [Share(0.001), Share(0.999), Share(0.5, 1), Share(0.5, 2)]
        return [*map(exact, _EXTREMES.get(name, ())), *ends, *near]

    def spread(self) -> Iterator[Point]:
        """Yields the centre and ordinary points on one line through it, along which a curve can be drawn."""
        symbols, kept = self.domain.symbols, {name: self.centre[name] for name in self.domain.parameters}
        name = next((one for one in ("U", "upper") if one in symbols), symbols[0])
        ratios = map(exact, _RATIOS) if name in self._units else ()
        shares = (Share(tenth / 10) for tenth in (1, 9, 3, 7, 5, 2, 8, 6))
        line = self._points({**kept, name: wish} for wish in (*ratios, *shares))
        return islice(distinct(chain([self.centre], line)), 1 + len(_RATIOS))

    def scattered(self, rng: Random) -> Iterator[Point]:
        """Yields ordinary points at random."""

        def wish(name: str) -> Fraction | Share:
            if name == "L" and rng.random() < 0.8:
                return exact(rng.choice(_SCALES))
            if name == "U" and rng.random() < 0.7:
                return shortest(ratio := 10 ** rng.uniform(0.2, 3.5), ratio / 20)
            return Share(rng.uniform(0.05, 0.95), rng.choice((0, 0, 0, 1, 2)))

        return self._points({name: wish(name) for name in self.domain.symbols} for _ in range(_TRIES))

    def extremes(self) -> Iterator[Point]:
        """Yields points at which one symbol is extreme, on a boundary, or nearly tied with another."""
        symbols, centre = self.domain.symbols, self.centre
        marks = sorted((at, name, mark) for name in symbols for at, mark in enumerate(self.marks(name)))
        yield from self._points({name: mark} for _, name, mark in marks)
        for (name, other), factor in product(permutations(symbols, 2), ("1", "1.000001", "0.999999")):
            unit = centre[self._units[name]] if name in self._units else 1
            if symbols.index(name) > symbols.index(other) and (
                point := self.moved(centre, name, centre[other] * exact(factor) / unit)
            ):
                yield point

    def corners(self, rng: Random) -> Iterator[Point]:
        """Yields points at random at which several symbols are extreme at once."""
        symbols = self.domain.symbols
        return self._points(
            {name: rng.choice(self.marks(name)) for name in symbols if rng.random() < 0.7}
            for _ in range(_TRIES)
        )

    def _points(self, wished: Iterator[Wishes]) -> Iterator[Point]:
        return filter(None, map(self.point, wished))

    def _links_by_symbol(self, order: Sequence[str]) -> dict[str, list[_Link]]:
        """Gives each hypothesis to the last symbol that it names, or to the first if it names none."""
        links: dict[str, list[_Link]] = {name: [] for name in order}
        for link in self._links if order else ():
            links[[order[0], *(name for name in order if name in link.left | link.right)][-1]].append(link)
        return links

    def _value(self, name: str, wish: Fraction | Share, links: list[_Link], placed: Point) -> Fraction | None:
        known = {**self._fixed, **placed}

        def is_allowed(value: Fraction) -> bool:
            return all(is_met(link.comparison, {**known, name: value}) for link in links)

        unit = known.get(self._units.get(name, ""), Fraction(1))
        if isinstance(wish, Fraction) and is_allowed(wish * unit):
            return wish * unit
        is_predicted = name in PREDICTED[self.domain.free]
        span = [known[end] for end in ("L", "U") if is_predicted and end in known]
        roots = (
            self._roots(
                link, name, tuple((n, known[n]) for n in sorted(link.left | link.right) if n in known)
            )
            for link in links
        )
        cuts = sorted({Fraction(0), *span, *(root for found in roots for root in found)})
        pieces = [piece for piece in pairwise([None, *cuts, None]) if is_allowed(_inside(*piece, 0.5))]
        if not pieces:
            return next(filter(is_allowed, reversed(cuts)), None)
        # A prediction is likeliest within the range, and a parameter is likeliest positive.
        pieces.reverse()
        pieces.sort(
            key=lambda piece: bool(span) and not span[0] <= _inside(piece[0], piece[1], 0.5) <= span[-1]
        )
        along, number = wish if isinstance(wish, Share) else _MIDDLE
        low, high = pieces[number % len(pieces)]
        end = low if along == 0 else high if along == 1 else None
        values = [end] if end is not None and _is_short(end) else []
        return next(filter(is_allowed, [*values, _inside(low, high, along), _inside(low, high, 0.5)]), None)

    def _roots_of(self, link: _Link, name: str, others: tuple[tuple[str, Fraction], ...]) -> list[Fraction]:
        """Returns where, on a symbol's line, the sides of a hypothesis cross or cease to have a value."""
        (left, _, right), known = link.comparison, dict(others)
        for side, names, other, other_names in (
            (left, link.left, right, link.right),
            (right, link.right, left, link.left),
        ):
            if side.text.isidentifier() and names == {name} and name not in other_names:
                with suppress(InputError, UndecidedError, OverflowError):
                    return [value if isinstance(value := other(known), Fraction) else exact(float(value))]
                return []

        with suppress(InputError, UndecidedError, ZeroDivisionError):
            # Most equations are linear in the symbol, and then have an exact root.
            first, second = (_gap(link, {**known, name: Fraction(x)}) for x in (1, 2))
            root = 1 - first / (second - first)
            is_exact = isinstance(root, Fraction) and _gap(link, {**known, name: root}) == 0
            if is_exact and link.comparison.relation == "=":
                return [root]

        def order(value: float) -> int | None:
            with suppress(InputError):
                gap = left({**known, name: value}, float) - right({**known, name: value}, float)
                return (gap > 0) - (gap < 0)
            return None

        roots = []
        for (low, before), (high, after) in pairwise((value, order(value)) for value in _GRID):
            if before != after and low * high > 0:
                while low < (between := middle(low, high)) < high:
                    low, high = (between, high) if order(between) == before else (low, between)
                simple = (shortest(high, abs(high) * 1e-15), Fraction(high).limit_denominator(10**6))
                tie = link.comparison._replace(relation="=")
                fitting = (root for root in sorted(simple, key=_length) if is_met(tie, {**known, name: root}))
                roots.append(next(fitting, simple[0]))
        return roots


def _gap(link: _Link, variables: Point) -> Number:
    return link.comparison.left(variables) - link.comparison.right(variables)


def _with_consequences(comparisons: list[Comparison]) -> list[Comparison]:
    """Adds a < c for a < b < c, so that `a` is not put where no room is left for `b`."""
    known = {(one.left.text, one.relation, one.right.text): one for one in comparisons}
    for _ in range(2):
        ordered = [one for one in known.values() if "<" in one.relation]
        for first, second in permutations(ordered, 2):
            if first.right.text == second.left.text:
                relation = min(first.relation, second.relation, key=len)
                joined = Comparison(first.left, relation, second.right)
                known.setdefault((first.left.text, relation, second.right.text), joined)
    return list(known.values())


def _inside(low: Fraction | None, high: Fraction | None, along: float) -> Fraction:
    """Returns a short number strictly between the ends, of which None is an infinite one."""
    if low is None:
        return -_inside(-(high or Fraction(0)), None, 1 - along)
    if high is None:
        odds = 1 / NEAR if along == 1 else max(NEAR, (along / (1 - along)) ** 2)
        gap = float(abs(low) or 1) * odds
        return shortest(float(low) + gap, gap / 10)
    start, end, along = float(low), float(high), min(max(along, NEAR), 1 - NEAR)
    is_wide = start > 0 and end > 10 * start
    wanted = start * (end / start) ** along if is_wide else start + (end - start) * along
    short = shortest(wanted, max(0, min(wanted - start, end - wanted)) / 10)
    return short if low < short < high else (low + high) / 2


def _is_short(number: Fraction) -> bool:
    """Tells a boundary that is known exactly from one that was rounded."""
    return number.denominator <= 10**6 or Fraction(f"{float(number):.12g}") == number


def _length(number: Fraction) -> int:
    return len(str(number))


def distinct(points: Iterable[Point]) -> Iterator[Point]:
    seen = set()
    for point in points:
        if (key := tuple(point.values())) not in seen:
            seen.add(key)
            yield point
