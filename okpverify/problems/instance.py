"""What a bound may name of an instance: `omega`, `critical` and `error`."""

from collections.abc import Collection, Mapping
from fractions import Fraction

from okpverify.model.bound import Bound
from okpverify.model.errors import InputError
from okpverify.model.numbers import Number, maximum
from okpverify.model.optimum import Optimum
from okpverify.problems.setting import Setting

INSTANCE_NAMES = frozenset(("omega", "critical", "error"))


def instance_names(setting: Setting, names: Collection[str]) -> set[str]:
    """Returns those of a bound's names that differ between instances. A parameter of such a name wins."""
    return {name for name in names if name in INSTANCE_NAMES and name not in setting.params}


def error_of(critical: Number, lower: Number, upper: Number) -> Number:
    """Returns the factor by which the critical value lies outside a prediction with these ends."""
    return maximum(1, maximum(lower / critical, critical / upper))


def on_instance(variables: Mapping[str, Number], critical: Number, omega: Number) -> dict[str, Number]:
    """Adds to a setting's variables those of an instance with this critical value and weight."""
    own = {"omega": omega, "critical": critical}
    if "lower" in variables and critical:
        own["error"] = error_of(critical, variables["lower"], variables["upper"])
    return {**own, **variables}


def limit_on(bound: Bound, setting: Setting, optimum: Optimum) -> Number:
    """Returns the exact value of a bound on an instance. With no items, the prediction counts as right."""
    critical = optimum.critical_value
    if critical is None:
        critical = (setting.predicted or setting.range or (Fraction(1),))[0]
    if not critical and "error" in instance_names(setting, bound.names):
        raise InputError("the critical value is 0, so the error is infinite and the bound has no value")
    return bound(on_instance(setting.variables(), critical, optimum.critical_weight))
