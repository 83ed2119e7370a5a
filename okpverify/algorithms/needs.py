"""What a built-in algorithm needs from a setting, with an error that names the flag if it is missing."""

from fractions import Fraction

from okpverify.model.errors import InputError
from okpverify.model.frequency import Frequencies
from okpverify.model.notation import comma_advice
from okpverify.problems.setting import Setting, Span


def value_range(setting: Setting) -> Span:
    if setting.range is None:
        raise InputError("this algorithm needs bounds on the values: give --range L U")
    return setting.range


def predicted(setting: Setting) -> Span:
    if setting.predicted is None:
        raise InputError("this algorithm needs --prediction V or --interval LOWER UPPER")
    return setting.predicted


def point(setting: Setting) -> Fraction:
    if setting.predicted is None or setting.predicted[0] != setting.predicted[1]:
        raise InputError("this algorithm needs a point prediction: give --prediction V")
    return setting.predicted[0]


def number(setting: Setting, name: str) -> Fraction:
    given = setting.params[name]
    if isinstance(given, str):
        raise InputError(f"parameter {name} must be a number, not {given!r}{comma_advice(given)}")
    return given


def robustness(setting: Setting) -> Fraction | None:
    """None stands for no limit."""
    return None if str(setting.params["robustness"]) == "inf" else number(setting, "robustness")


def switch(setting: Setting, name: str) -> bool:
    given = str(setting.params[name]).lower()
    if given not in ("0", "1", "false", "true", "no", "yes"):
        raise InputError(f"parameter {name} must be true or false, not {given!r}")
    return given in ("1", "true", "yes")


def frequencies(setting: Setting) -> Frequencies:
    if setting.frequencies is None:
        raise InputError(
            "sentinel needs a frequency prediction, which only `run` takes: "
            "--param frequencies=FILE or --param error=DELTA"
        )
    return setting.frequencies
