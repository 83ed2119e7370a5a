"""Linear facts about logarithms, exponentials and products, each exact at one chosen place."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from typing import NamedTuple

from ...kernel import theorem as rules
from ...kernel.nodes import Node, bottom_up
from ...kernel.terms import Formula, Term, ascending, implies, ln
from ...kernel.theorem import Theorem
from ...tactics.proof import Proof, lemma, reals
from ..arithmetic import significant

_a, _b, _c, _d, _low, _high, _p = reals("a b c d low high p")


class Anchor(NamedTuple):
    """A "tangent" at a place, a "chord" between two, a "link" at a ratio, a "corner" of a product.

    A "split" of a product's logarithm, the "same" logarithm of equal numbers, that of a sum that is
    "factored", and "bounds" hold everywhere.
    """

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
    """Returns two factors and their product; or a number, its logarithm, and the atom again."""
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


@lemma
def _equal_numbers(proof: Proof) -> None:
    with proof.suppose(_a == _b) as equal:
        proof.have("have equal logarithms", ln(_a) == ln(_b), rewriting=equal)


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
    """Encloses the logarithm only a little more finely than the place, as long numbers slow the solver."""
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
    if kind in ("same", "factored"):
        other = Term(atoms[1].args[0])
        same = rules.instantiate(_equal_numbers(), a=a, b=other)
        if kind == "same":
            return same
        equal = rules.follows("a sum is this product", a == other, [])
        return rules.follows("so it has its logarithm", ln(a) == ln(other), [equal, same], [a, other])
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
