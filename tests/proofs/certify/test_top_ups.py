"""The certificate of a rule that stops when it is all but full is rebuilt from its saved form."""

import json
import math

from okpverify.model.bound import Bound
from okpverify.problems.setting import Setting
from okpverify.proofs import certify as certifier
from okpverify.usercode import subject_of


class Stopper:
    inside = used = 0.0

    def offer(self, value, weight):
        if value < 2 or self.used >= 1 - 1e-12:
            return 0.0
        ratio = 2 + math.log(3)
        amount = weight / ratio
        if value <= 6:
            amount = min(weight, max(0.0, (1 + math.log(value / 2)) / ratio - self.inside))
            self.inside += amount
        self.used += amount
        return amount


def test_the_certificate_is_rebuilt():
    setting, bound = Setting.of(range=(1, 9), interval=(2, 6)), Bound("2 + ln(upper/lower)")
    code = subject_of(Stopper).readings(setting)[0]
    found = certifier.attempt(code, setting, bound, None, math.inf, lambda *_: None)
    assert found.meets
    _, certificate = certifier.records.rebuilt(json.loads(json.dumps(found.certificate)), setting, bound)
    assert certificate.plan.parts[0].top_up is not None
    again = certifier.records.spelled_obligations(certificate.obligations)
    assert len(again) == len(found.certificate["obligations"])
    assert all(map(certifier.records.is_same, again, found.certificate["obligations"]))
