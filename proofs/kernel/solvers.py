"""Running SMT-LIB text through z3, under limits that count work rather than time."""

import itertools
import threading
import time
from typing import Any, Literal, TypeAlias

Answer: TypeAlias = Literal["sat", "unsat", "unknown"]

Z3_RESOURCE_LIMIT = 1_000_000
"""The limit on the largest attempt, in z3's own units of work."""
BACKSTOP_SECONDS = 120
"""z3 does not count all its work, so a clock backs the limits up. No shipped proof comes near it."""

# (engine, options, divisor of the limit). nlsat undercounts its work on large polynomials, so it gets little.
_ATTEMPTS: list[tuple[str, dict[str, int], int]] = [("smt", {"arith.solver": 2}, 50), ("qfnra-nlsat", {}, 25)]
_ATTEMPTS += [("smt", {"arith.nl.grobner": False, "arith.nl.horner": False}, 5)]  # Two costly methods off.
_ATTEMPTS += [*[("smt", {}, 5)] * 9, ("qfnra-nlsat", {}, 5), *[("smt", {}, 1)] * 4]
_SHARED_ATTEMPTS = 3
_shared, _asked = threading.local(), itertools.count()


class UnreadableError(ValueError):
    """Raised for text that is not valid SMT-LIB."""


def z3_answer(text: str, resource_limit: int | None = None) -> Answer:
    """Asks z3, and restarts with new seeds, since the work that a nonlinear problem takes is mostly luck.

    z3's own default for this logic switches engines by the clock, so its answers depend on the machine.
    """
    import z3

    deadline = time.monotonic() + BACKSTOP_SECONDS
    # Most steps are linear, and take less work than a context costs. A context slows down as it is used.
    if next(_asked) % 30 == 0 or not hasattr(_shared, "context"):
        _shared.context = z3.Context()
    for number, (engine, options, share) in enumerate(_ATTEMPTS):
        # Later attempts get a fresh one, so that giving up does not depend on what was solved before.
        context = _shared.context if number < _SHARED_ATTEMPTS else z3.Context()
        limit = max(1, (resource_limit or Z3_RESOURCE_LIMIT) // share)
        seeded = {"random_seed" if engine == "smt" else "seed": number, **options}
        answer, _ = attempt(text, context, engine, seeded, limit, deadline - time.monotonic())
        if answer != "unknown" or time.monotonic() > deadline:
            return answer
    return "unknown"


def attempt(
    text: str, context: Any, engine: str, options: dict[str, Any], limit: int, seconds: float
) -> tuple[Answer, Any]:
    import z3

    solver = z3.With(z3.Tactic(engine, context), **options).solver()
    solver.set(rlimit=limit, timeout=max(1, int(1000 * seconds)), ctrl_c=False)
    try:
        solver.from_string(text)
    except z3.Z3Exception as error:
        raise UnreadableError(str(error)) from None
    answer = solver.check()
    return "sat" if answer == z3.sat else "unsat" if answer == z3.unsat else "unknown", solver
