"""Numbers under interpretation: constants stay floats, and all else is a `Number`.

A comparison of Numbers forks the path and gives a plain bool.
"""

from __future__ import annotations

import math
import operator
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from okpverify.model import numbers

from ....symbolic.models import MODELS, Primitives
from .forms import ONE, ZERO, Form, applied, choice, comparison, constant, variables_in
from .paths import NO_FRACTIONS, NO_NUMPY, NO_NUMPY_INTEGERS, UnmodelledError, current

MAX_STEPS = 128
"""Rounding to a whole number forks once for each value up to this. Beyond, only its size is known."""
MAX_POWER = 12
INTEGER_LIMIT = 2**63
"""numpy's integers are smaller than this."""
_LONGEST_STRIDE = 1000
"""A count that moves by no more than this at a time is taken never to reach that limit."""
_LONGEST_BITS = 600
_LARGEST_EXPONENT = math.floor(math.log(sys.float_info.max))
_OUTWARDS = 1 + Fraction(2, 10**16)


class Rounded(float):
    """A constant that remembers the rational number of which it is the float, so that 1/3 + 2/3 is 1."""

    __slots__ = ("exact",)
    exact: Fraction


def rounded(exact: Fraction, seen: float | None = None) -> float:
    """`seen` is what floats make of it, which prevails if the two differ by more than rounding."""
    seen = float(exact) if seen is None else seen
    if exact.denominator.bit_length() > _LONGEST_BITS or not math.isclose(exact, seen, rel_tol=1e-13):
        return seen
    number = Rounded(seen)
    number.exact = exact
    return number


def is_constant(thing: Any) -> bool:
    return isinstance(thing, int | Fraction) or (isinstance(thing, float) and math.isfinite(thing))


def is_number(thing: Any) -> bool:
    return isinstance(thing, Number) or is_constant(thing)


def is_whole(number: Any) -> bool:
    return number.whole if isinstance(number, Number) else isinstance(number, int)


def is_complex(thing: Any) -> bool:
    """scipy's `lambertw` gives such a number."""
    return isinstance(thing, Complex) or (isinstance(thing, complex) and type(thing).__module__ == "numpy")


def is_floating(number: Any) -> bool:
    return number.floating if isinstance(number, Number) else isinstance(number, float)


def of_type(number: Any, floating: bool) -> Any:
    """Returns the same number as a float, or else as one that may be an int or a float."""
    if floating and not isinstance(number, Number):
        return number if isinstance(number, float) else rounded(form_of(number).offset)
    return Number(form_of(number), floating=floating)


def check_width(*numbers: Any) -> None:
    if any(isinstance(number, int) and abs(number) >= INTEGER_LIMIT for number in numbers):
        raise UnmodelledError("gives numpy an integer of more than 64 bits")


def exactly(number: int | float | Fraction) -> Fraction:
    """A float stands for the decimal that Python prints for it."""
    if isinstance(number, Rounded):
        return number.exact
    return Fraction(repr(float(number))) if isinstance(number, float) else Fraction(number)


def form_of(number: Any) -> Form:
    if not is_number(number):
        shown = number if isinstance(number, float) or number is None else f"a {type(number).__name__}"
        raise UnmodelledError(getattr(number, "why", f"uses {shown} as a number"))
    return number.form if isinstance(number, Number) else constant(exactly(number))


def constant_log(number: Fraction) -> Fraction:
    """Rounds away from 0 in the 17th digit, so that ln(U/L) divided by this is at most 1, as in floats."""
    size = numbers.ends(numbers.log(number))[0] * _OUTWARDS
    grid = 10 ** max(0, 17 - math.floor(math.log10(abs(size)))) if size else 1
    return Fraction(round(size * grid), grid)


def _arithmetic(operation: Callable[[Form, Form], Form]) -> tuple[Any, Any]:
    def apply(a: Any, b: Any) -> Number:
        left, right = form_of(a), form_of(b)
        if operation is operator.truediv:
            current.get().forbid(comparison(right, is_equation=True), "divides by zero")
            return Number(left / right, floating=True)
        return Number(operation(left, right), is_whole(a) and is_whole(b), is_floating(a) or is_floating(b))

    return apply, lambda a, b: apply(b, a)


def _below(a: Any, b: Any) -> bool:
    if any(isinstance(side, float) and math.isinf(side) for side in (a, b)):
        return (0 if isinstance(a, Number) else a) < (0 if isinstance(b, Number) else b)
    return current.get().decide(comparison(form_of(a) - form_of(b)))


class Number:
    __slots__ = ("floating", "form", "whole")

    def __init__(self, form: Form, whole: bool = False, floating: bool = False) -> None:
        """`whole` is set if it is sure to be an int, and `floating` if it is sure not to be one."""
        self.form, self.whole, self.floating = form, whole, floating

    __add__, __radd__ = _arithmetic(operator.add)
    __sub__, __rsub__ = _arithmetic(operator.sub)
    __mul__, __rmul__ = _arithmetic(operator.mul)
    __truediv__, __rtruediv__ = _arithmetic(operator.truediv)

    def __lt__(self, other: Any) -> bool:
        return _below(self, other)

    def __gt__(self, other: Any) -> bool:
        return _below(other, self)

    def __le__(self, other: Any) -> bool:
        return not _below(other, self)

    def __ge__(self, other: Any) -> bool:
        return not _below(self, other)

    def __eq__(self, other: object) -> bool:
        if other is None or isinstance(other, str) or (isinstance(other, float) and math.isinf(other)):
            return False
        return current.get().decide(comparison(self.form - form_of(other), is_equation=True))

    def __hash__(self) -> int:
        raise UnmodelledError("uses a number that depends on the items as a key")

    def __bool__(self) -> bool:
        return self != 0

    def __neg__(self) -> Any:
        return 0 - self

    def __pos__(self) -> Number:
        return self

    def __abs__(self) -> Any:
        return maximum(self, -self)

    def __floordiv__(self, other: Any) -> Number:
        floor = applied("floor", (self / other).form)
        return Number(floor, self.whole and is_whole(other), self.floating or is_floating(other))

    def __rfloordiv__(self, other: Any) -> Number:
        return Number(form_of(other), is_whole(other), is_floating(other)) // self

    def __mod__(self, other: Any) -> Any:
        return self - other * (self // other)

    def __rmod__(self, other: Any) -> Any:
        return other - self * (other // self)

    def __floor__(self) -> Any:
        if self.whole:
            return self
        if (known := self.form.constant) is not None:
            return math.floor(known)
        if self < 0 or self >= MAX_STEPS:
            return Number(applied("floor", self.form), whole=True)
        low, high = 0, MAX_STEPS
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if self < middle else (middle, high)
        return low

    def __ceil__(self) -> Any:
        return MODELS["ceil"].meaning(PRIMITIVES, self)

    def __trunc__(self) -> Any:
        return MODELS["trunc"].meaning(PRIMITIVES, self)

    def __round__(self, digits: int | None = None) -> Any:
        scale = Fraction(10) ** (digits or 0)
        shifted = self * scale + Fraction(1, 2)
        nearest = math.floor(shifted) if digits is None else shifted // 1
        if shifted == nearest:
            nearest -= nearest % 2
        return nearest if digits is None else of_type(nearest / scale, self.floating)

    def __pow__(self, exponent: Any) -> Any:
        return of_type(self._power(exponent), self.floating or is_floating(exponent))

    def _power(self, exponent: Any) -> Any:
        if not is_constant(exponent):
            return exp(exponent * log(self))
        if exponent == int(exponent) and abs(exponent) <= MAX_POWER:
            power = Number(math.prod([self.form] * abs(int(exponent)), start=ONE))
            return power if exponent >= 0 else 1 / power
        path, is_zero = current.get(), comparison(self.form, is_equation=True)
        path.forbid(comparison(self.form), "takes a root or a power of a negative number")
        if exponent < 0:
            path.forbid(is_zero, "divides by zero")
        if (known := self.form.constant) is not None:
            return float(known) ** float(exponent)
        root = applied("exp", applied("ln", self.form).scaled(exactly(exponent)))
        return Number(choice(comparison(ZERO - self.form), root, ZERO))

    def __rpow__(self, base: Any) -> Any:
        return of_type(exp(self if base == math.e else self * log(base)), self.floating or is_floating(base))

    # The built-in rules call these, through okpverify.model.numbers.
    def minimum(self, other: Any) -> Any:
        return minimum(self, other)

    def maximum(self, other: Any) -> Any:
        return maximum(self, other)

    def log(self) -> Any:
        return log(self)

    def exp(self) -> Any:
        return exp(self)


class Boxed(Number):
    """An array with no dimensions computes as a number does, but cannot be rounded or changed in place."""

    __slots__ = ()

    def __round__(self, digits: int | None = None) -> Any:
        raise UnmodelledError("rounds an array")


class Complex:
    """A complex number of numpy's whose imaginary part is 0. Its real part may depend on the items."""

    imag = 0.0

    def __init__(self, real: Any) -> None:
        self.real = real


def real_part(number: Any) -> Any:
    return number.real if isinstance(number, Complex) else float(number.real)


def lambert(number: Number) -> Complex:
    current.get().forbid(
        comparison(ZERO - number.form - ONE / applied("exp", ONE)), "takes Lambert's W of -1/e or less", False
    )
    return Complex(Number(applied("W", number.form), floating=True))


def with_complex(operation: Callable[[Any, Any], Any], a: Any, b: Any) -> Any:
    """Applies an operator to one of numpy's complex numbers. numpy orders those by the real part first."""
    doing = f"applies {operation.__name__} to a complex number"
    is_order = operation in (operator.lt, operator.le, operator.gt, operator.ge, operator.eq, operator.ne)
    is_arithmetic = operation in (operator.add, operator.sub, operator.mul, operator.truediv, operator.pow)
    if not (is_order or is_arithmetic) or not all(is_complex(x) or is_number(x) for x in (a, b)):
        raise UnmodelledError(f"{doing} in a way that is not modelled")
    check_width(a, b)
    current.get().assume(NO_FRACTIONS, f"{doing} and what may be a Fraction")
    if not any(isinstance(x, Number | Complex | Fraction) for x in (a, b)):
        return bool(operation(a, b)) if is_order else operation(a, b)
    if any(is_complex(x) and (x.imag or not is_number(real_part(x))) for x in (a, b)):
        raise UnmodelledError(f"{doing} that is not real")
    a, b = (real_part(x) if is_complex(x) else x for x in (a, b))
    if operation is operator.pow:
        current.get().forbid(
            comparison(ZERO - form_of(a)), f"{doing}, with a base that is not positive", False
        )
    return calculate(operation, a, b) if is_order else Complex(calculate(operation, a, b))


def _extreme(first: Any, second: Any, sign: int) -> Any:
    """Unlike `if`, this does not fork the path."""
    if not (is_number(first) and is_number(second) and Number in (type(first), type(second))):
        return second if (second < first if sign > 0 else second > first) else first
    test = comparison((form_of(second) - form_of(first)).scaled(Fraction(sign)))
    if (known := current.get().settled(test)) is not None:
        return second if known else first
    chosen = choice(test, form_of(second), form_of(first))
    return Number(chosen, is_whole(first) and is_whole(second), is_floating(first) and is_floating(second))


def minimum(first: Any, second: Any) -> Any:
    return _extreme(first, second, 1)


def maximum(first: Any, second: Any) -> Any:
    return _extreme(first, second, -1)


def log(number: Any) -> Any:
    form = form_of(number)
    current.get().forbid(
        comparison(ZERO - form), "takes the logarithm of a number that is not positive", False
    )
    if (known := form.constant) is None:
        return Number(_logarithm(form), floating=True)
    if isinstance(number, Number):
        return Number(constant(constant_log(known)), floating=True)
    return rounded(constant_log(known), math.log(number))


def _logarithm(form: Form) -> Form:
    """The logarithm of a quotient is a difference, unless the divisor is a constant of the run."""
    ((monomial, size),) = form.as_product().terms.items()
    below = Form({tuple((factor, -power) for factor, power in monomial if power < 0): Fraction(1)})
    if all(power < 0 for _, power in monomial):
        return ZERO - applied("ln", below * constant(1 / size))
    if all(name.startswith("run.") for name in variables_in(below)) or len(monomial) != 2:
        return applied("ln", form)
    above, below = form * below, ONE * below
    sign = Fraction(1 if Number(below) > 0 else -1)
    return applied("ln", above.scaled(sign)) - applied("ln", below.scaled(sign))


def exp(number: Any) -> Any:
    if not isinstance(number, Number):
        return math.exp(number)
    if (known := number.form.constant) is not None:
        return math.exp(known)
    current.get().forbid(comparison(constant(_LARGEST_EXPONENT) - number.form), "overflows an exponential")
    return Number(applied("exp", number.form), floating=True)


PRIMITIVES = Primitives(log, exp, lambda x: x**0.5, math.floor, maximum, lambda x: of_type(x, floating=True))
_GROWING = (operator.add, operator.sub, operator.mul, operator.pow, operator.lshift)
_OF_INTEGERS = (*_GROWING, operator.floordiv, operator.mod, operator.rshift)


def _note_integers(operation: Callable[[Any, Any], Any], a: Any, b: Any) -> None:
    """Where numpy's flags or integers would give another answer than Python's, none may be about."""
    if isinstance(a, bool) and isinstance(b, bool):
        current.get().assume(NO_NUMPY, "does arithmetic on two flags, which numpy does differently")
    elif operation in _GROWING and not _fits(operation, a, b):
        current.get().assume(NO_NUMPY_INTEGERS, "computes with integers that may be numpy's, and overflow")


def _fits(operation: Callable[[Any, Any], Any], a: Any, b: Any) -> bool:
    sizes = [abs(side) for side in (a, b) if not isinstance(side, Number)]
    if len(sizes) == 2:
        is_huge = operation in (operator.pow, operator.lshift) and not 0 <= b < 64
        return not is_huge and max(*sizes, abs(operation(a, b))) < INTEGER_LIMIT
    if operation not in (operator.add, operator.sub):
        return operation is operator.mul and min(sizes, default=2) <= 1
    if sizes:
        return sizes[0] <= _LONGEST_STRIDE
    return variables_in(a.form) | variables_in(b.form) <= {"run.index", "run.length"}


def _with_exact_e(number: Any) -> Any:
    """With symbols no tolerance could cover the rounding of e, as in W(x/e), at every setting."""
    if not (isinstance(number, float) and number in (math.e, 1 / math.e) and current.get().has_symbols):
        return number
    e = applied("exp", ONE)
    return Number(e if number > 1 else ONE / e, floating=True)


def calculate(operation: Callable[[Any, Any], Any], a: Any, b: Any) -> Any:
    """Constants come out as they do in floats."""
    if is_number(a) and is_number(b) and not (operation is operator.pow and isinstance(b, Number)):
        a, b = _with_exact_e(a), _with_exact_e(b)
    if is_whole(a) and is_whole(b) and operation in _OF_INTEGERS:
        _note_integers(operation, a, b)
    result = operation(a, b)
    if isinstance(result, complex):
        raise UnmodelledError("takes a root or a power of a negative number")
    rational = operation in (operator.add, operator.sub, operator.mul, operator.truediv)
    if rational and isinstance(result, float) and all(map(is_constant, (a, b, result))):
        return rounded(operation(exactly(a), exactly(b)), result)
    return result
