"""All that a proof must trust. docs/trust.md describes each file."""

from . import builtins, knapsack, memory, nodes, recipes, solvers, statements, terms, theorem

__all__ = ["builtins", "knapsack", "memory", "nodes", "recipes", "solvers", "statements", "terms", "theorem"]
