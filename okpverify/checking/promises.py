"""Seeded checks that a built-in name gets the rule and the guarantee that were proved, whatever the flags.

A proof has one spelling of each parameter, and only the flags that bear on it. Here the catalogue gets real
settings, and each is compared with the promise that must cover it.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache, partial
from random import Random
from typing import Any, NamedTuple

from okpverify.algorithms import catalogue
from okpverify.checking import samples
from okpverify.checking.cross_checks import CrossCheck, no_fault
from okpverify.checking.decimals import Decimals
from okpverify.checking.objects import differences, is_near, proved_rule, with_aim
from okpverify.checking.vocabulary import INTERVAL, POINT, Usage, inner_choices, promise
from okpverify.model.bound import Bound
from okpverify.model.errors import InputError
from okpverify.problems.setting import Setting

SETTINGS = 120
_YES = (True, 1, 1.0, "1", "true", "True", "TRUE", "yes", "Yes", "on", "y")
_NO = (False, 0, 0.0, "0", "false", "False", "FALSE", "no", "No", "off", "n")
_UNLIMITED = (math.inf, "inf", "Inf", "infinity", "none")
"""The catalogue may refuse a spelling. If it accepts one, it must give it this meaning."""
_SWITCHES = {"pp-n": "strict", "pursuit": "eager"}
_NUMBERS = {"mix": "trust", "fr2int": "delta", "pursuit": "robustness"}


class _Proved(NamedTuple):
    rule: Any
    bound: Fraction | None


def _proved(usage: Usage, given: samples.Parameters) -> _Proved:
    """Returns the proved rule and bound, or raises InputError if no promise covers these flags."""
    if usage.name != "fr2int":
        if usage.integral and usage.name != "zcl":
            raise InputError("it is not proved for whole items")
        return _promised(usage, given)
    # Fr2Int is proved over any inner algorithm, with the same loss as over ZCL.
    words = dict(usage.words)
    name, _, rest = words.pop("inner").partition("+")
    own = tuple((words | ({"inner": rest} if rest else {})).items())
    inner = _proved(usage._replace(name=name, integral=False, words=own), given)
    rule, over_zcl = _promised(Usage("fr2int", POINT, True, True, True, (("inner", "zcl"),)), given)
    alpha = _promised(Usage("zcl"), given).bound
    return _Proved(
        rule._replace(inner=inner.rule), over_zcl and alpha and inner.bound and inner.bound * over_zcl / alpha
    )


def _promised(usage: Usage, given: samples.Parameters) -> _Proved:
    made, value = promise(usage), partial(Decimals().precisely, **given)
    if not value(made.accepted):
        raise InputError("the proof has it refuse them")
    bounds = [value(bound) for condition, bound in made.bounds if value(condition)]
    return _Proved(proved_rule(made.algorithm.run, given), max(bounds, default=None))


def _drawn(
    name: str, choices: list[str], rng: Random, given: samples.Parameters
) -> tuple[dict[str, Any], tuple[tuple[str, str], ...]]:
    """Returns the keywords of a setting, and the words of its parameters as the proofs spell them."""

    def typed(key: str) -> Any:
        return samples.as_type(given[key], rng.choice([str, *samples.number_types()]))

    def sometimes(chance: float) -> bool:
        return rng.random() < chance

    # An inner algorithm that is left out is chosen by default.
    inner = rng.choice(choices).split("+") if choices else []
    layers = [name, *inner[: rng.choice((0, 1, 2, 2, 2, 2))]]
    params: dict[str, Any] = {"inner": "+".join(layers[1:])} if layers[1:] else {}
    words: dict[str, str] = {}
    for layer in layers:
        if layer in _SWITCHES and sometimes(0.9):
            on = sometimes(0.6)
            params[_SWITCHES[layer]] = rng.choice(_YES if on else _NO)
            words |= {_SWITCHES[layer]: "true"} if on else {}
        if layer in _NUMBERS and sometimes(0.9):
            params[_NUMBERS[layer]] = typed(_NUMBERS[layer])
        if layer == "pursuit" and ("robustness" not in params or sometimes(0.3)):
            params |= {"robustness": rng.choice(_UNLIMITED)} if "robustness" in params else {}
            words["robustness"] = "inf"
    kind, whole = rng.choice(((), POINT, POINT, POINT, INTERVAL, INTERVAL)), name in ("zcl", "fr2int")
    flags = {
        "range": (typed("L"), typed("U")) if sometimes(0.85) else None,
        "prediction": typed("prediction") if kind == POINT else None,
        "interval": (typed("lower"), typed("upper")) if kind == INTERVAL else None,
        "untrusted": sometimes(0.5),
        "integral": sometimes(0.5 if whole else 0.1),
        "small_items": sometimes(0.2 if whole else 0.05),
        "trading": sometimes(0.2),
        "max_weight": typed("max_weight") if sometimes(0.9 if name == "fr2int" else 0.5) else None,
    }
    return flags | {"params": params}, tuple(words.items())


def _faults_in(name: str, setting: Setting, words: Any, given: samples.Parameters) -> Iterator[str]:
    rule, filled_in = catalogue.build_rule(name, setting), catalogue.complete(name, setting)
    text, named = catalogue.guarantee(name, setting), filled_in.variables()
    defaults = {key: named[key] for key in filled_in.params.keys() - setting.params.keys() if key in named}
    # With no limit on the weights, no guarantee that needs one may be given.
    given = with_aim(rule, given | defaults | ({} if setting.max_weight else {"max_weight": Fraction(10**9)}))
    usage = Usage(
        name,
        POINT if setting.prediction else INTERVAL if setting.interval else (),
        setting.range is not None,
        setting.untrusted,
        filled_in.integral,
        (
            *words,
            *((key, str(one)) for key, one in filled_in.params.items() if key == "inner" and name != "ipa"),
        ),
    )
    try:
        proved = _proved(usage, given)
        # In the limit of small items, ZCL's guarantee is the fractional one.
        in_the_limit = name == "zcl" and setting.small_items
        bound = _proved(usage._replace(integral=False), given).bound if in_the_limit else proved.bound
        offered = text and Bound(text)(named | {"omega": given["omega"]})
    except InputError as error:
        yield f"it accepts the flags, but {error}"
        return
    yield from differences(rule, proved.rule, floats=False)
    yield from differences(catalogue.build_rule(name, setting, float), proved.rule, floats=True)
    if not (is_near(offered, bound, bound, floats=False) if offered and bound else offered is bound):
        yield f"its guarantee is {text}, and the one proved is {bound and float(bound)}"


def _faults(name: str) -> Iterator[str]:
    rng, choices, accepted = Random(name), inner_choices(name), 0
    for _, given in zip(range(SETTINGS), samples.varied_parameters(rng), strict=False):
        given |= {"robustness": given["gamma"], "omega": samples.short(rng.uniform(0, 2))}
        if rng.random() < 0.15:
            far = Fraction(10) ** rng.choice((-3, 3))
            given |= {key: given[key] * far for key in (*POINT, *INTERVAL)}
        flags, words = _drawn(name, choices, rng, given)
        with suppress(InputError):
            for fault in _faults_in(name, Setting.of(**flags), words, given):
                yield f"with { {key: one for key, one in flags.items() if one} }, {fault}"
            accepted += 1
    if accepted < SETTINGS / 5:
        yield f"it accepts only {accepted} of {SETTINGS} settings"


@cache
def promises_as_proved(name: str) -> CrossCheck:
    agreed = "Under seeded flags and spellings, its rule and its default guarantee are those proved."
    return CrossCheck(
        f"The catalogue's {name} is the one proved",
        partial(no_fault, partial(_faults, name), agreed),
        f"That {name} gets the proved rule and guarantee under other flags and spellings of its parameters",
    )
