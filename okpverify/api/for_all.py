"""`certify --for-all`: deciding a theorem whose numbers are symbols."""

import time
from collections.abc import Callable
from dataclasses import replace

from okpverify.adversaries import settings
from okpverify.algorithms.protocol import Algorithm
from okpverify.evidence.certifications import lower_end, verdict_of
from okpverify.evidence.commands import identity
from okpverify.evidence.records.certify import CertifyRecord
from okpverify.model.bound import Bound
from okpverify.model.flags import Given
from okpverify.model.latex import latex_of
from okpverify.model.notation import figure
from okpverify.problems.domain import Domain
from okpverify.problems.instance import INSTANCE_NAMES
from okpverify.proofs import certify as certifier
from okpverify.proofs import witnesses

_PROVING_SHARE = 0.7
_LEAST_SECONDS = 3.0
"""The real code is tried for this long even if a proof has used up the time."""


def attempt_for_all(
    code: Algorithm, domain: Domain, bound: str | None, deadline: float, progress: Callable[[int, int], None]
) -> tuple[Domain, certifier.Attempt]:
    """Returns the domain with a built-in rule's default parameters, and what could be proved on it."""
    points = settings.varied_points(domain)
    setting = code.completed(domain.setting_at(points[0]))
    own = {name: given for name, given in setting.params.items() if name not in domain.symbols}
    domain = replace(domain, setting=replace(domain.setting, params=own))
    if claimed := bound or code.guarantee(witnesses.with_small_weights(setting)):
        # This refuses a name that is neither a symbol nor a number of the setting.
        names = Bound(claimed).needs(setting.params) - INSTANCE_NAMES
        Bound("+".join(["1", *sorted(names)]))(witnesses.with_small_weights(setting).variables())
    now = time.monotonic()
    limit = now + _PROVING_SHARE * max(0, deadline - now)
    return domain, certifier.for_all.attempt(
        code, domain, Bound(claimed) if claimed else None, points, limit, progress
    )


def certified_for_all(
    code: Algorithm,
    domain: Domain,
    proof: certifier.Attempt,
    bound: str | None,
    conventions: Given,
    deadline: float,
) -> CertifyRecord:
    """Tries the real code at many settings beside an attempt at a proof, and decides the bound."""
    setting, claimed = domain.setting, Bound(bound) if bound else None
    text, variables = claimed.text if claimed else None, witnesses.with_small_weights(setting).variables()

    def is_shown() -> bool:
        return proof.meets if claimed else proof.formula is not None

    def surveyed() -> settings.Surveyed:
        seconds = max(_LEAST_SECONDS if proof.formula else 0.05, deadline - time.monotonic())
        held = text or proof.formula
        return settings.survey(code, domain, held, proof.settings, is_proved=is_shown(), seconds=seconds)

    found = surveyed()
    if proof.formula and found["violation"] and (is_shown() or found["violation"] != "ratio"):
        proof = proof.withdrawn("a run of the real code contradicts what was proved")
        found = found if claimed else surveyed()
    verdict, upper = (
        verdict_of(bool(found["violation"]), is_shown()),
        certifier.for_all.records.upper_end(domain, proof.formula),
    )
    filed = identity("certify", code.name, setting, conventions, text, domain.texts)
    is_number = claimed and claimed.needs(setting.params) <= variables.keys()
    record: CertifyRecord = {
        "id": filed["id"],
        "command": filed["command"],
        "algorithm": code.name,
        "setting": setting.to_json(),
        "bound_expression": text,
        "method": "certify",
        "verdict": verdict,
        "lower": lower_end(found["witness"], setting, upper),
        "upper": upper,
        "formula": proof.formula,
        "latex": proof.formula and latex_of(proof.formula),
        "statement": proof.sentence,
        "bound": figure(claimed(variables)) if claimed and is_number else None,
        "violation": found["violation"],
        "reason": proof.reason if verdict == "unknown" else None,
        "stopped": "seconds" if proof.is_late else None,
        "at": found["at"],
        "witness": found["witness"],
        "smallest": found["smallest"],
        "findings": found["findings"],
        "notes": found["notes"],
        "survey": found["survey"],
        "invariant": proof.invariant,
        "threshold": None,
        "files": proof.files,
        "digest": certifier.digest_of_all(proof.files),
        "certificate": proof.certificate,
    }
    return record | {"for_all": found["for_all"]} if domain.texts else record
