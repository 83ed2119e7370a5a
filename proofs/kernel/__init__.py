"""All that a proof must trust: terms, paths, the proof language and the solvers."""

from . import proof, second_opinion, solvers

__all__ = ["proof", "second_opinion", "solvers"]
