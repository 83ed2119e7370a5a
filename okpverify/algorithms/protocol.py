"""What every command may ask of an algorithm, whether it is built in or a user's."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal, NamedTuple, Protocol

from okpverify.problems.instance import instance_names
from okpverify.problems.rules import Fault
from okpverify.problems.setting import Setting

PREDICTION_NAMES = {"prediction", "lower", "upper"}


class Played(NamedTuple):
    amounts: list[float]
    """The amounts up to any fault. They are finite, but not checked against the weights."""
    fault: Fault | None


class Run(Protocol):
    """One run in floats. Items may come in several batches, unless the algorithm `takes_lists`."""

    def offer(self, values: Sequence[float], weights: Sequence[float]) -> Played: ...

    def fork(self) -> "Run": ...


class Algorithm(Protocol):
    """An algorithm as the commands see it. `BuiltinAlgorithm` and `UserAlgorithm` are its two kinds.

    The few tools that read a user's source get it from `okpverify.usercode.user_code`.
    """

    name: str
    is_exact: bool
    """Whether its name gives a rule that runs on every number type, and has no hidden state."""
    has_guarantees: bool
    """Whether it brings bounds of its own. Those allow worthless items, but no prediction out of range."""

    @property
    def takes_lists(self) -> bool:
        """Whether a run needs the whole input, or its length."""

    @property
    def takes_rng(self) -> bool: ...
    @property
    def is_quadratic(self) -> bool: ...
    @property
    def expects_totals(self) -> bool: ...
    @property
    def capacity(self) -> float:
        """The capacity to which weights are scaled on their way in."""

    @property
    def precision(self) -> float:
        """The spacing at 1 of its number type, or 0 unless that is coarser than a float."""

    @property
    def conventions(self) -> Mapping[str, Any]:
        """The flags that were given to say how it is called."""

    def completed(self, setting: Setting) -> Setting:
        """Returns the setting with its default parameters filled in."""

    def check_parameters(self, setting: Setting, also_used: Collection[str] = ()) -> None:
        """Refuses a --param that is of no use to it or to the bound, if `completed` has not."""

    def needs(self, setting: Setting) -> set[str]:
        """Returns the variables that it must be told, such as "L" and "prediction"."""

    def guarantee(self, setting: Setting) -> str | None:
        """Returns the bound that it is held to when none is given."""

    def in_floats(self, setting: Setting, quiet: bool = True) -> Callable[[int], Run]:
        """Returns a function that starts a run from a seed. Raises InputError if the setting lacks a need."""

    def reloaded(self) -> "Algorithm":
        """Returns it with no state left from earlier runs, as far as that can be done."""

    def drawn(self, seed: int, /) -> "Algorithm":
        """Returns the program that this seed gives, if it draws random numbers as it is imported."""


def free_prediction(
    algorithm: Algorithm, setting: Setting, bound_names: set[str]
) -> Literal["point", "interval"] | None:
    """Returns the kind of prediction that the algorithm or the bound needs, if the setting has none."""
    names = set() if setting.predicted else (bound_names | algorithm.needs(setting)) & PREDICTION_NAMES
    if not (names or setting.predicted) and "error" in instance_names(setting, bound_names):
        return "point"
    return "point" if "prediction" in names else "interval" if names else None


def held_to(algorithm: Algorithm, setting: Setting, bound_names: set[str]) -> Setting:
    """Returns the setting in which a bound is judged.

    A correct prediction fixes `error`, and a correct point fixes `critical`. A bound that names one of those
    is about the wrong predictions too, so it lifts that promise, unless a flag has stated another.
    """
    names = instance_names(setting, bound_names) - {"omega"}
    if not names or setting.error or setting.critical:
        return setting
    is_point = setting.prediction or free_prediction(algorithm, setting, bound_names) == "point"
    return replace(setting, untrusted=True) if is_point or "error" in names else setting
