"""The proofs, named as the claims are. Each is loaded on first use, since `certify` needs none of these."""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from . import (
        caps,
        claims,
        fr2int,
        frequency,
        ipa,
        lower_bounds,
        mix,
        pp_a,
        pp_b,
        pp_n,
        profiles,
        pursuit,
        zcl,
    )

__all__ = [
    "caps",
    "claims",
    "fr2int",
    "frequency",
    "ipa",
    "lower_bounds",
    "mix",
    "pp_a",
    "pp_b",
    "pp_n",
    "profiles",
    "pursuit",
    "zcl",
]


def __getattr__(name: str) -> ModuleType:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(f"{__name__}.{name}")
