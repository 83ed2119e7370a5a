"""Choosing the places at which the solver is told about logarithms, exponentials and products.

With enough of them, linear arithmetic can show any inequality that holds with some slack. They are added
where the solver's last model strayed from the truth.
"""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations, pairwise
from math import ceil, floor, log10

from ...kernel import binding
from ...kernel.nodes import ZERO, Node, bottom_up, node
from ..arithmetic import fine_exp, fine_log, significant, values_at
from ..interpreter.extraction.terms import normalised
from .facts import Anchor, coordinates, is_product

_EXACT = Fraction(1, 10**21)
_FEW, _MANY = 3, 30
_APART, _FAR = Fraction(2, 10**10), Fraction(1, 10**7)
_PIN = Fraction(1, 10**17)


class Anchors:
    def __init__(self, atoms: list[Node]) -> None:
        self.atoms = atoms
        self.logarithms = [atom for atom in atoms if not is_product(atom)]
        self._places: dict[Node, list[tuple[Fraction, ...]]] = {atom: [] for atom in atoms}
        self._seeded: set[tuple[Node, ...]] = set()
        self._links: dict[Anchor, None] = dict.fromkeys(_through_choices(self.logarithms))

    def __iter__(self) -> Iterator[Anchor]:
        for atom, places in self._places.items():
            kind = "corner" if is_product(atom) else "tangent"
            yield from (Anchor(kind, (atom,), place) for place in places)
            # Beyond the outermost corners, only the signs of the factors say anything.
            outermost = dict.fromkeys(places[:1] + places[-1:]) if kind == "corner" else ()
            yield from (Anchor(kind, (atom,), (place[0], Fraction(0))) for place in outermost)
            for left, right in pairwise(places):
                if kind == "tangent":
                    yield Anchor("chord", (atom,), left + right)
                else:
                    yield Anchor(kind, (atom,), (left[0], right[1]))
                    if atom.args[0] is not atom.args[1]:
                        yield Anchor(kind, (atom,), (right[0], left[1]))
        yield from self._links

    def seed(self, points: Sequence[Mapping[Node, Fraction]], is_loose: bool) -> None:
        """Adds anchors at true points, or if `is_loose` around them, and links numbers of one ratio."""
        for atom in self.atoms if points else ():
            columns = [
                [point[x] for point in points] for x in coordinates(atom)[: 2 if is_product(atom) else 1]
            ]
            for place in zip(
                *(
                    _around(column) if is_loose else [significant(x, 14) for x in column]
                    for column in columns
                ),
                strict=True,
            ):
                self._add(atom, *place)
        for pair in combinations(self.logarithms, 2) if len(points) > 1 else ():
            ratios = [_ratio(*(point[coordinates(atom)[0]] for atom in pair)) for point in points]
            if 0 < max(ratios) < min(ratios) * (1 + 1e-6):
                self._seeded.add(pair)
                self._link(
                    pair,
                    significant(min(ratios) * (1 - _APART), 12),
                    significant(max(ratios) * (1 + _APART), 12),
                )

    def pin(self, points: Sequence[Mapping[Node, Fraction]]) -> bool:
        """Encloses each logarithm and exponential that these points determine. Returns whether any was."""
        fixed = [atom for atom in self.logarithms if points and binding.free(atom) <= points[0].keys()]
        for point in points if fixed else ():
            for atom, number in zip(fixed, values_at(point, [coordinates(x)[0] for x in fixed]), strict=True):
                # On this side of the number, one tangent bounds the atom both from above and from below.
                if atom.op == "exp":
                    self._add(atom, significant(number * (1 + _PIN), 17, ceil))
                else:
                    self._add(atom, significant(number, 17, floor))
        return bool(fixed)

    def refine(self, model: Mapping[Node, Fraction], with_products: bool) -> bool:
        """Returns whether it added any."""
        before, errors = sum(1 for _ in self), {}
        for atom in self.atoms:
            a, b, product = (model[x] for x in coordinates(atom))
            if is_product(atom):
                if with_products and (error := abs(a * b - product)) > _EXACT and (b or atom.op == "*"):
                    digits = _digits(error / max(abs(a * b), abs(product)))
                    self._add(atom, significant(a, digits), significant(b, digits))
            elif a > 0 and abs(error := fine_log(a) - b) > _EXACT:
                # The model has the wrong logarithm for its number, and the wrong number for its logarithm.
                errors[atom] = error
                self._add(atom, significant(a, _digits(error)))
                self._add(
                    atom, significant(fine_exp(max(Fraction(-200), min(Fraction(200), b))), _digits(error))
                )
            elif a > 0 and ((a >= 1 and b < 0) or (a <= 1 and b > 0)):
                self._add(atom, Fraction(1))  # However near it is, the logarithm has the wrong sign.
        # While a logarithm is far off, tightening the links from true points would only slow the solver.
        slight = 5 * _APART if any(abs(error) > _FAR for error in errors.values()) else _EXACT
        for pair in combinations(self.logarithms, 2):
            (a, up, _), (b, down, _) = ([model[x] for x in coordinates(atom)] for atom in pair)
            gap = errors.get(pair[0], Fraction(0)) - errors.get(pair[1], Fraction(0))
            if a > 0 and b > 0 and (a < b, a > b) != (up < down, up > down):
                self._link(pair, Fraction(1))  # However near the numbers are, the order is wrong.
            elif (
                a > 0
                and b > 0
                and abs(gap) > (slight if pair in self._seeded else _EXACT)
                and abs(up - down) < 200
            ):
                ratios = a / b, fine_exp(up - down)
                if min(ratios) <= 1 <= max(ratios):
                    self._link(pair, Fraction(1))
                elif self._links and any(link.atoms == pair for link in self._links):
                    self._link(pair, significant(ratios[1] + (ratios[0] - ratios[1]) / 100, _digits(gap)))
        return sum(1 for _ in self) > before

    def without_products(self) -> "Anchors":
        """Returns the anchors for a solver that multiplies, and so can split the logarithm of a product."""
        kept = Anchors(self.logarithms)
        kept._links = {link: None for link in self._links if link.places in ((), (Fraction(1),))}
        for atom in self.logarithms:
            kept._links[Anchor("bounds", (atom,))] = None
            if atom.op == "ln" and is_product(atom.args[0]):
                kept._links[Anchor("split", (atom,))] = None
        for pair in combinations(self.logarithms, 2) if len(self.logarithms) <= _FEW else ():
            kept._links[Anchor("bounds", pair)] = None
        return kept

    def _add(self, atom: Node, *place: Fraction) -> None:
        places = self._places[atom]
        if place not in places and (len(place) == 2 or place[0] > 0):
            places.insert(bisect_left(places, place), place)

    def _link(self, pair: tuple[Node, ...], *ratios: Fraction) -> None:
        self._links.update({Anchor("link", pair, (ratio,)): None for ratio in ratios})


def _through_choices(logarithms: list[Node]) -> Iterator[Anchor]:
    """Yields anchors that tie the logarithm of a field that was just updated to those of its branches."""
    waiting = [x for x in logarithms if x.op == "ln" and any(y.op == "ite" for y in bottom_up(x.args))]
    for atom in waiting:
        number = atom.args[0]
        outermost = [x for x in bottom_up([number], lambda x: x.op not in ("+", "-")) if x.op == "ite"]
        if number.op == "*":
            yield Anchor("split", (atom,))
            parts = [node("ln", part) for part in number.args if part.op != "exp"]
        elif outermost:
            branches = (binding.substitute(number, {outermost[0]: x}) for x in outermost[0].args[1:])
            parts = [node("ln", branch) for branch in branches]
            yield from (Anchor("same", (atom, part)) for part in parts)
        else:
            parts = [node("ln", product) for product in _factored(number, logarithms)]
            yield from (Anchor("factored", (atom, part)) for part in parts)
        waiting += [part for part in parts if part not in waiting and len(waiting) < _MANY]
    if waiting:
        known = [x for x in logarithms if x.op == "ln" and x not in waiting]
        yield from (Anchor("split", (x,)) for x in known if x.args[0].op == "*")


def _factored(number: Node, logarithms: list[Node]) -> Iterator[Node]:
    """Yields a sum as the product of an exponential and a number whose logarithm is known, if it is one."""
    for power in (x for x in bottom_up([number]) if x.op == "exp") if number.op in ("+", "-") else ():
        products = (node("*", x.args[0], power) for x in logarithms if x.op == "ln")
        yield from (product for product in products if normalised(node("-", number, product)) is ZERO)


def _ratio(a: Fraction, b: Fraction) -> Fraction:
    return a / b if a > 0 and b > 0 else Fraction(0)


def _around(numbers: list[Fraction]) -> list[Fraction]:
    """Returns short numbers near these, which reach a little further."""
    middle, spread = sum(numbers, Fraction(0)) / len(numbers), max(numbers) - min(numbers)
    wider = [middle + (number - middle) * Fraction(21, 20) for number in numbers]
    digits = _digits(spread / max(map(abs, numbers))) if spread else 14
    return [
        significant(new if new * old > 0 else old, digits) for new, old in zip(wider, numbers, strict=True)
    ]


def _digits(error: Fraction) -> int:
    return max(4, min(24, 4 - int(log10(abs(error)))))
