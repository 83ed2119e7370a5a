"""The record of `search --for-all`."""

import math
from collections.abc import Callable

from okpverify.algorithms.protocol import Algorithm
from okpverify.evidence.commands import identity
from okpverify.evidence.records.search import SearchRecord
from okpverify.evidence.searches import headline
from okpverify.execution.executor import Executor
from okpverify.problems.domain import Domain

from ..search.records import checked_effort
from .surveyor import Surveyor
from .visitor import Effort

_FLOAT_SECONDS = 3.0


def search_domain(
    code: Algorithm,
    domain: Domain,
    bound: str | None = None,
    method: str = "auto",
    seed: int = 0,
    budget: int | None = None,
    *,
    seconds: float | None = None,
    executor: Executor | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> SearchRecord:
    """Searches at many settings of the domain. The arguments are those of a search at one."""
    known, budget, seconds = checked_effort(method, budget, seconds)
    effort = Effort(budget, seconds or math.inf, _FLOAT_SECONDS, known, seed, executor, progress)
    found = (surveyor := Surveyor(code, domain, bound, effort)).run()
    witness, text = found["witness"], found["survey"]["bound"]
    flags = {"method": method, "seed": seed, "budget": budget}
    filed = identity("search", code.name, domain.setting, code.conventions, text, domain.texts, **flags)
    figures = headline(witness)
    return {
        "id": filed["id"],
        "command": filed["command"],
        "algorithm": code.name,
        "setting": domain.setting.to_json(),
        "bound_expression": witness["bound"] if witness else text,
        "method": known,
        "seed": seed,
        "budget": budget,
        "evaluations": round(surveyor.evaluations),
        "longest": surveyor.longest,
        "stopped": surveyor.stopped,
        "verdict": "refuted" if found["violation"] else "tested" if witness else "unknown",
        "ratio": figures["ratio"],
        "bound": figures["bound"],
        "violation": found["violation"],
        "for_all": found["for_all"],
        "at": found["at"],
        "witness": found["witness"],
        "smallest": found["smallest"],
        "findings": found["findings"],
        "notes": found["notes"],
        "survey": found["survey"],
    }
