"""What the claims of the first release called for, so that its results files can still be tied to them."""

import hashlib
import json
from typing import Any

from okpverify.evidence.records.claim import ClaimRecord
from okpverify.evidence.verdicts import obligations_of

_HEADING = ("id", "paper", "role", "statement", "hypotheses", "bound", "formula", "expected", "erratum")
_ENTRY = (
    "bearing",
    "name",
    "kind",
    "trusted",
    "curve",
    "published",
    "holds",
    "finding",
    "expects",
    "exceeds",
    "limit",
    "within",
)
_INSIDE = {
    "witness": ("algorithm", "setting", "bound"),
    "search": ("algorithm", "setting", "bound_expression"),
    "game": ("setting", "robustness", "sequences"),
}


def digest(claim: ClaimRecord) -> str:
    """Digests what the claim and its entries are about. What was found is left out, as it is rechecked."""
    about: list[Any] = [[claim.get(key) for key in _HEADING], claim["curve"]]
    for entry in claim["evidence"]:
        about += [entry.get(key) for key in _ENTRY]
        if isinstance(inside := entry.get(entry["kind"]), dict):
            about += [inside.get(key) for key in _INSIDE[entry["kind"]]]
        about += [(item["name"], item["purpose"], item["smtlib"]) for item in obligations_of(entry)]
    return hashlib.sha256(json.dumps(about, sort_keys=True).encode()).hexdigest()[:32]


def is_as_released(claim: ClaimRecord) -> bool:
    return not {"repaired", "unproved"} & claim.keys() and digest(claim) in _RELEASED


_RELEASED = {
    "8ca15dad275982ca6bc02eb04f31b44c",  # pp-b-ratio
    "d0b995c85d068bc9a195da02551f9526",  # pp-a-ratio
    "586f9394fbada789dffa93f15fcb3901",  # pp-n-ratio
    "ea64897eeed9a9936f461697564a7eed",  # unit-weight-exact
    "c3fc268f4261db36711b671e57c608b0",  # zcl-ratio
    "4bb84caec7f8946610c663334838223f",  # zcl-lower
    "15bd80d9b9f06e4dc72760a036b6a6f7",  # zcl-integral
    "7c1f7978ce599614237306e2977a9219",  # zcl-integral-finite
    "411e1cc3b13ecc05f7e003b781a387f4",  # ipa-ratio
    "76605c45edc8867eb111500836faff3b",  # point-lower
    "78be515da4a5d47628000c87ba00411d",  # interval-lower
    "71b0fd1f14671b3f17ccbbd3918d6194",  # integral-lower
    "ea2296828464d26166096078572d2cd3",  # mix-tradeoff
    "1844edae1437a62be85824b94e6e6a67",  # mix-uncapped
    "70ebecabb1e2c540787f8a6fa8a7da44",  # mix-sharp
    "80b43419dbad12208e815b1cd9cfd878",  # tradeoff-lower
    "cb223ba124c33519a28b760f0ae740d3",  # tradeoff-additive
    "d36b5a091951a7d964a05c024b014bca",  # tradeoff-asymptotic
    "7e04de725ea53b50910c379c47738764",  # fr2int-ratio
    "b177d4bed1f60660097d9bc1e28d1bd3",  # fr2int-limit
    "c93d975bffa98a8dcac37931e9ce48a8",  # integral-large-items
    "1dce4b5f318126fe0a443f41a31b14ed",  # integral-unbounded-values
    "b47aa6103327f2717f816e7290dfa9ed",  # frequency-interval
    "14755582979ee2a6bb62602df147751e",  # frontier-lower
    "f9d61a84a869ddd99779fbc8c6273b01",  # bounded-optimum
    "039deecbd60e8a6938034f05e0076cc3",  # pursuit-optimal
}
