"""A ledger's certificate replays, and the kernel does not take its clauses or its bands on trust."""

import json
import math
from dataclasses import replace
from fractions import Fraction

import pytest

from okpverify.evidence import certifications
from okpverify.model.bound import Bound
from okpverify.problems.setting import Setting
from okpverify.proofs import certify as certifier
from okpverify.usercode import subject_of

SETTING, BOUND = Setting.of(range=(1, 9)), Bound("6")


class Halves:
    cheap = dear = 0.5

    def offer(self, value, weight):
        if value < 3:
            amount = min(weight, self.cheap)
            self.cheap -= amount
        else:
            amount = min(weight, self.dear)
            self.dear -= amount
        return amount


@pytest.fixture(scope="module")
def found():
    code = subject_of(Halves).readings(SETTING)[0]
    return certifier.attempt(code, SETTING, BOUND, None, math.inf, lambda *_: None)


def rebuilt(found):
    return certifier.records.rebuilt(json.loads(json.dumps(found.certificate)), SETTING, BOUND)


def holds(claim, certificate, part):
    """Builds the theorem with this part as `replay` does, and puts its steps to the solver."""
    strategy, plan = certifier.strategy, replace(certificate.plan, parts=(part,))
    theorem = strategy.argue(
        claim.statement, plan, BOUND, strategy.Prover(None, certificate.hints), lambda *_: []
    )
    prover = strategy.Prover(strategy.Queries(math.inf))
    return all(prover.decide(x)[0] == "unsat" for x in theorem.obligations() if x.purpose == "step")


def test_the_certificate_is_rebuilt(found):
    claim, certificate = rebuilt(found)
    again = certifier.records.spelled_obligations(certificate.obligations)
    assert found.meets
    assert len(again) == len(found.certificate["obligations"])
    assert all(map(certifier.records.is_same, again, found.certificate["obligations"]))
    assert certifier.records.invariant_of(claim.statement, certificate.plan) == found.invariant
    assert any(line.startswith("(band 1 is 1 to 3, band 2 is 3 to 9; ") for line in found.invariant)


FORGERIES = {
    "a lower ratio": lambda part: {"ratio": part.ratio * Fraction(999, 1000)},
    "a narrower band": lambda part: {"bands": (part.bands[0], part.bands[1]._replace(high=Fraction(8)))},
    "a false clause": lambda part: {"clauses": (*part.clauses, ~part.clauses[-1])},
    "a rate above the ratio": lambda part: {"rate": 2 * part.ratio},
}


@pytest.mark.parametrize("forgery", FORGERIES.values(), ids=FORGERIES)
def test_a_forged_ledger_is_no_proof(found, forgery):
    claim, certificate = rebuilt(found)
    (part,) = certificate.plan.parts
    assert holds(claim, certificate, part)
    assert not holds(claim, certificate, replace(part, **forgery(part)))


def test_a_ledger_that_no_theorem_uses_is_not_shown_as_an_invariant(found):
    claim, certificate = rebuilt(found)
    idle = replace(certificate.plan, upper=None, for_bound=True)
    assert not any("band" in line for line in certifier.records.invariant_of(claim.statement, idle))


def test_the_report_says_what_the_accounts_are(found):
    (line,) = certifications.why(
        {"setting": {"range": (1, 9)}, "invariant": found.invariant, "threshold": None}
    )
    assert all(f"[{name}_in_band1] is" in line for name in ("offered", "taken", "missed"))
