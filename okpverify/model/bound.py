"""Bound expressions such as `1 + ln(U/L)`: parsed into a tree that only this module walks."""

import operator
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache, reduce
from typing import TypeAlias

from okpverify.model import numbers
from okpverify.model.errors import InputError, unknown_name
from okpverify.model.formula import Tree, parse
from okpverify.model.notation import exact
from okpverify.model.numbers import Number

MAX_LENGTH = 500
MAX_POWER = 64
MAX_EXP_ARGUMENT = 700

_OPERATORS: dict[str, Callable[..., Number]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "neg": operator.neg,
}
_SHORTHANDS = {
    "e": "exp(1)",
    "theta": "U/L",
    "lambda": "trust",
    **dict.fromkeys(("k", "K"), "units"),
    **dict.fromkeys(("B", "beta"), "switching_cost"),
    "R": "rate",
    **dict.fromkeys(("LU", "UL", "mM", "Mm"), "L*U"),
    **dict.fromkeys(("m", "p_min", "v_min"), "L"),
    **dict.fromkeys(("M", "p_max", "v_max"), "U"),
}
"""What these names stand for in a bound, unless the user has a parameter of that name."""


def _exp(x: Number) -> Number:
    if (isinstance(x, float | Fraction) or hasattr(x, "ends")) and abs(float(x)) > MAX_EXP_ARGUMENT:
        raise OverflowError(f"exp takes arguments up to {MAX_EXP_ARGUMENT} in size")
    return numbers.exp(x)


def lambert_w(x: Number) -> Number:
    """Returns the w >= -1 with w exp(w) = x, enclosed rigorously unless x is a float."""
    from okpverify.model.interval import Interval

    if isinstance(x, int | float | Fraction):
        enclosure = Interval.of(Fraction(x)).lambert_w()
        return float(enclosure) if isinstance(x, float) else enclosure.simplest()
    if not hasattr(x, "lambert_w"):
        raise ValueError("W needs an argument that the setting fixes")
    return x.lambert_w()


Functions: TypeAlias = Mapping[str, Callable[..., Number]]
FUNCTIONS: Functions = {
    "ln": numbers.log,
    "exp": _exp,
    "sqrt": numbers.sqrt,
    "W": lambert_w,
    "min": numbers.minimum,
    "max": numbers.maximum,
}


class Bound:
    def __init__(self, text: str) -> None:
        self.text = " ".join(text.split())
        if len(self.text) > MAX_LENGTH:
            raise InputError(f"the bound is longer than {MAX_LENGTH} characters")
        self._tree = _tree_of(self.text)
        self.names = set(_names(self._tree))
        """The names of its variables as they were written, with Greek letters spelled out."""

    def __repr__(self) -> str:
        return f"Bound({self.text!r})"

    def needs(self, given: Mapping[str, object]) -> set[str]:
        """Returns the names whose values it uses, after writing out each shorthand that `given` lacks."""
        needed = set(_names(_written_out(self._tree, set(map(_spelled_out, given)))))
        for name, text in given.items():
            if isinstance(text, str) and _spelled_out(name) in needed:
                exact(text, f"parameter {name}")  # It is text because it is no number, and this says why.
        return needed

    def __call__(
        self,
        variables: Mapping[str, Number],
        number: Callable[[Fraction], Number] = Fraction,
        functions: Functions = FUNCTIONS,
    ) -> Number:
        """Returns the bound's value. `number` converts literals and fractions, for instance to floats."""
        tree = self._tree
        if not self.names <= variables.keys():
            variables = {**{_spelled_out(name): given for name, given in variables.items()}, **variables}
            tree = _written_out(tree, set(variables))
            for name in sorted(set(_names(tree)) - variables.keys()):
                raise InputError(f"in the bound: {unknown_name('or unset name', name, sorted(variables))}")
        try:
            return _evaluate(tree, variables, number, functions)
        except (ZeroDivisionError, ValueError, OverflowError) as error:
            cause = "division by zero" if isinstance(error, ZeroDivisionError) else error
            raise InputError(f"the bound {self.text!r} has no value in this setting: {cause}") from None


@lru_cache(maxsize=256)
def _tree_of(text: str) -> Tree:
    return _prepared(parse(text))


def _prepared(tree: Tree) -> Tree:
    """Replaces each operator with its function, and writes a power as a product or through exp and ln."""
    if not isinstance(tree, tuple):
        return _spelled_out(tree) if isinstance(tree, str) else tree
    operands = map(_prepared, tree[1:])
    return _power(*operands) if tree[0] == "^" else (_OPERATORS.get(tree[0], tree[0]), *operands)


def _spelled_out(name: str) -> str:
    letter = unicodedata.name(name, "") if len(name) == 1 else ""
    greek = letter.startswith("GREEK SMALL LETTER ")
    return letter.split()[-1].lower().replace("lamda", "lambda") if greek else name


def _names(tree: Tree) -> Iterator[str]:
    if isinstance(tree, str):
        yield tree
    elif isinstance(tree, tuple):
        for operand in tree[1:]:
            yield from _names(operand)


def _written_out(tree: Tree, given: set[str]) -> Tree:
    if isinstance(tree, tuple):
        if tree == ("ln", "e") and "e" not in given:
            return Fraction(1)
        return (tree[0], *(_written_out(operand, given) for operand in tree[1:]))
    return _tree_of(_SHORTHANDS[tree]) if tree in _SHORTHANDS and tree not in given else tree


def _power(base: Tree, exponent: Tree) -> Tree:
    if not (isinstance(exponent, Fraction) and exponent.denominator == 1 and exponent > 0):
        return ("exp", (operator.mul, exponent, ("ln", base)))
    if exponent * _highest_power(base) > MAX_POWER:
        raise InputError(f"the bound has a power above {MAX_POWER}")
    return (_Power(int(exponent)), base)


class _Power:
    def __init__(self, exponent: int) -> None:
        self.exponent = exponent

    def __call__(self, base: Number) -> Number:
        return reduce(operator.mul, [base] * self.exponent)


def _highest_power(tree: Tree) -> int:
    """Returns the highest whole exponent in the tree, where those of nested powers multiply."""
    if not isinstance(tree, tuple):
        return 1
    return (tree[0].exponent if isinstance(tree[0], _Power) else 1) * max(map(_highest_power, tree[1:]))


def _evaluate(
    tree: Tree, variables: Mapping[str, Number], number: Callable[[Fraction], Number], functions: Functions
) -> Number:
    if isinstance(tree, tuple):
        function = functions[tree[0]] if isinstance(tree[0], str) else tree[0]
        return function(*[_evaluate(operand, variables, number, functions) for operand in tree[1:]])
    leaf = variables[tree] if isinstance(tree, str) else tree
    return number(leaf) if isinstance(leaf, Fraction) else leaf
