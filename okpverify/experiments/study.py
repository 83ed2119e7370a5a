"""What a study is: its tasks, and how to read their results."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, TypeAlias

from okpverify.evidence.records.drawing import Drawing
from okpverify.evidence.records.experiment import JudgedStatement
from okpverify.experiments.datasets import Dataset
from okpverify.experiments.instances import Floats
from okpverify.experiments.studied_algorithms import StudiedAlgorithm
from okpverify.experiments.trials import CHUNK, Synthetic, Trial

PAPER_INSTANCES = 2000

Ratios: TypeAlias = dict[str, dict[str, Floats]]
"""The measured ratios by group, and then by algorithm."""


class Options(NamedTuple):
    seed: int = 0
    instances: int = PAPER_INSTANCES
    """The number of instances for each synthetic setting."""
    data: Path | None = None

    def folder(self, dataset: Dataset) -> Path | None:
        return dataset.folder(self.data) if self.data else None


@dataclass(frozen=True)
class Findings:
    figures: list[Drawing]
    statements: list[JudgedStatement]
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Study:
    name: str
    title: str
    paper: str
    description: str
    varied: str
    """The name of the quantity that differs between its groups."""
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
    """Splits a synthetic setting into tasks. All groups and studies get the same draws, to compare them."""
    entered, total = tuple(algorithms), options.instances
    return [
        Synthetic(group, entered, (options.seed, start), min(CHUNK, total - start), U, omega)
        for start in range(0, total, CHUNK)
    ]
