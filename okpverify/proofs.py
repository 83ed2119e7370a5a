"""Mounts the top-level `proofs` folder here, so that a user's module of that name cannot shadow it."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from proofs import blend as blend
    from proofs import bounded as bounded
    from proofs import derivation as derivation
    from proofs import eager as eager
    from proofs import envelope as envelope
    from proofs import families as families
    from proofs import formulas as formulas
    from proofs import heap as heap
    from proofs import impossible as impossible
    from proofs import load as load
    from proofs import lower_curves as lower_curves
    from proofs import point as point
    from proofs import potential as potential
    from proofs import proof as proof
    from proofs import rounding as rounding
    from proofs import second_opinion as second_opinion
    from proofs import segments as segments
    from proofs import solvers as solvers
    from proofs import split as split
    from proofs import threshold as threshold
    from proofs import upper_curves as upper_curves

__path__ = [str(Path(__file__).resolve().parent.parent / "proofs")]
