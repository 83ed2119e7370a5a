"""Terms as quotients of polynomials in independent generators, so that equal numbers look the same.

A generator is a variable, the logarithm of an irreducible polynomial's square, or a function of a quotient.
The square spares a logarithm from knowing the polynomial's sign. Nothing here is trusted.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mpoly_ctx, fmpz

from ...kernel import binding
from ...kernel.nodes import Node, bottom_up, node
from ...kernel.terms import Term, ln, term
from ..interpreter.data.paths import SOLVES_BY_ITERATION
from ..step import UnprovedError

Polynomial: TypeAlias = Any
MAX_GENERATORS, MAX_TERMS = 192, 1500
_RING = fmpq_mpoly_ctx.get(("g", MAX_GENERATORS), "lex")
_ONE = _RING.constant(1)


def squared_log(x: Term) -> Term:
    return ln(x * x)


def applied(name: str, x: Term) -> Term:
    return x.exp() if name == "exp" else Term(node("apply", x.node, label=name))


def function_of(graph: Node) -> str:
    return graph.label if graph.op == "apply" else graph.op


class Quotient:
    """It is in lowest terms, and its divisor's leading coefficient is 1."""

    def __init__(self, top: Polynomial, bottom: Polynomial = _ONE) -> None:
        if bottom.is_zero():
            raise ZeroDivisionError("a formula divides by zero")
        if max(len(top), len(bottom)) > MAX_TERMS:
            raise UnprovedError(f"its formulas are too long for symbols. Perhaps {SOLVES_BY_ITERATION}")
        if not bottom.is_one():
            common = top.gcd(bottom) * bottom.leading_coefficient()
            top, bottom = top / common, bottom / common
        self.top, self.bottom = top, bottom

    @staticmethod
    def of(number: Quotient | Fraction | int) -> Quotient:
        if isinstance(number, Quotient):
            return number
        return Quotient(_RING.constant(fmpq(number.numerator, number.denominator)))

    def __add__(self, other: Quotient | Fraction | int) -> Quotient:
        other = Quotient.of(other)
        return Quotient(self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)

    def __sub__(self, other: Quotient | Fraction | int) -> Quotient:
        return self + -Quotient.of(other)

    def __mul__(self, other: Quotient | Fraction | int) -> Quotient:
        other = Quotient.of(other)
        return Quotient(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: Quotient | Fraction | int) -> Quotient:
        other = Quotient.of(other)
        return Quotient(self.top * other.bottom, self.bottom * other.top)

    def __neg__(self) -> Quotient:
        return Quotient(-self.top, self.bottom)

    def __pow__(self, power: int) -> Quotient:
        top, bottom = (self.top, self.bottom) if power >= 0 else (self.bottom, self.top)
        return Quotient(top ** abs(power), bottom ** abs(power))

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    @cached_property
    def key(self) -> str:
        return f"{self.top}:{self.bottom}"

    @cached_property
    def places(self) -> frozenset[int]:
        """The numbers of the generators in it."""
        parts = (part.degrees() for part in (self.top, self.bottom))
        return frozenset(at for degrees in parts for at, degree in enumerate(degrees) if degree > 0)

    @property
    def constant(self) -> Fraction | None:
        return None if self.places else fraction(self.top.leading_coefficient()) if self else Fraction(0)

    def line(self, place: int) -> tuple[Quotient, Quotient] | None:
        """Returns its slope in this generator and the rest, if it is linear in that."""
        if self.top.degrees()[place] != 1 or self.bottom.degrees()[place]:
            return None
        slope = self.top.derivative(place)
        return Quotient(slope, self.bottom), Quotient(self.top - slope * _RING.gen(place), self.bottom)

    def root(self, place: int) -> Quotient | None:
        """Returns the value of this generator at which it is 0, if it is linear in that."""
        return -line[1] / line[0] if (line := self.line(place)) else None

    def at(self, place: int, value: Quotient) -> Quotient:
        def put(whole: Polynomial) -> Quotient:
            parts = Quotient(whole).split({place}).items()
            return sum((part * value ** sum(n for _, n in powers) for powers, part in parts), Quotient.of(0))

        return put(self.top) / put(self.bottom)

    def split(self, places: Collection[int]) -> dict[tuple[tuple[int, int], ...], Quotient]:
        """Returns the coefficient of each product of powers of these generators, which divide nothing."""
        parts: dict[Any, dict[Any, Any]] = {}
        own = sorted(self.places.intersection(places))
        for exponents, size in self.top.terms():
            powers, rest = tuple((at, int(exponents[at])) for at in own if exponents[at]), list(exponents)
            for at, _ in powers:
                rest[at] = 0
            parts.setdefault(powers, {})[tuple(rest)] = size
        return {powers: Quotient(_RING.from_dict(part), self.bottom) for powers, part in parts.items()}


def fraction(number: Any) -> Fraction:
    return Fraction(int(number.p), int(number.q))


_OPERATORS: dict[str, Callable[[Quotient, Quotient], Quotient]] = {
    "+": Quotient.__add__,
    "-": Quotient.__sub__,
    "*": Quotient.__mul__,
    "/": Quotient.__truediv__,
}


class Algebra:
    def __init__(self) -> None:
        self.generators: list[Node] = []
        self.inside: dict[int, Quotient] = {}
        """The argument of each generator that is a function. A logarithm's is not squared here."""
        self._known: dict[Node, Quotient] = {}
        self._places: dict[Node, int] = {}
        self._factors: dict[str, tuple[Fraction, list[Quotient]]] = {}
        self._terms: dict[str, Term] = {}

    def is_generator(self, graph: Node) -> bool:
        return graph.op == "var" or graph in self._places

    def place(self, graph: Node) -> int:
        (place,) = self.of(graph).places
        return place

    def generator(self, place: int) -> Quotient:
        return self._known[self.generators[place]]

    def of(self, graph: Node, given: Mapping[Node, Quotient] | None = None) -> Quotient:
        """Returns the normal form of a term that has no choice in it. `given` replaces variables."""
        known = self._known if given is None else dict(given)
        for part in bottom_up([graph], known.__contains__):
            if part not in known:
                known[part] = self._joined(part, [known[one] for one in part.args])
        return known[graph]

    def _joined(self, graph: Node, parts: list[Quotient]) -> Quotient:
        if graph.op in _OPERATORS:
            return _OPERATORS[graph.op](*parts)
        if graph.op == "const":
            return Quotient.of(graph.label)
        if graph.op == "var":
            return self._generator(graph, None)
        return self.log(*parts) if graph.op == "ln" else self.apply(function_of(graph), *parts)

    def _generator(self, graph: Node, inside: Quotient | None) -> Quotient:
        if graph not in self._places:
            if len(self.generators) == MAX_GENERATORS:
                raise UnprovedError("its formulas hold too many different logarithms and exponentials")
            self._places[graph] = place = len(self.generators)
            self.generators.append(graph)
            self._known[graph] = Quotient(_RING.gen(place))
            if inside is not None:
                self.inside[place] = inside
        return self._known[graph]

    def apply(self, name: str, x: Quotient) -> Quotient:
        graph = applied(name, self.term(x)).node
        return Quotient.of(graph.label) if graph.op == "const" else self._generator(graph, x)

    def log(self, x: Quotient) -> Quotient:
        """Returns the logarithm of its size."""
        if not x:
            raise ZeroDivisionError("a formula takes the logarithm of 0")
        top, bottom = (sum(map(self._squared_log, parts), Quotient.of(0)) for parts in self.factors(x))
        return (top - bottom) / 2

    def _squared_log(self, factor: Quotient) -> Quotient:
        graph = self.polynomial(factor).node
        if graph.op == "exp":
            return self.inside[self._places[graph]] * 2
        if factor.constant == -1:
            return Quotient.of(0)
        return self._generator(squared_log(Term(graph)).node, factor)

    def factors(self, x: Quotient) -> tuple[list[Quotient], list[Quotient]]:
        """Returns the irreducible factors of its dividend and of its divisor, with the numbers first."""
        (above, top), (below, bottom) = self._factored(x.top), self._factored(x.bottom)
        size = above / below
        return [*_primes(size.numerator), *top], [*_primes(size.denominator), *bottom]

    def _factored(self, whole: Polynomial) -> tuple[Fraction, list[Quotient]]:
        if (key := str(whole)) not in self._factors:
            size, parts = whole.factor()
            listed = [Quotient(part) for part, power in parts for _ in range(int(power))]
            self._factors[key] = fraction(size), sorted(listed, key=lambda part: part.key)
        return self._factors[key]

    def polynomial(self, x: Quotient) -> Term:
        if x.key not in self._terms:
            total, places = term(0), sorted(x.places)
            for exponents, size in x.top.terms():
                parts = (Term(self.generators[at]) for at in places for _ in range(int(exponents[at])))
                total = total + term(fraction(size)) * math.prod(parts, start=term(1))
            self._terms[x.key] = total
        return self._terms[x.key]

    def products(self, x: Quotient) -> tuple[Term, Term]:
        """Returns its dividend and its divisor, each as the product of its factors."""
        top, bottom = (math.prod(map(self.polynomial, parts), start=term(1)) for parts in self.factors(x))
        return top, bottom

    def term(self, x: Quotient) -> Term:
        top, bottom = self.products(x)
        return top / bottom

    def as_root(self, power: Quotient) -> tuple[int, Quotient] | None:
        """Returns n and x, if the exponential of this is the n-th root of the size of x."""
        logs = [at for at in power.places if self.generators[at].op == "ln"]
        if not power.bottom.is_one():
            return None
        sizes = {powers: size.constant for powers, size in power.split(logs).items()}
        if any(size is None or [n for _, n in powers] != [1] for powers, size in sizes.items()):
            return None
        doubled = {powers[0][0]: 2 * size for powers, size in sizes.items() if size}
        degree = math.lcm(*(size.denominator for size in doubled.values()))
        if degree > 6 or any(abs(size * degree) > 6 for size in doubled.values()):
            return None
        parts = (self.inside[at] ** int(size * degree) for at, size in doubled.items())
        return degree, math.prod(parts, start=Quotient.of(1))

    def depending(self, x: Quotient, is_wanted: Callable[[Node], bool]) -> list[int]:
        """Returns those of its generators that hold a wanted variable."""
        return [at for at in sorted(x.places) if any(map(is_wanted, variables_in(self.generators[at])))]


def variables_in(graph: Node) -> Iterator[Node]:
    return (one for one in binding.free(graph) if isinstance(one, Node))


def _primes(number: int) -> list[Quotient]:
    if abs(number) in (0, 1) or abs(number) > 10**6:
        parts = [abs(number)] if abs(number) != 1 else []
    else:
        parts = [int(prime) for prime, power in fmpz(number).factor() for _ in range(int(power))]
    return [Quotient.of(part) for part in ([-1] if number < 0 else []) + parts]


def is_changing(variable: Node) -> bool:
    """Tells whether a variable is about the items or the state, and not about the setting."""
    return not variable.label.startswith("run.") or variable.label in ("run.index", "run.length")


def is_fixed(graph: Node) -> bool:
    return not any(map(is_changing, variables_in(graph)))
