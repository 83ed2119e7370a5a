"""The one interface through which long work runs."""

from collections.abc import Callable, Iterator, Sequence
from typing import Protocol, TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")


class Executor(Protocol):
    def run(self, function: Callable[[Task], Result], tasks: Sequence[Task]) -> Iterator[tuple[int, Result]]:
        """Yields (index, result) as tasks finish. `function` is module-level; tasks and results pickle.

        A task may run twice, if its worker dies. What a task raises is raised here. Tasks with the same
        attribute `kind` go to the same local workers, where that keeps all of them busy.
        """


class Serial:
    def run(self, function: Callable[[Task], Result], tasks: Sequence[Task]) -> Iterator[tuple[int, Result]]:
        return enumerate(map(function, tasks))
