"""Bound expressions such as `1 + ln(U/L)`: parsed into a tree that only this module walks."""

import ast
import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import reduce
from typing import Any, TypeAlias

from okpverify.model import numbers
from okpverify.model.errors import InputError, unknown_name
from okpverify.model.notation import exact
from okpverify.model.numbers import Number

MAX_LENGTH = 500
MAX_DEPTH = 40
MAX_POWER = 64
MAX_EXP_ARGUMENT = 700

_OPERATORS: dict[type, Callable[[Number, Number], Number]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}


def _exp(x: Number) -> Number:
    if (isinstance(x, float | Fraction) or hasattr(x, "ends")) and abs(float(x)) > MAX_EXP_ARGUMENT:
        raise OverflowError(f"exp takes arguments up to {MAX_EXP_ARGUMENT} in size")
    return numbers.exp(x)


Functions: TypeAlias = Mapping[str, Callable[..., Number]]
_FUNCTIONS: Functions = {
    "ln": numbers.log,
    "exp": _exp,
    "sqrt": numbers.sqrt,
    "min": numbers.minimum,
    "max": numbers.maximum,
}


class Bound:
    def __init__(self, text: str) -> None:
        self.text = " ".join(text.split())
        if len(self.text) > MAX_LENGTH:
            raise InputError(f"the bound is longer than {MAX_LENGTH} characters")
        source = self.text.replace("^", "**")
        try:
            body = ast.parse(source, mode="eval").body
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise InputError(f"the bound {self.text!r} is not an arithmetic expression") from None
        self.names: set[str] = set()
        self._tree = self._checked(body, source, depth=0)

    def __repr__(self) -> str:
        return f"Bound({self.text!r})"

    def __call__(
        self,
        variables: Mapping[str, Number],
        number: Callable[[Fraction], Number] = Fraction,
        functions: Functions = _FUNCTIONS,
    ) -> Number:
        """The bound's value. `number` converts literals and rational variables, for instance to floats."""
        for name in sorted(self.names - variables.keys()):
            raise InputError(f"in the bound: {unknown_name('or unset name', name, sorted(variables))}")
        try:
            return _evaluate(self._tree, variables, number, functions)
        except (ZeroDivisionError, ValueError, OverflowError) as error:
            cause = "division by zero" if isinstance(error, ZeroDivisionError) else error
            raise InputError(f"the bound {self.text!r} has no value in this setting: {cause}") from None

    def _checked(self, node: ast.expr, source: str, depth: int) -> Any:
        """The node as a Fraction, a name, or a (function or its name, operand, ...) tuple."""
        if depth > MAX_DEPTH:
            raise InputError(f"the bound is nested more than {MAX_DEPTH} deep")

        def below(*operands: ast.expr) -> list[Any]:
            return [self._checked(operand, source, depth + 1) for operand in operands]

        match node:
            case ast.Constant(value=int() | float()):
                return exact(ast.get_source_segment(source, node), "in the bound: number")
            case ast.Name(id=name):
                self.names.add(name)
                return name
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
                return (operator.neg, *below(operand)) if isinstance(sign, ast.USub) else below(operand)[0]
            case ast.BinOp(left=left, op=ast.Pow(), right=right):
                return _power(*below(left, right))
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
                return (_OPERATORS[type(op)], *below(left, right))
            case ast.Call(
                func=ast.Name(id="ln" | "log" | "exp" | "sqrt" as name), args=[argument], keywords=[]
            ):
                return ("ln" if name == "log" else name, *below(argument))
            case ast.Call(func=ast.Name(id="min" | "max" as name), args=[_, _, *_] as arguments, keywords=[]):
                return reduce(lambda a, b: (name, a, b), below(*arguments))
        raise InputError(
            f"the bound cannot hold {ast.get_source_segment(source, node)!r}; "
            "use numbers, names, + - * / ^, ln(x), exp(x), sqrt(x), min(x, y) and max(x, y)"
        )


def _power(base: Any, exponent: Any) -> Any:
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


def _highest_power(tree: Any) -> int:
    """Powers of powers multiply."""
    if not isinstance(tree, tuple):
        return 1
    return (tree[0].exponent if isinstance(tree[0], _Power) else 1) * max(map(_highest_power, tree[1:]))


def _evaluate(
    tree: Any, variables: Mapping[str, Number], number: Callable[[Fraction], Number], functions: Functions
) -> Number:
    if isinstance(tree, tuple):
        function = functions[tree[0]] if isinstance(tree[0], str) else tree[0]
        return function(*(_evaluate(operand, variables, number, functions) for operand in tree[1:]))
    leaf = variables[tree] if isinstance(tree, str) else tree
    return number(leaf) if isinstance(leaf, Fraction) else leaf
