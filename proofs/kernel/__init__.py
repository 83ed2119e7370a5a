"""All that a proof must trust. docs/trust.md describes each file."""

from . import builtins, knapsack, nodes, solvers, statements, terms, theorem

__all__ = ["builtins", "knapsack", "nodes", "solvers", "statements", "terms", "theorem"]
