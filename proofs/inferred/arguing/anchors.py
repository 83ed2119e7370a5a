"""Linear facts about logarithms, exponentials and products, each exact at one chosen place.

With enough of them a solver for linear arithmetic can show any inequality that holds with some slack. They
are added where the solver's last model strayed from the truth.
"""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import combinations, pairwise
from math import log10
from typing import NamedTuple

from ...kernel import theorem as rules
from ...kernel.nodes import Node, bottom_up
from ...kernel.terms import Formula, Term, ascending, implies, ln
from ...kernel.theorem import Theorem
from ...tactics.proof import Proof, lemma, reals
from ..evaluating import fine_exp, fine_log, significant

_EXACT = Fraction(1, 10**21)
_FEW = 3
_APART = Fraction(2, 10**10)
_a, _b, _c, _d, _low, _high, _p = reals("a b c d low high p")


class Anchor(NamedTuple):
    """A "tangent" at a place, a "chord" between two, a "link" at a ratio, a "corner", "split" or "bounds"."""

    kind: str
    atoms: tuple[Node, ...]
    places: tuple[Fraction, ...] = ()


def is_product(graph: Node) -> bool:
    if graph.op == "/":
        return graph.args[1].op != "const"
    return graph.op == "*" and all(part.op != "const" for part in graph.args)


def atoms_in(roots: Sequence[Node], hidden: frozenset[Node]) -> list[Node]:
    graphs = bottom_up(roots, lambda graph: graph in hidden or graph.op in ("call", "forall"))
    return [
        graph for graph in graphs if graph not in hidden and (graph.op in ("ln", "exp") or is_product(graph))
    ]


def coordinates(atom: Node) -> tuple[Node, Node, Node]:
    """Two factors and their product; or a number, its logarithm, and the atom again."""
    if atom.op in ("ln", "exp"):
        return (atom.args[0], atom, atom) if atom.op == "ln" else (atom, atom.args[0], atom)
    return (atom.args[0], atom.args[1], atom) if atom.op == "*" else (atom, atom.args[1], atom.args[0])


@lemma
def _tangent_of_the_logarithm(proof: Proof) -> None:
    proof.assume(_c > 0, ascending(_low, ln(_c), _high))
    proof.logarithms([_c, _a])
    below = implies(_a > 0, _c * ln(_a) <= _a + _c * (_high - 1))
    proof.have("it lies below, and rises", below, implies(_a >= _c, ln(_a) >= _low))


@lemma
def _chord_of_the_logarithm(proof: Proof) -> None:
    proof.assume(_c > 0, _low <= ln(_c), _high <= ln(_d))
    proof.logarithms([_c, _a], [_a, _d])
    chord = (_d - _c) * ln(_a) >= (_high - _low) * _a + (_low * _d - _high * _c)
    proof.have("it lies above", implies(ascending(_c, _a, _d), chord))


@lemma
def _ratio_of_two_numbers(proof: Proof) -> None:
    scaled, gap = _c * _b, ln(_a) - ln(_b)
    proof.assume(_c > 0, ascending(_low, ln(_c), _high))
    proof.know(rules.instantiate(rules.LOGARITHM_OF_PRODUCT, a=_c, b=_b))
    proof.logarithms([_a, scaled])
    orders = (
        implies(_a < scaled, gap < _high),
        implies(_a > scaled, gap > _low),
        implies(_a == scaled, ascending(_low, gap, _high)),
    )
    proof.have("logarithms are in the same order", implies((_a > 0) & (_b > 0), *orders))


def _around_a_corner(product: Term) -> Formula:
    plane = _c * _b + _d * _a - _c * _d
    alike, unlike = (
        ((_a >= _c) & (_b >= _d)) | ((_a <= _c) & (_b <= _d)),
        ((_a >= _c) & (_b <= _d)) | ((_a <= _c) & (_b >= _d)),
    )
    return implies(alike, product >= plane) & implies(unlike, product <= plane)


@lemma
def _corner_of_a_product(proof: Proof) -> None:
    proof.have("it lies to one side of its tangent plane", _around_a_corner(_a * _b))


@lemma
def _corner_of_a_quotient(proof: Proof) -> None:
    around = _around_a_corner(_p).at(a=_p / _b)
    proof.have("it lies to one side of its tangent plane", implies(_b != 0, around))


@lru_cache(maxsize=20_000)
def _enclosure(place: Fraction) -> tuple[Theorem, Fraction, Fraction]:
    """A little finer than the place itself is given, since long numbers slow the solver."""
    digits = next((count for count in range(3, 26) if significant(place, count) == place), 26) + 3
    theorem = rules.logarithm_of(place, digits if digits > 6 else 24)  # A round number may well be a tie.
    bounds = [part for test in rules.conjuncts(theorem.conclusion.node) for part in test.args[0].args]
    ends = sorted(part.label for part in bounds if part.op == "const") or [Fraction(0)]
    return theorem, ends[0], ends[-1]


def fact_at(anchor: Anchor) -> Theorem:
    kind, atoms, places = anchor
    a, b, product = map(Term, coordinates(atoms[0]))
    if kind == "corner" and atoms[0].op == "*":
        return rules.instantiate(_corner_of_a_product(), a=a, b=b, c=places[0], d=places[1])
    if kind == "corner":
        return rules.instantiate(_corner_of_a_quotient(), p=product, b=b, c=places[0], d=places[1])
    if kind == "bounds":
        return rules.instantiate(
            rules.LOGARITHM_BOUNDS, a=a, b=Term(coordinates(atoms[1])[0]) if atoms[1:] else 1
        )
    if kind == "split":
        law = rules.LOGARITHM_OF_PRODUCT if a.node.op == "*" else rules.LOGARITHM_OF_QUOTIENT
        return rules.instantiate(law, a=Term(a.node.args[0]), b=Term(a.node.args[1]))
    enclosures = list(map(_enclosure, places))
    values = {"a": a, "c": places[0], "low": enclosures[0][1], "high": enclosures[0][2]}
    if kind == "tangent":
        fact = rules.instantiate(_tangent_of_the_logarithm(), **values)
    elif kind == "chord":
        fact = rules.instantiate(
            _chord_of_the_logarithm(), **values | {"d": places[1], "high": enclosures[1][1]}
        )
    else:
        fact = rules.instantiate(_ratio_of_two_numbers(), **values, b=Term(coordinates(atoms[1])[0]))
    return reduce(rules.cut, (theorem for theorem, _, _ in enclosures), fact)


class Anchors:
    def __init__(self, atoms: list[Node]) -> None:
        self.atoms = atoms
        self.logarithms = [atom for atom in atoms if not is_product(atom)]
        self._places: dict[Node, list[tuple[Fraction, ...]]] = {atom: [] for atom in atoms}
        self._links: dict[Anchor, None] = {}

    def __iter__(self) -> Iterator[Anchor]:
        for atom, places in self._places.items():
            kind = "corner" if is_product(atom) else "tangent"
            yield from (Anchor(kind, (atom,), place) for place in places)
            for left, right in pairwise(places):
                if kind == "tangent":
                    yield Anchor("chord", (atom,), left + right)
                else:
                    yield Anchor(kind, (atom,), (left[0], right[1]))
                    if atom.args[0] is not atom.args[1]:
                        yield Anchor(kind, (atom,), (right[0], left[1]))
        yield from self._links

    def seed(self, points: Sequence[Mapping[Node, Fraction]], is_loose: bool) -> None:
        """At true points, or if `is_loose` just around them. Two numbers that keep one ratio are linked."""
        for atom in self.atoms if points else ():
            columns = [[point[x] for point in points] for x in coordinates(atom)[: 1 + is_product(atom)]]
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
                self._link(
                    pair,
                    significant(min(ratios) * (1 - _APART), 12),
                    significant(max(ratios) * (1 + _APART), 12),
                )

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
        for pair in combinations(self.logarithms, 2):
            (a, up, _), (b, down, _) = ([model[x] for x in coordinates(atom)] for atom in pair)
            gap = errors.get(pair[0], Fraction(0)) - errors.get(pair[1], Fraction(0))
            if a > 0 and b > 0 and abs(gap) > _EXACT and abs(up - down) < 200:
                ratios = a / b, fine_exp(up - down)
                if min(ratios) <= 1 <= max(ratios):
                    self._link(pair, Fraction(1))
                elif self._links and any(link.atoms == pair for link in self._links):
                    self._link(pair, significant(ratios[1] + (ratios[0] - ratios[1]) / 100, _digits(gap)))
        return sum(1 for _ in self) > before

    def without_products(self) -> "Anchors":
        """For a solver that multiplies, and so can use the logarithm of a product as a sum."""
        kept = Anchors(self.logarithms)
        kept._links = {link: None for link in self._links if link.places == (Fraction(1),)}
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


def _ratio(a: Fraction, b: Fraction) -> Fraction:
    return a / b if a > 0 and b > 0 else Fraction(0)


def _around(numbers: list[Fraction]) -> list[Fraction]:
    """Short numbers near these, which reach a little further."""
    middle, spread = sum(numbers, Fraction(0)) / len(numbers), max(numbers) - min(numbers)
    wider = [middle + (number - middle) * Fraction(21, 20) for number in numbers]
    digits = _digits(spread / max(map(abs, numbers))) if spread else 14
    return [
        significant(new if new * old > 0 else old, digits) for new, old in zip(wider, numbers, strict=True)
    ]


def _digits(error: Fraction) -> int:
    return max(4, min(24, 4 - int(log10(abs(error)))))
