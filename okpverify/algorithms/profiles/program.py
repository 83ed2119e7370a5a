"""Writing the rule for a profile as a short program that needs only the standard library."""

from __future__ import annotations

import ast
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from string import Template

from okpverify.algorithms.profiles.peaks import peaks
from okpverify.algorithms.profiles.profile import Profile
from okpverify.algorithms.profiles.scale import Kept
from okpverify.model.bound import Functions

_PROGRAM = Template('''\
"""An online rule for the fractional knapsack of capacity 1, with unit values from L to U.

On every input, the optimum is at most profile(critical) times its profit, where the critical
value is the least value that the optimum takes.
"""

# Written by: $command

import heapq
$imports
$constants

# The profile turns only within these stretches: (start, end, the share to hold there).
PEAKS = [$peaks]
MARGIN = 1 + 1e-8  # This covers the rounding of floats.
$helpers

def profile(critical):
$formula


def share(low, high):
    """Returns the greatest share of the optimum that a critical value from low to high is owed."""
    peaks = [top for start, end, top in PEAKS if start <= high and low <= end]
    return max(MARGIN / profile(low), MARGIN / profile(high), *peaks)


class Rule:
    def __init__(self):
        # The optimum so far, lowest first: (unit value, weight, profit held per unit of weight).
        self.segments = [(0.0, 1.0, 0.0)]
        self.room = 1.0

    def offer(self, value, weight):
        """Returns how much to take of an item with this unit value and weight."""
        value, left = float(value), float(weight)
        moved = mean = wanted = 0.0
        while value >= L and left > 0 and self.segments and self.segments[0][0] < value:
            # The item displaces a piece of the optimum. For as long as it stays there, the
            # critical value lies between the value that it displaced and its own.
            old, size, held = heapq.heappop(self.segments)
            piece = min(size, left)
            if piece < size:
                heapq.heappush(self.segments, (old, size - piece, held))
            target = max(held, value * share(min(max(old, L), U), min(value, U)))
            wanted += piece * ((target - held) / value)
            moved += piece
            mean += (target - mean) * (piece / moved)
            left -= piece
        if moved > 0:
            heapq.heappush(self.segments, (value, moved, mean))
        amount = min(wanted, weight, self.room)
        self.room -= amount
        return amount
''')
_LAMBERT_W = '''

def W(x):
    """Returns Lambert's W, the w above -1 with w exp(w) = x, by bisection."""
    low, high = -1.0, 700.0
    while low < (middle := (low + high) / 2) < high:
        low, high = (middle, high) if middle * exp(middle) < x else (low, middle)
    return high
'''


def _operator(op: ast.operator) -> Callable[[_Code, _Code], _Code]:
    return lambda left, right: _Code(ast.BinOp(left.tree, op, right.tree))


@dataclass(frozen=True)
class _Code:
    """A number as the Python that computes it."""

    tree: ast.expr

    __add__, __sub__ = _operator(ast.Add()), _operator(ast.Sub())
    __mul__, __truediv__ = _operator(ast.Mult()), _operator(ast.Div())

    def __neg__(self) -> _Code:
        return _Code(ast.UnaryOp(ast.USub(), self.tree))

    def __str__(self) -> str:
        return ast.unparse(self.tree)


def _name(name: str) -> _Code:
    return _Code(ast.Name(name))


def _literal(number: Fraction | float) -> _Code:
    return _Code(ast.Constant(int(number) if number == int(number) and number < 10**9 else float(number)))


def _call(name: str, *arguments: _Code) -> _Code:
    return _Code(ast.Call(ast.Name(name), [one.tree for one in arguments], []))


def _exp(exponent: _Code) -> _Code:
    # The language of bounds has turned a power into exp and ln.
    match exponent.tree:
        case ast.BinOp(left=power, op=ast.Mult(), right=ast.Call(func=ast.Name(id="log"), args=[base])):
            return _Code(ast.BinOp(base, ast.Pow(), power))
    return _call("exp", exponent)


def _functions(needs_guards: bool) -> Functions:
    def guarded(name: str) -> Callable[[_Code], _Code]:
        return lambda x: _call(name, _call("max", x, _literal(1e-300)) if needs_guards else x)

    return {
        "ln": guarded("log"),
        "sqrt": guarded("sqrt"),
        "exp": _exp,
        "W": lambda x: _call("W", x),
        "min": lambda a, b: _call("min", a, b),
        "max": lambda a, b: _call("max", a, b),
    }


def program(profile: Profile, kept: Kept, command: str) -> str:
    """Returns the text of a file whose class Rule keeps the profile at this c."""
    functions = _functions(needs_guards=profile.validate(kept.c))
    named = {name: _name(name) for name in (*profile.constants, "c", "critical", "error")}
    ratio = profile.finished(profile.bound(named, _literal, functions), named["c"], _literal, functions)
    lines = [f"return {ratio}"]
    if "error" in profile.bound.names:
        lower, upper = ["prediction"] * 2 if "prediction" in named else ["lower", "upper"]
        lines.insert(0, f"error = max(1, critical / {upper}, {lower} / critical)")
    formula = textwrap.indent("\n".join(lines), "    ")
    helpers = _LAMBERT_W if "W(" in formula else ""
    used = {
        part.id for part in ast.walk(ast.parse(f"def f():\n{formula}{helpers}")) if isinstance(part, ast.Name)
    }
    imported = ", ".join(sorted(used & {"exp", "log", "sqrt"}))
    numbers = {
        name: one for name, one in (profile.constants | {"c": kept.c}).items() if name in {"L", "U", *used}
    }
    rows = "".join(f"\n    {tuple(peak)}," for peak in peaks(profile, kept.c, kept.steps))
    return _PROGRAM.substitute(
        command=command,
        imports=f"from math import {imported}\n" if imported else "",
        constants="\n".join(f"{name} = {float(number)}" for name, number in numbers.items()),
        peaks=f"{rows}\n" if rows else "",
        helpers=helpers,
        formula=formula,
    )
