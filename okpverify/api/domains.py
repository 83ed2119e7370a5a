"""Reading a user's code for all the settings of a domain, as `search` and `certify` do under `--for-all`."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from okpverify.adversaries import settings
from okpverify.algorithms.protocol import Algorithm, free_prediction, held_to
from okpverify.model.bound import Bound
from okpverify.model.errors import InputError
from okpverify.model.reading import About
from okpverify.problems.domain import Domain
from okpverify.problems.setting import Setting
from okpverify.usercode import check_as_read, user_code

Result = TypeVar("Result")


def check_on_domain(
    subject: Algorithm, domain: Domain, bound: str | None, check: Callable[[Algorithm, Domain], Result]
) -> tuple[Result, About]:
    """Does what `check_as_read` does. `check` gets the domain with any prediction that is left out opened.

    Raises InputError if the hypotheses cannot be met, or if neither the code nor the bound knows a symbol.
    """
    setting = _readable_setting(subject, domain, bound)
    names = Bound(bound).needs(setting.params) if bound else set()

    def opened(code: Algorithm) -> Result:
        code.check_parameters(completed := code.completed(setting), names)
        promise = replace(domain.setting, untrusted=held_to(code, completed, names).untrusted)
        return check(code, replace(domain, setting=promise).opened(free_prediction(code, completed, names)))

    return check_as_read(subject, setting, bound, opened)


def _readable_setting(subject: Algorithm, domain: Domain, bound: str | None) -> Setting:
    """Returns a setting at which the code can be read. That it fails at others is then a finding."""
    code, refusals = user_code(subject), []
    for setting in settings.first_settings(domain):
        try:
            if code:
                code.readings(setting, Bound(bound).names if bound else ())
        except InputError as error:
            refusals.append(error)
        else:
            return setting
    raise refusals[0]
