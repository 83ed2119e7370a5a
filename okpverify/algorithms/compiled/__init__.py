"""The built-in rules on arrays of floats, at compiled speed. Without numba they run as plain Python."""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from okpverify.algorithms.rule import Rule

Floats: TypeAlias = NDArray[np.float64]

_kernels: dict[Any, Callable[..., Any]] = {}


@cache
def can_compile() -> bool:
    """Loads numba if it can. Some platforms have none, and it refuses a numpy that is newer than itself."""
    try:
        return not import_module("numba").config.DISABLE_JIT
    except (ImportError, OSError):
        return False


def simulate(rule: Rule, values: ArrayLike, weights: ArrayLike) -> Floats:
    """Returns the amounts that a rule from `build_rule(name, setting, float)` takes of finite items."""
    values, weights = _floats(values), _floats(weights)
    if values.ndim != 1 or values.shape != weights.shape:
        raise ValueError("values and weights must be flat and equally long")
    amounts = np.empty(len(values))
    call_compiled(play_into, rule, values, weights, amounts)
    return amounts


def call_compiled(function: Callable[..., None], first: Any, *arrays: Floats) -> None:
    """Runs `function` compiled. Only the type of `first`, a rule or an array, may differ between calls."""
    if not can_compile():
        with np.errstate(all="ignore"):
            function(first, *arrays)
        return
    # Numba takes far longer to work out a rule's type than to play a short instance.
    if (key := (function, _shape(first))) not in _kernels:
        from okpverify.algorithms.compiled.kernels import kernel

        _kernels[key] = kernel(function, _with_arrays(first), *arrays)
    _kernels[key](_with_arrays(first), *arrays)


def play_into(rule: Rule, values: Floats, weights: Floats, amounts: Floats) -> None:
    state = rule.start(0.0)
    for index in range(len(values)):
        amounts[index], state = rule.step(state, values[index], weights[index])


def _with_arrays(tree: Any) -> Any:
    """Returns the rule with arrays in place of its lists of parameters."""
    if isinstance(tree, tuple):
        return type(tree)(*map(_with_arrays, tree))
    return np.array(tree) if isinstance(tree, list) else tree


def _shape(tree: Any) -> Any:
    return (type(tree), *map(_shape, tree)) if isinstance(tree, tuple) else type(tree)


def _floats(numbers: ArrayLike) -> Floats:
    # To numba, a read-only or strided array is another type, and so another compilation.
    array = np.asarray(numbers, np.float64)
    return array if array.flags.carray else array.copy()
