"""All that a proof must trust. docs/trust.md describes each file."""

from . import (
    amounts,
    builtins,
    knapsack,
    memory,
    nodes,
    profiles,
    recipes,
    solvers,
    statements,
    terms,
    theorem,
)

__all__ = [
    "amounts",
    "builtins",
    "knapsack",
    "memory",
    "nodes",
    "profiles",
    "recipes",
    "solvers",
    "statements",
    "terms",
    "theorem",
]
