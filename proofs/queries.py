"""Many small questions to z3, with their models. `prove` and `certify` ask them by the thousand."""

import math
import time
from fractions import Fraction
from typing import Any

from okpverify.execution import interrupts

from .kernel.solvers import Answer

FIRST_TURN_SECONDS = 0.04
_ORDERINGS: list[tuple[str, dict[str, Any]]] = [
    *(("qfnra-nlsat", {"variable_ordering_strategy": strategy}) for strategy in (4, 3)),
    ("qfnra-nlsat", {"reorder": False}),
    ("qfnra-nlsat", {}),
    ("smt", {}),
    ("qfnra-nlsat", {"variable_ordering_strategy": 5}),
]
Model = dict[str, Fraction]


class Queries:
    """Asks z3 questions in one shared context, since making a context takes longer than most of them do."""

    def __init__(self, deadline: float) -> None:
        import z3

        self.deadline, self._context = deadline, z3.Context()
        self._engines = list(_ORDERINGS)

    def linear(self, text: str) -> tuple[Answer, Model]:
        return self._attempt(text, "smt", {}, self.deadline - time.monotonic())

    def either(self, text: str) -> Answer:
        """Answers a question that may be linear or polynomial."""
        answer = self._attempt(text, "smt", {}, 5 * FIRST_TURN_SECONDS)[0]
        return self.polynomial(text, math.inf)[0] if answer == "unknown" else answer

    def polynomial(self, text: str, seconds: float) -> tuple[Answer, Model]:
        """Answers a polynomial question, by giving each order of the variables ever longer turns."""
        turn, deadline = FIRST_TURN_SECONDS, min(self.deadline, time.monotonic() + seconds)
        while True:
            for engine in self._engines:
                if (left := deadline - time.monotonic()) <= 0:
                    return "unknown", {}
                answer, model = self._attempt(text, *engine, min(turn, left))
                if answer != "unknown":
                    self._engines.insert(0, self._engines.pop(self._engines.index(engine)))
                    return answer, model
            turn *= 3

    def greatest(self, text: str, name: str) -> Fraction | float:
        """Returns the supremum of a variable under linear constraints. It is infinite if z3 finds none."""
        import z3

        optimiser = z3.Optimize(ctx=self._context)
        optimiser.set(timeout=max(1, int(1000 * min(self.deadline - time.monotonic(), 10**6))))
        optimiser.from_string(text)
        objective = optimiser.maximize(z3.Real(name, self._context))
        if (answer := optimiser.check()) != z3.sat:
            return -math.inf if answer == z3.unsat else math.inf
        unbounded, finite, _ = (Fraction(part.as_string()) for part in objective.upper_values())
        return math.inf if unbounded else finite

    def _attempt(
        self, text: str, engine: str, options: dict[str, Any], seconds: float
    ) -> tuple[Answer, Model]:
        import z3

        if interrupts.requested():
            raise KeyboardInterrupt
        solver = z3.With(z3.Tactic(engine, self._context), **options).solver()
        solver.set(timeout=max(1, int(1000 * min(seconds, 10**6))), ctrl_c=False)
        solver.from_string(text)
        answer = solver.check()
        if answer != z3.sat:
            return "unsat" if answer == z3.unsat else "unknown", {}
        model = solver.model()
        values = {name.name(): model[name] for name in model.decls() if name.arity() == 0}
        near = {
            name: value.approx(30) if z3.is_algebraic_value(value) else value
            for name, value in values.items()
        }
        return "sat", {
            name: Fraction(value.as_string()) for name, value in near.items() if z3.is_rational_value(value)
        }
