"""A path through a user's code: impossible branches are cut, and each logarithm is a fresh variable."""

import time
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NoReturn

from ..kernel.nodes import Node, node
from ..kernel.paths import Path
from ..kernel.smtlib import script
from ..kernel.solvers import Answer
from ..kernel.terms import Formula, Term, real
from ..queries import Queries
from .logarithms import Anchors, Point
from .quotients import Clearing

MAX_BRANCHES = 300
"""One path may fork this often. A loop that the items control would otherwise never end."""
PRUNING_SECONDS = 0.8


class UnsupportedError(BaseException):
    """The code left what can be analysed. It is no Exception, so `except Exception` lets it through."""

    def __init__(self, cause: str, place: str | None = None) -> None:
        super().__init__(cause)
        self.place = place


class TimeUpError(BaseException):
    pass


class Session:
    """What the paths of one proof share."""

    def __init__(self, anchors: Anchors, deadline: float) -> None:
        self.anchors, self.solver = anchors, Queries(deadline)
        self.cleared = Clearing()
        self.possible: dict[tuple[Node, ...], bool] = {}
        self.tick: Callable[[], None] = lambda: None
        """It is called at each fork, which is progress as far as a time limit on the code is concerned."""


class Branching(Path):
    def __init__(self, session: Session, choices: list[bool]) -> None:
        super().__init__(choices)
        self.session = session
        self.points: dict[tuple[str, Node], Point] = {}
        self.unsupported: UnsupportedError | None = None
        self._branches = 0

    def assume(self, fact: Formula) -> None:
        self.known.append(("", fact.node))
        self.settle(fact.node)

    def give_up(self, cause: str) -> NoReturn:
        # Kept as well as raised, since a bare `except:` would swallow it.
        self.unsupported = self.unsupported or UnsupportedError(cause)
        raise self.unsupported

    def branch(self, condition: Node) -> bool:
        self._branches += 1
        if self._branches > MAX_BRANCHES:
            self.give_up(f"more than {MAX_BRANCHES} comparisons depend on the items")
        if not self._possible(condition):
            return False
        return self.choose() if self._possible(node("not", condition)) else True

    def require(self, condition: Node, error: Exception) -> None:
        if not Formula(condition):
            raise error

    def point(self, function: str, argument: Term) -> Point:
        """Returns a point on the graph of ln, with `argument` as its x for "ln" and its height for "exp"."""
        key = function, argument.node
        if key not in self.points:
            point = self.points[key] = Point(real(f"x{len(self.points)}"), real(f"ln{len(self.points)}"))
            self.assume(((point.x if function == "ln" else point.height) == argument) & (point.x > 0))
        return self.points[key]

    def ask(self, *goals: Formula, seconds: float) -> tuple[Answer, dict[str, Fraction]]:
        if time.monotonic() > self.session.solver.deadline:
            raise TimeUpError
        facts = self.session.anchors.facts(list(self.points.values()))
        formulas = [*(fact for _, fact in self.known), *(goal.node for goal in (facts, *goals))]
        return self.session.solver.polynomial(
            script([("", self.session.cleared(part)) for part in formulas]), seconds
        )

    def _possible(self, condition: Node) -> bool:
        """Returns False only if z3 proves it. Answers are kept, as later paths must fork alike."""
        key: Any = (*(fact for _, fact in self.known), condition)
        if key not in self.session.possible:
            self.session.tick()
            answer, _ = self.ask(Formula(condition), seconds=PRUNING_SECONDS)
            self.session.possible[key] = answer != "unsat"
        return self.session.possible[key]
