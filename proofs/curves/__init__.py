"""The bound curves, derived with sympy."""

from . import formulas, lower, upper

__all__ = ["formulas", "lower", "upper"]
