"""Verify the theory of online knapsack with predictions, and your own algorithms against it.

The names in `__all__` are the whole public API. They load on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from okpverify.version import VERSION

if TYPE_CHECKING:
    from okpverify.algorithms.online import IPA, MIX, ZCL, Fr2Int, PPa, PPb, PPn, Pursuit, Sentinel
    from okpverify.api.certify import certify
    from okpverify.api.check import check
    from okpverify.api.compare import compare
    from okpverify.api.frontier import frontier
    from okpverify.api.game import game
    from okpverify.api.prove import prove
    from okpverify.api.run import run
    from okpverify.api.search import assert_competitive, search
    from okpverify.api.sweep import sweep
    from okpverify.model.errors import InputError

__version__ = VERSION
__all__ = [
    "IPA",
    "MIX",
    "ZCL",
    "Fr2Int",
    "InputError",
    "PPa",
    "PPb",
    "PPn",
    "Pursuit",
    "Sentinel",
    "assert_competitive",
    "certify",
    "check",
    "compare",
    "frontier",
    "game",
    "prove",
    "run",
    "search",
    "sweep",
]

_HOMES = {
    "algorithms.online": ("IPA", "MIX", "ZCL", "Fr2Int", "PPa", "PPb", "PPn", "Pursuit", "Sentinel"),
    "api.certify": ("certify",),
    "api.check": ("check",),
    "api.compare": ("compare",),
    "api.frontier": ("frontier",),
    "api.game": ("game",),
    "api.prove": ("prove",),
    "api.run": ("run",),
    "api.search": ("assert_competitive", "search"),
    "api.sweep": ("sweep",),
    "model.errors": ("InputError",),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"okpverify.{home}"), name)
    raise AttributeError(f"module 'okpverify' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
