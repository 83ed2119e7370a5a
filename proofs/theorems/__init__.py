"""The proofs, named as the claims are."""

from . import fr2int, ipa, lower_bounds, mix, point_prediction, pursuit, zcl

__all__ = ["fr2int", "ipa", "lower_bounds", "mix", "point_prediction", "pursuit", "zcl"]
