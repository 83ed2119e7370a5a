"""The built-in rules on arrays of floats, at compiled speed. Importing this module loads numba."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from okpverify.algorithms.compiled_kernels import kernel
from okpverify.algorithms.rule import Rule

Floats: TypeAlias = NDArray[np.float64]

_players: dict[Any, Callable[..., Any]] = {}


def simulate(rule: Rule, values: ArrayLike, weights: ArrayLike) -> Floats:
    """The amounts taken by a rule from `build_rule(name, setting, float)`. Values and weights are finite."""
    values, weights = _floats(values), _floats(weights)
    if values.ndim != 1 or values.shape != weights.shape:
        raise ValueError("values and weights must be flat and equally long")
    arguments = compilable(rule), values, weights, np.empty(len(values))
    # Numba takes far longer to work out a rule's type than to play a short instance.
    if (shape := _shape(rule)) not in _players:
        _players[shape] = kernel(play_into, *arguments)
    _players[shape](*arguments)
    return arguments[-1]


def play_into(rule: Rule, values: Floats, weights: Floats, amounts: Floats) -> None:
    state = rule.start(0.0)
    for index in range(len(values)):
        amounts[index], state = rule.step(state, values[index], weights[index])


def compilable(tree: Any) -> Any:
    """The rule with arrays in place of its lists of parameters."""
    if isinstance(tree, tuple):
        return type(tree)(*map(compilable, tree))
    return np.array(tree) if isinstance(tree, list) else tree


def _shape(tree: Any) -> Any:
    return (type(tree), *map(_shape, tree)) if isinstance(tree, tuple) else type(tree)


def _floats(numbers: ArrayLike) -> Floats:
    # To numba, a read-only or strided array is another type, and so another compilation.
    array = np.asarray(numbers, np.float64)
    return array if array.flags.carray else array.copy()
