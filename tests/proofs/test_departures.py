import math

import pytest

from okpverify.proofs.prove.departures import _is_suspect


@pytest.mark.parametrize("function", [math.log, math.log2, math.log10, math.log1p, math.sqrt, math.acos])
def test_a_number_outside_a_domain_fails_as_in_floats_whatever_this_python_says(function):
    with pytest.raises(ValueError) as raised:
        function(-2.0)
    assert not _is_suspect(raised.value)
    with pytest.raises(ValueError) as other:
        float("two")
    assert _is_suspect(other.value)
