"""What the claims of earlier releases called for, so that their results files can still be tied to them."""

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
    about += [claim.get(key) for key in ("repaired", "unproved") if key in claim]
    for entry in claim["evidence"]:
        about += [entry.get(key) for key in _ENTRY]
        if isinstance(inside := entry.get(entry["kind"]), dict):
            about += [inside.get(key) for key in _INSIDE[entry["kind"]]]
        about += [(item["name"], item["purpose"], item["smtlib"]) for item in obligations_of(entry)]
    return hashlib.sha256(json.dumps(about, sort_keys=True).encode()).hexdigest()[:32]


FORMAT_1 = {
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
FORMAT_2 = {
    "7cd62fc5ebc82bdbed3086e80f6e4d14",  # pp-b-ratio
    "55334c8af6523a5441a7838293e539f7",  # pp-a-ratio
    "c7c4c1b2e7f4168dfb2b41c35d63b998",  # pp-n-ratio
    "6ee8cb6775bebb5e825184641c01f55f",  # unit-weight-exact
    "3346b21de0b352ad8b69d662c4cd57a7",  # zcl-ratio
    "e609ef9b67b05615cd46d0f5c6e4a0c6",  # zcl-lower
    "0498388940e5c4a8ab7dd99f5af9e306",  # zcl-integral
    "488b1be727e482c57d259ca17e0a7a8b",  # zcl-integral-finite
    "6f359a798c6c8a6bd440f7b377eaf0f2",  # ipa-ratio
    "ba76e90d13cbc7709c13f599e82bfce6",  # point-lower
    "14a2cc38aed1fa514ca0b154c79b5bed",  # interval-lower
    "8585b53ab1bf217f1c3e1db0867ff6f9",  # integral-lower
    "5be5b9c6daecfabaded03680c732d8ff",  # mix-tradeoff
    "b42e80d021a23ec74d6294784d6223bc",  # mix-uncapped
    "fd6739ea2e80ec7dd1ee6c885a82a747",  # mix-sharp
    "37dd058fe71586711acc41370b4d91d4",  # tradeoff-lower
    "7586aafaad7fead8b25894d241f6e5f5",  # tradeoff-additive
    "d45b1a6bb38290fee590d43806f75ddd",  # tradeoff-asymptotic
    "98d6393f12fd65a9cf8344f0e2b5468f",  # fr2int-ratio
    "a3daf16001481af9744cbc699d543c64",  # fr2int-limit
    "ab5b61cd65c48990fa9f72ec0a45f3eb",  # integral-large-items
    "9c1be780a4143d749c6adcb8b17606f2",  # integral-unbounded-values
    "be37aed0d9fc3dc04e2f333de4900856",  # frequency-interval
    "819eff7f4544dbd3da44246f24ce18dd",  # frontier-lower
    "9499870c1e768688dd3ad6d0613cf92b",  # bounded-optimum
    "a6a577111e659c126a1daecc10fd1994",  # pursuit-optimal
}
