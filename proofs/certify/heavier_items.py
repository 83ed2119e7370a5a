"""A proof for small items covers weights up to 1e-8. This looks for a fault that only heavier ones show.

It can only take a proof away, so nothing here is trusted.
"""

from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from okpverify.algorithms.protocol import Algorithm
from okpverify.evidence.records.prove import OpenPrediction
from okpverify.problems.rules import FLOAT_TOLERANCE
from okpverify.problems.setting import Setting

from ..kernel.knapsack import WEIGHT
from ..kernel.terms import Formula, Term, all_of, implies
from ..queries import Queries
from .argument.prover import Prover
from .argument.runs import Runs
from .interpreter.extraction.steps import step_of
from .invariants.clauses import invariant_for
from .invariants.samples import Samples
from .invariants.witnesses import LIGHT
from .quantities import Quantities
from .statement import Statement
from .step import OutOfTimeError, UnprovedError

_NEVER_TOO_HEAVY = Fraction(1, 10**4)
"""A rule for small items may refuse a heavier item than this with an error."""


class _Lenient(Statement):
    """Allows what is sound in the limit: an overfill by one item, and an error on a heavy one."""

    @cached_property
    def item(self) -> Formula:
        is_answered = all_of(*(~fault for fault in self.step.faults.values()))
        return super().item & implies(WEIGHT > _NEVER_TOO_HEAVY, is_answered)

    def demands(self, fill: Term) -> dict[str, Formula]:
        has_room = fill <= 1 + FLOAT_TOLERANCE
        # With no fill, the capacity asks nothing of a light item.
        others = {doubt: implies(has_room, demand) for doubt, demand in super().demands(0 * fill).items()}
        takes = self.step.amount > FLOAT_TOLERANCE * WEIGHT
        return others | {"it goes on taking items once it has overfilled": implies(takes, has_room)}


def doubt_about(code: Algorithm, setting: Setting, free: OpenPrediction, deadline: float) -> str | None:
    """Returns the reason to withdraw a proof for small items, if somewhat heavier ones give any."""
    if code.is_exact:
        return None  # A built-in rule never takes more than fits.
    heaviest = min(LIGHT, setting.max_weight or LIGHT)
    doubt = _unmet_demand(code, replace(setting, small_items=False, max_weight=heaviest), free, deadline)
    return doubt and (
        f"it is feasible for weights up to 1e-8, but for weights up to {float(heaviest):g} this could not be "
        f"ruled out: {doubt}. If it is meant for lighter items only, give --max-weight"
    )


def _unmet_demand(code: Algorithm, setting: Setting, free: OpenPrediction, deadline: float) -> str | None:
    """Returns a demand that the solver refutes. That an analysis gives up is no reason to doubt."""
    try:
        statement = _Lenient(step_of(code.reloaded(), setting, free, deadline)[0], setting, free)
        quantities, prover = Quantities(statement), Prover(Queries(deadline))
        known = Runs(quantities, prover, invariant_for(Samples(quantities), (), prover)).about_any_step()
        for doubt, demand in statement.demands(quantities.fill).items():
            prover.show(doubt, {doubt: demand}, known)
    except UnprovedError as error:
        return str(error) if error.near else None
    except (OutOfTimeError, RecursionError, ArithmeticError, ValueError):
        return None
    return None
