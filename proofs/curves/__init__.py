"""The bound curves, derived with sympy. It is slow to import, so each module loads on first use."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from . import families, formulas, lower, trades, upper

__all__ = ["families", "formulas", "lower", "trades", "upper"]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(f"{__name__}.{name}")
