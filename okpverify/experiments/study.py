"""What a study is: its tasks, and how to read their results."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, TypeAlias

from okpverify.evidence.witness import Record
from okpverify.experiments.datasets import Dataset
from okpverify.experiments.instances import Floats
from okpverify.experiments.studied_algorithms import StudiedAlgorithm
from okpverify.experiments.trials import CHUNK, Synthetic, Trial

PAPER_INSTANCES = 2000

Ratios: TypeAlias = dict[str, dict[str, Floats]]
"""By group, then by algorithm."""


class Options(NamedTuple):
    seed: int = 0
    instances: int = PAPER_INSTANCES
    """For each synthetic setting."""
    data: Path | None = None

    def folder(self, dataset: Dataset) -> Path | None:
        return dataset.folder(self.data) if self.data else None


@dataclass(frozen=True)
class Findings:
    figures: list[Record]
    statements: list[Record]
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Study:
    name: str
    title: str
    paper: str
    description: str
    varied: str
    """What sets its groups apart."""
    trials: Callable[[Options], Sequence[Trial]]
    findings: Callable[[Ratios, Options], Findings]
    reads: Dataset | None = None
    needs_data: bool = False


def synthetic(
    options: Options,
    group: str,
    algorithms: Iterable[StudiedAlgorithm],
    U: int = 1000,
    omega: float | None = None,
) -> list[Trial]:
    """The seed leaves out the group and the study, so that settings are compared on the same draws."""
    entered, total = tuple(algorithms), options.instances
    return [
        Synthetic(group, entered, (options.seed, start), min(CHUNK, total - start), U, omega)
        for start in range(0, total, CHUNK)
    ]
