"""The record of `frontier --profile`."""

from typing import Literal, TypeAlias, TypedDict

from okpverify.evidence.records import Filed
from okpverify.problems.setting import SavedSetting

ProfileVerdict: TypeAlias = Literal["proved", "refuted", "unknown"]


class HardInput(TypedDict):
    """A rising chain of values, each of which is sent with the weights 1 - epsilon and epsilon."""

    reach: str
    """It forbids each c from the reach of the input before it, or from 1e-30, up to this."""
    values: list[str]
    ramps: list[bool]
    """For each value but the last, it tells whether a fine ramp leads from there to the next."""


class SavedSteps(TypedDict):
    """A step profile that pursuit can keep."""

    c: str
    """The steps promise no less than the profile does at this c."""
    edges: list[str]
    shares: list[str]
    """From each edge to the next, the rule earns this share of the optimum."""
    resolution: int


class ProfileCertificate(TypedDict):
    """The hard inputs confirm the lower end, and the steps the upper."""

    hard_inputs: list[HardInput]
    steps: SavedSteps | None


class ListedInput(TypedDict):
    items: list[list[str]]


class ProfileRecord(Filed):
    """If the profile has no c, the three figures are factors on the whole of it."""

    profile: str
    setting: SavedSetting
    robustness: str | None
    verdict: ProfileVerdict
    """With a c, `proved` means that the ends are within 0.1%. With none, it means that it can be kept."""
    scale: float
    """This estimate of the least c lies between the ends."""
    lower: float
    upper: float | None
    witness: ListedInput | None
    """These items forbid a profile with no c."""
    certificate: ProfileCertificate
