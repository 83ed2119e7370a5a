"""The bound curves, derived with sympy."""

from . import families, formulas, lower, upper

__all__ = ["families", "formulas", "lower", "upper"]
