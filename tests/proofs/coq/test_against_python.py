"""Runs the generated steps inside Coq, and compares each amount with the shipped Python's.

Coq cannot compute with reals, so python/arithmetic.v is swapped for one over the rationals, and both sides
take x - 1 for ln x. The heap, the loop and the steps are the files that the proofs use.
"""

import random
import re
from fractions import Fraction

from okpverify.algorithms import frontier, zcl
from okpverify.algorithms.frontier import Targets
from okpverify.algorithms.ipa import ipa_over_zcl
from okpverify.algorithms.mix import MIXRule
from okpverify.algorithms.pp_a import PPaRule
from okpverify.algorithms.pp_b import PPbRule
from okpverify.algorithms.pursuit import PursuitRule
from okpverify.algorithms.rule import play
from okpverify.proofs.coq import compiler, project

RATIONALS = """From Coq Require Export Bool List QArith.
Export ListNotations.
Notation R := Q.
Notation "a + b" := (Qred (Qplus a b)) : Q_scope.
Notation "a - b" := (Qred (Qminus a b)) : Q_scope.
Notation "a * b" := (Qred (Qmult a b)) : Q_scope.
Notation "a / b" := (Qred (Qdiv a b)) : Q_scope.
#[global] Open Scope Q_scope.
Definition is_at_most := Qle_bool.
Definition is_less a b := negb (Qle_bool b a).
Definition is_equal := Qeq_bool.
Definition Rmin a b := if Qle_bool a b then a else b.
Definition Rmax a b := if Qle_bool a b then b else a.
Definition ln x := x - 1.
"""
RUNS = """Require Import OKP.python.steps.
Fixpoint run (r : Rule) state items :=
  match items with
  | [] => []
  | (v, w) :: rest => let (x, next) := step r state v w in (Qnum x, Zpos (Qden x)) :: run r next rest
  end.
Definition amounts r := run r (start r 0).
Open Scope Z_scope.
"""


def spelled(given):
    if isinstance(given, tuple):
        return f"({type(given).__name__} {' '.join(map(spelled, given))})"
    return str(given).lower() if isinstance(given, bool) else f"({given.numerator} # {given.denominator})"


def rules():
    one, two, four = map(Fraction, (1, 2, 4))
    yield from (PPbRule(two), PPaRule(two), zcl.fractional_zcl(one, four), ipa_over_zcl(two, Fraction(3)))
    yield MIXRule(Fraction(1, 3), PPaRule(two), zcl.fractional_zcl(one, four))
    for lower, upper, eager in [(2, 2, False), (2, 3, False), (1, 4, False), (4, 4, False), (2, 3, True)]:
        yield PursuitRule(Targets(one, four, Fraction(lower), Fraction(upper), one / 4, one / 7), eager)


def instances(rng):
    """With few values and weights, so that ties in the heap and exact fits are common."""
    for parts in (3, 4, 8, 8, 12, 12):
        yield [(Fraction(rng.randint(1, 8), 2), Fraction(rng.randint(0, 4), parts)) for _ in range(14)]
    yield [(Fraction(value, 4), Fraction(1, 8)) for value in range(4, 15)] + [(Fraction(4), Fraction(2))]


def test_coq_and_python_take_the_same_amounts(coq, tmp_path, monkeypatch):
    files = project.assemble()
    for module in (zcl, frontier):
        monkeypatch.setattr(module, "log", lambda x: x - 1)
    rng = random.Random(0)
    cases = [(rule, items) for rule in rules() for items in instances(rng)]
    files.modules["python.arithmetic"] = RATIONALS
    files.modules["runs"] = RUNS + "".join(
        f"Compute amounts {spelled(rule)} [{'; '.join(f'({spelled(v)}, {spelled(w)})' for v, w in items)}].\n"
        for rule, items in cases
    )
    files.write(tmp_path)
    result = dict(compiler.compile_all(coq, tmp_path, compiler.needed_for(files, ["runs"]), 1))["runs"]
    assert not result.failure
    for (rule, items), printed in zip(cases, result.output.split("=")[1:], strict=True):
        amounts = [Fraction(int(a), int(b)) for a, b in re.findall(r"(-?\d+),\s+(\d+)", printed)]
        assert amounts == play(rule, items, Fraction(0)), (rule, items)
