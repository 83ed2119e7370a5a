"""The proofs, named as the claims are."""

from . import claims, fr2int, frequency, ipa, lower_bounds, mix, pp_a, pp_b, pp_n, pursuit, zcl

__all__ = [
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
