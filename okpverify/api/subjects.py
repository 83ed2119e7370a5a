"""An algorithm with its setting and its bound, as `prove` and `certify` take it."""

from fractions import Fraction
from typing import NamedTuple

from okpverify.algorithms import catalogue
from okpverify.algorithms.protocol import PREDICTION_NAMES, Algorithm, free_prediction, held_to
from okpverify.evidence.records.prove import OpenPrediction
from okpverify.evidence.records.witness import WitnessRecord
from okpverify.model.bound import Bound
from okpverify.model.errors import InputError
from okpverify.model.items import Instance
from okpverify.model.notation import Figure, figure
from okpverify.problems.instance import instance_names
from okpverify.problems.setting import Setting
from okpverify.proofs import witnesses


class Subject(NamedTuple):
    code: Algorithm
    setting: Setting
    bound: Bound | None
    free: OpenPrediction
    """The kind of prediction, "point" or "interval", that is needed and that the setting does not give."""

    @property
    def name(self) -> str:
        return self.code.name

    @property
    def text(self) -> str | None:
        """The text of the bound, if there is one."""
        return self.bound.text if self.bound else None

    def witness(self, setting: Setting, items: Instance) -> WitnessRecord:
        return witnesses.witness_on(self.code, setting, self.text, items)


def subject_in(code: Algorithm, setting: Setting, bound: str | None) -> Subject:
    """Completes the setting and reads the bound, which for a built-in algorithm defaults to its guarantee."""
    setting = code.completed(setting)
    if bound is not None:
        setting = held_to(code, setting, Bound(bound).needs(setting.params))
    if code.has_guarantees:
        if "pursuit" in (code.name, *str(setting.params.get("inner")).split("+")) and not setting.predicted:
            raise InputError(
                "pursuit's parameters depend on the prediction: give --prediction V or --interval"
            )
        any_point = setting.range[0] if setting.range else Fraction(1)
        told = setting if setting.predicted else setting.with_prediction(any_point)
        told = witnesses.with_small_weights(told)
        catalogue.build_rule(code.name, told)
        bound = bound or code.guarantee(told)
    claimed = None if bound is None else Bound(bound)
    names = claimed.needs(setting.params) if claimed else set()
    code.check_parameters(setting, names | (claimed.names if claimed else set()))
    return Subject(code, setting, claimed, free_prediction(code, setting, names))


def out_of_reach(bound: Bound | None) -> Bound:
    """Returns a huge bound with the same names, under which a search looks for the highest ratio itself."""
    return Bound("+0*".join(["1e12", *sorted(bound.names if bound else ())]))


def bound_figure(subject: Subject) -> Figure | None:
    """Returns the bound's value, or None if that depends on the instance. It refuses an unset name."""
    if not subject.bound:
        return None
    variables = witnesses.with_small_weights(subject.setting).variables()
    names = subject.bound.needs(subject.setting.params)
    open_names = instance_names(subject.setting, names) | (PREDICTION_NAMES if subject.free else set())
    if names & open_names:
        Bound("+".join(["1", *sorted(names - open_names)]))(variables)
        return None
    return figure(subject.bound(variables))
