import sympy

from okpverify.proofs.curves import formulas
from okpverify.proofs.curves.derivation import Derivation


def test_a_derivation_matches_only_an_equal_formula():
    L, U = formulas.symbols("L U")
    derived = Derivation([], sympy.log(sympy.E * U) - sympy.log(L))
    assert derived.matches("1 + ln(U/L)")
    assert not derived.matches("1.000000000000000000001 + ln(U/L)")
