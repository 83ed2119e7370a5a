"""Telling from its answers that code computes in a shorter number type than Python's float."""

import math
import struct
from collections.abc import Sequence

_TYPES = {"float16": ("e", 2.0**-10, 8), "float32": ("f", 2.0**-23, 18)}
"""Each type has its code in `struct`, its spacing at 1, and more bits than any round number has."""


def number_type(amounts: Sequence[float], seen: float) -> tuple[str, float] | None:
    """Returns the type's name and precision. `seen` is that of the types that the code was seen to return.

    The amounts must be for weights that the type cannot hold, or exact code could give the same.
    """
    taken = [amount for amount in amounts if amount]
    for name, (code, precision, bits) in _TYPES.items():
        fit = all(abs(x) < 6e4 and struct.unpack(code, struct.pack(code, x))[0] == x for x in taken)
        if precision == seen or (fit and any(math.frexp(x)[0] * 2**bits % 1 for x in taken)):
            return name, precision
    return None
