"""The record of `prove`. It is saved among the searches."""

from typing import Literal, NotRequired, TypeAlias, final

from okpverify.evidence.records.search import JudgedRecord
from okpverify.evidence.records.witness import WitnessRecord
from okpverify.model.notation import Figure

OpenPrediction: TypeAlias = Literal["point", "interval"] | None
"""A proof covers every prediction of this kind, if one is needed and the setting gives none."""


@final
class ProveRecord(JudgedRecord):
    method: Literal["prove"]
    verdict: Literal["bounded", "refuted", "unknown"]
    ratio: Figure | None
    reason: str | None
    """It says why the verdict is unknown."""
    items: int
    """The command asked about instances of up to this many items."""
    proved_items: int
    paths: int
    longer: NotRequired[WitnessRecord | None]
    """This counterexample has more items than were asked about."""
    open_prediction: NotRequired[OpenPrediction]
    statement: NotRequired[str | None]
    """This sentence was proved. Records of the first releases have none."""
