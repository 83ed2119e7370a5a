"""The algorithms that take part in a study, and what is measured of them."""

from base64 import b64decode, b64encode
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple, TypedDict

import numpy as np

from okpverify.evidence.records.witness import WitnessRecord
from okpverify.experiments.forecasts import EXACT, Forecast, Window
from okpverify.experiments.instances import Floats
from okpverify.model.frequency import Frequencies

ROBUSTNESS = Fraction(12)
"""Pursuit's robustness, wherever a study does not vary it."""


class StudiedAlgorithm(NamedTuple):
    label: str
    algorithm: str
    forecast: Forecast = EXACT
    params: tuple[tuple[str, Fraction | str], ...] = ()
    integral: bool = False
    frequencies: Frequencies | None = None
    """SENTINEL's prediction, which the batch must keep to."""


ZCL = StudiedAlgorithm("ZCL", "zcl")
PP_N = StudiedAlgorithm("PP-n", "pp-n")
PP_B = StudiedAlgorithm("PP-b", "pp-b")
PP_A = StudiedAlgorithm("PP-a", "pp-a")


def ipa(width: float) -> StudiedAlgorithm:
    return StudiedAlgorithm("IPA", "ipa", Window(width))


def mix(trust: Fraction, forecast: Forecast, inner: str = "ipa", label: str = "MIX") -> StudiedAlgorithm:
    return StudiedAlgorithm(label, "mix", forecast, (("trust", trust), ("inner", inner)))


def pursuits(
    forecast: Forecast = EXACT, robustness: Fraction = ROBUSTNESS
) -> tuple[StudiedAlgorithm, StudiedAlgorithm]:
    plain = StudiedAlgorithm("pursuit", "pursuit", forecast, (("robustness", robustness),))
    return plain, plain._replace(label="eager pursuit", params=(*plain.params, ("eager", "true")))


class SavedMeasured(TypedDict):
    ratios: dict[str, str]
    checked: int
    violated: int
    witness: WitnessRecord | None


@dataclass
class Measured:
    ratios: dict[str, Floats] = field(default_factory=dict)
    """The ratio on each instance, by the algorithm's label."""
    checked: int = 0
    """The number of ratios to which a guarantee applied."""
    violated: int = 0
    witness: WitnessRecord | None = None
    """The witness of the first violation."""

    def add_violation(self, witness: WitnessRecord | None) -> None:
        if witness is not None:
            self.violated, self.witness = self.violated + 1, self.witness or witness

    def extend(self, other: "Measured") -> None:
        for label, ratios in other.ratios.items():
            self.ratios[label] = np.concatenate([self.ratios.get(label, ()), ratios])
        self.checked, self.violated = self.checked + other.checked, self.violated + other.violated
        self.witness = self.witness or other.witness

    def to_json(self) -> SavedMeasured:
        """Packs the ratios as bytes, since printing and parsing them would take as long as measuring."""
        packed = {
            label: b64encode(ratios.astype("<f8").tobytes()).decode() for label, ratios in self.ratios.items()
        }
        return {"ratios": packed, "checked": self.checked, "violated": self.violated, "witness": self.witness}

    @staticmethod
    def of(saved: SavedMeasured) -> "Measured":
        ratios = {label: np.frombuffer(b64decode(text), "<f8") for label, text in saved["ratios"].items()}
        return Measured(ratios, saved["checked"], saved["violated"], saved["witness"])
