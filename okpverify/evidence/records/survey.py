"""What was seen at the settings that were sampled under `--for-all`."""

from typing import Literal, NotRequired, TypedDict

from okpverify.model.notation import Figure
from okpverify.problems.rules import Violation


class BriefWitness(TypedDict):
    """A witness without its amounts, whose items are described and not listed."""

    blocks: list[list[float]]
    """Each has a first and a last value, the number of items that step between them, and their weight."""
    max_weight: NotRequired[str]
    """Under --small-items, the code was told this weight."""
    totals: NotRequired[float]
    """Code that is given total profits has this capacity, to which the weights were fitted."""
    result: Figure
    """This is the profit, or a buyer's cost."""
    ratio: Figure
    bound: Figure | None


class Visit(TypedDict):
    at: dict[str, str]
    violation: Violation | None
    witness: NotRequired[BriefWitness]
    """It is there at the settings that are spread over the domain, and not at its extremes."""


class SurveyRecord(TypedDict):
    open_prediction: Literal["point", "interval"] | None
    bound: str | None
    """The runs were held to this bound or formula. Without one, a built-in algorithm has its guarantee."""
    visits: list[Visit]
    repeat: str | None
    """This `search` command, which has numbers for the symbols, refutes too."""
