"""Lower bounds against all algorithms: the best ratio on a family of inputs, with a certificate."""

from .family import hard_family, hard_setting
from .solve import exact_value, solve_game

__all__ = ["exact_value", "hard_family", "hard_setting", "solve_game"]
