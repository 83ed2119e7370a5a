"""A normal form for real expressions, so that different spellings of a rule give much the same formulas.

A form is a sum of monomials with rational coefficients. In it `value * weight / weight` is `value`, and
`fill + amount - fill` is `amount`. Every divisor is assumed not to be 0, which the interpreter demands.
"""

from __future__ import annotations

import zlib
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, ClassVar, NamedTuple, TypeAlias
from weakref import WeakValueDictionary


class Factor:
    """`op` is "var", "ln", "exp", "floor", "within", "sum" or "if". Equal factors are one object."""

    __slots__ = ("__weakref__", "args", "op", "order")
    _made: ClassVar[WeakValueDictionary[Any, Factor]] = WeakValueDictionary()
    op: str
    args: tuple[Any, ...]
    order: tuple[bool, int]

    def __new__(cls, op: str, *args: Any) -> Factor:
        if (made := cls._made.get((op, args))) is None:
            made = cls._made[op, args] = super().__new__(cls)
            # Unlike the hash of a string, this order is the same in every process.
            digest = zlib.crc32(args[0].encode()) if op == "var" else hash((zlib.crc32(op.encode()), args))
            made.op, made.args, made.order = op, args, (op != "var", digest)
        return made

    def __hash__(self) -> int:
        return self.order[1]


Monomial: TypeAlias = tuple[tuple[Factor, int], ...]


class Form:
    __slots__ = ("_hash", "terms")
    op = "form"

    def __init__(self, terms: Mapping[Monomial, Fraction]) -> None:
        self.terms = {monomial: size for monomial, size in terms.items() if size}
        self._hash: int | None = None

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash(frozenset((key, *size.as_integer_ratio()) for key, size in self.terms.items()))
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Form) and self.terms == other.terms

    def __add__(self, other: Form) -> Form:
        terms = dict(self.terms)
        for monomial, size in other.terms.items():
            terms[monomial] = terms[monomial] + size if monomial in terms else size
        return Form(terms)

    def __sub__(self, other: Form) -> Form:
        return self + other.scaled(Fraction(-1))

    def __mul__(self, other: Form) -> Form:
        many, few = sorted((self, other), key=lambda form: -len(form.terms))
        if len(few.terms) > 1:
            return many.as_product() * few.as_product()
        for monomial, size in few.terms.items():
            if len(many.terms) > 1 and any(factor.op == "sum" for factor, _ in monomial):
                many = many.as_product()
            return sum((_product(own + monomial, size * part) for own, part in many.terms.items()), ZERO)
        return ZERO

    def __truediv__(self, other: Form) -> Form:
        ((monomial, size),) = other.as_product().terms.items()
        return self * Form({tuple((factor, -power) for factor, power in monomial): 1 / size})

    def scaled(self, by: Fraction) -> Form:
        return self if by == 1 else Form({monomial: size * by for monomial, size in self.terms.items()})

    @property
    def constant(self) -> Fraction | None:
        return self.offset if self.terms.keys() <= {()} else None

    @property
    def offset(self) -> Fraction:
        return self.terms.get((), Fraction(0))

    @property
    def leading(self) -> Fraction:
        return self.terms[min(self.terms, key=rank)]

    def as_product(self) -> Form:
        """Returns the same number as one monomial."""
        if len(self.terms) <= 1:
            return self
        common, rest = _without_item(self)
        whole = (Factor("sum", rest.scaled(1 / rest.leading)), 1)
        return Form({_merged((*common, whole)): rest.leading})


def rank(monomial: Monomial) -> Any:
    return not monomial, len(monomial), [(factor.order, power) for factor, power in monomial]


def constant(number: int | Fraction) -> Form:
    return Form({(): Fraction(number)})


def applied(op: str, *args: Any) -> Form:
    return Form({((Factor(op, *args), 1),): Fraction(1)})


def variable(name: str) -> Form:
    return applied("var", name)


def variables_in(form: Form) -> set[str]:
    seen, waiting = set[Factor](), [form]
    while waiting:
        for factor in {factor for monomial in waiting.pop().terms for factor, _ in monomial} - seen:
            seen.add(factor)
            waiting += [getattr(part, "form", part) for part in factor.args if factor.op != "var"]
    return {factor.args[0] for factor in seen if factor.op == "var"}


ZERO, ONE = constant(0), constant(1)
_POSITIVE = (Factor("var", "item.value"), Factor("var", "item.weight"))


class Test(NamedTuple):
    """`form` is 0 if `is_equation`, and otherwise negative."""

    form: Form
    is_equation: bool

    @property
    def op(self) -> str:
        return "test"


def comparison(difference: Form, is_equation: bool = False) -> Test | bool:
    _, form = _without_item(difference)
    if (number := form.constant) is not None:
        return number == 0 if is_equation else number < 0
    return Test(form.scaled(1 / (form.leading if is_equation else abs(form.leading))), is_equation)


def choice(test: Test | bool, then: Form, otherwise: Form) -> Form:
    """What the two branches share stands outside, where it can cancel."""
    if isinstance(test, bool) or then == otherwise:
        return then if test else otherwise
    shared = Form(
        {
            monomial: min(size, other, key=abs)
            for monomial, size in then.terms.items()
            if size * (other := otherwise.terms.get(monomial, Fraction(0))) > 0
        }
    )
    then, otherwise = then - shared, otherwise - shared
    size = (then if then.terms else otherwise).leading
    return shared + applied("if", test, then.scaled(1 / size), otherwise.scaled(1 / size)).scaled(size)


def _merged(factors: Iterable[tuple[Factor, int]]) -> Monomial:
    powers: dict[Factor, int] = {}
    for factor, power in factors:
        powers[factor] = powers.get(factor, 0) + power
    return tuple(sorted((pair for pair in powers.items() if pair[1]), key=lambda pair: pair[0].order))


def _product(factors: Monomial, size: Fraction) -> Form:
    """The item's value and weight move inside a choice, where they can cancel."""
    monomial = _merged(factors)
    if len(monomial) == 1 and monomial[0][0].op == "sum" and monomial[0][1] == 1:
        return monomial[0][0].args[0].scaled(size)
    moving = tuple(pair for pair in monomial if pair[0] in _POSITIVE)
    for factor, power in monomial if moving else ():
        if factor.op == "if" and power == 1:
            test, then, otherwise = factor.args
            staying = tuple(pair for pair in monomial if pair[0] is not factor and pair not in moving)
            inside = Form({moving: Fraction(1)})
            return choice(test, then * inside, otherwise * inside) * Form({staying: size})
    return Form({monomial: size})


def _without_item(form: Form) -> tuple[Monomial, Form]:
    """Returns the powers of the item's value and weight that divide it, and the quotient."""
    common = _merged((factor, _lowest_power([form], factor, {})) for factor in _POSITIVE)
    if not common:
        return common, form
    return common, form * Form({tuple((factor, -power) for factor, power in common): Fraction(1)})


def _lowest_power(forms: Iterable[Form], wanted: Factor, known: dict[Factor, int]) -> int:
    def within(factor: Factor, power: int) -> int:
        if factor.op != "if" or power != 1:
            return power if factor is wanted else 0
        if factor not in known:
            known[factor] = _lowest_power(factor.args[1:], wanted, known)
        return known[factor]

    return min(
        (sum(within(*pair) for pair in monomial) for form in forms for monomial in form.terms), default=0
    )
