"""`certify --for-all`: deciding a theorem whose numbers are symbols."""

import time

from okpverify.adversaries import settings
from okpverify.algorithms.protocol import Algorithm
from okpverify.evidence.certifications import lower_end, verdict_of
from okpverify.evidence.commands import identity
from okpverify.evidence.records.certify import CertifyRecord
from okpverify.model.bound import Bound
from okpverify.model.flags import Given
from okpverify.model.notation import figure
from okpverify.problems.domain import Domain
from okpverify.proofs import certify as certifier
from okpverify.proofs import witnesses


def certified_for_all(
    code: Algorithm, domain: Domain, bound: str | None, conventions: Given, deadline: float
) -> CertifyRecord:
    """Decides the bound on the domain, whose prediction has been opened by `check_on_domain`."""
    setting, claimed = domain.setting, Bound(bound) if bound else None
    text, variables = claimed.text if claimed else None, witnesses.with_small_weights(setting).variables()
    # With a proof, this takes the derived formula for a missing bound, the solver's points, and `is_proved`.
    found = settings.survey(code, domain, text, seconds=max(0.05, deadline - time.monotonic()))
    filed = identity("certify", code.name, setting, conventions, text, domain.texts)
    is_number = claimed and claimed.needs(setting.params) <= variables.keys()
    return {
        "id": filed["id"],
        "command": filed["command"],
        "algorithm": code.name,
        "setting": setting.to_json(),
        "for_all": found["for_all"],
        "bound_expression": text,
        "method": "certify",
        "verdict": verdict_of(bool(found["violation"]), is_shown=False),
        "lower": lower_end(found["witness"], setting, None),
        "upper": None,
        "bound": figure(claimed(variables)) if claimed and is_number else None,
        "violation": found["violation"],
        "reason": None if found["violation"] else "no sampled setting shows a fault, which proves nothing",
        "stopped": None,
        "at": found["at"],
        "witness": found["witness"],
        "smallest": found["smallest"],
        "findings": found["findings"],
        "notes": found["notes"],
        "survey": found["survey"],
        "invariant": [],
        "threshold": None,
        "files": {},
        "digest": certifier.digest_of_all({}),
        "certificate": None,
    }
