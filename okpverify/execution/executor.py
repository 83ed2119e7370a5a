"""The one interface through which long work runs."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from contextlib import contextmanager
from typing import Protocol, TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")


class Executor(Protocol):
    def run(self, function: Callable[[Task], Result], tasks: Sequence[Task]) -> Iterator[tuple[int, Result]]:
        """Yields (index, result) as tasks finish. `function` is module-level; tasks and results pickle."""


class Serial:
    def run(self, function: Callable[[Task], Result], tasks: Sequence[Task]) -> Iterator[tuple[int, Result]]:
        return enumerate(map(function, tasks))


class Processes:
    def __init__(self, pool: ProcessPoolExecutor) -> None:
        self._pool = pool

    def run(self, function: Callable[[Task], Result], tasks: Sequence[Task]) -> Iterator[tuple[int, Result]]:
        futures = {self._pool.submit(function, task): index for index, task in enumerate(tasks)}
        return ((futures[future], future.result()) for future in as_completed(futures))


@contextmanager
def open_executor(jobs: int | None = None, scheduler: str | None = None) -> Iterator[Executor]:
    """`jobs` defaults to the number of cores; one job runs in this process."""
    if jobs == 1:
        yield Serial()
        return
    with ProcessPoolExecutor(jobs or os.cpu_count()) as pool:
        yield Processes(pool)
