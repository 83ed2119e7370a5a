import pytest
import sympy

from okpverify.model.errors import InputError
from okpverify.proofs.curves import formulas
from okpverify.proofs.curves.derivation import Derivation


def test_a_derivation_matches_only_an_equal_formula():
    L, U = formulas.symbols("L U")
    derived = Derivation([], sympy.log(sympy.E * U) - sympy.log(L))
    assert derived.matches("1 + ln(U/L)")
    assert not derived.matches("1.000000000000000000001 + ln(U/L)")


@pytest.mark.parametrize(
    "tree", [["eval", "x"], "x; alert(1)", ["Add", 1], [], "9" * 41, ["Add", *["x"] * 3000]]
)
def test_a_saved_formula_is_only_data(tree):
    with pytest.raises(InputError):
        formulas.decode(tree)
