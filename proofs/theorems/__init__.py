"""The proofs, named as the claims are."""

from . import caps, claims, fr2int, frequency, ipa, lower_bounds, mix, pp_a, pp_b, pp_n, pursuit, zcl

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
    "pursuit",
    "zcl",
]
