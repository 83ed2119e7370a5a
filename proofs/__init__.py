"""Symbolic derivations and machine-checked proofs. Import as `okpverify.proofs`."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from . import certify as certify
    from . import coq as coq
    from . import curves as curves
    from . import kernel as kernel
    from . import prove as prove
    from . import queries as queries
    from . import second_opinion as second_opinion
    from . import symbolic as symbolic
    from . import theorems as theorems
    from . import witnesses as witnesses
