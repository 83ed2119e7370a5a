"""Running Python code once for each way that its symbolic comparisons can come out."""

from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Any, TypeVar

from .nodes import Node, node


class PathEnd(BaseException):
    """Raised to leave the current path. It is no Exception, so the code under analysis cannot catch it."""


class Choices:
    def __init__(self, choices: list[bool]) -> None:
        self.choices, self.position = choices, 0

    def choose(self) -> bool:
        """Forks the path, and returns True on one side and False on the other."""
        if self.position == len(self.choices):
            self.choices.append(True)
        self.position += 1
        return self.choices[self.position - 1]


class Path(Choices):
    def __init__(self, choices: list[bool]) -> None:
        super().__init__(choices)
        self.known: list[tuple[str, Node]] = []
        """What holds here, each with the name of its hypothesis, or "" for a branch taken."""
        self._decided: dict[Node, bool] = {}

    def decide(self, condition: Node) -> bool:
        if condition.op == "not":
            return not self.decide(condition.args[0])
        if condition not in self._decided:
            outcome = self._decided[condition] = self.branch(condition)
            self.known.append(("", condition if outcome else node("not", condition)))
        return self._decided[condition]

    def settle(self, fact: Node) -> None:
        """Spares later forks on a fact that is known."""
        if fact.op == "and":
            for part in fact.args:
                self.settle(part)
        else:
            self._decided.setdefault(*((fact.args[0], False) if fact.op == "not" else (fact, True)))

    def branch(self, condition: Node) -> bool:
        return self.choose()

    def require(self, condition: Node, error: Exception) -> None:
        """Notes that the operation under way raises `error` unless the condition holds."""
        raise NotImplementedError


current_path: ContextVar[Any] = ContextVar("current_path")
AnyPath = TypeVar("AnyPath", bound=Choices)


def explore(
    new_path: Callable[[list[bool]], AnyPath], body: Callable[[AnyPath], object]
) -> Iterator[AnyPath]:
    """Runs `body` on each path, depth first. It must be deterministic, since paths replay earlier choices."""
    choices: list[bool] = []
    while True:
        path = new_path(choices)
        token = current_path.set(path)
        try:
            body(path)
        except PathEnd:
            pass
        finally:
            current_path.reset(token)
        yield path
        choices = list(path.choices)
        while choices and not choices[-1]:
            choices.pop()
        if not choices:
            return
        choices[-1] = False
