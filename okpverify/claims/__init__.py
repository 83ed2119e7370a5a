"""All the claims, in the order of the report."""

from collections.abc import Sequence

from okpverify.checking.claim import Claim
from okpverify.claims import (
    caps,
    fr2int,
    frequency,
    frontier,
    integral,
    ipa,
    lower,
    mix,
    pp_a,
    pp_b,
    pp_n,
    profiles,
    pursuit,
    tradeoff,
    zcl,
)
from okpverify.model.errors import unknown_name

_THEOREMS = (
    pp_b,
    pp_a,
    pp_n,
    zcl,
    ipa,
    lower,
    mix,
    tradeoff,
    fr2int,
    integral,
    frequency,
    frontier,
    pursuit,
    profiles,
    caps,
)
CLAIMS: dict[str, Claim] = {claim.id: claim for theorem in _THEOREMS for claim in theorem.CLAIMS}


def claims_named(names: Sequence[str]) -> list[Claim]:
    """Returns the claims with these names, or all claims if no name is given."""
    for name in names:
        if name not in CLAIMS:
            raise unknown_name("claim", name, CLAIMS)
    return [CLAIMS[name] for name in dict.fromkeys(names or CLAIMS)]
