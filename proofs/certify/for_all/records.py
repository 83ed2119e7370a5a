"""A certificate for all settings as JSON, and building its theorem again from that alone."""

from okpverify.evidence.records.certify import SavedCertificate
from okpverify.model.bound import Bound
from okpverify.problems.domain import Domain

from ...kernel.theorem import Obligation
from ...witnesses import with_small_weights
from ..plan import Plan
from ..records import spelled_obligations
from ..statement import BOUND_TOLERANCE
from ..step import Step, Table
from .plan import SymbolicPlan
from .solving.derivations import Derivations
from .solving.prover import SymbolicProver
from .statement import SymbolicStatement
from .strategy import Proved
from .theorem import argue


def saved(proved: Proved) -> SavedCertificate:
    table, statement, prover = Table(), proved.statement, proved.prover
    lines, ends = prover.derivations.to_json(prover.shown.values(), table)
    return {
        "open_prediction": statement.free,
        "beyond_range": statement.beyond_range,
        "step": statement.step.to_json(table),
        "plan": proved.plan.plan.to_json(table),
        "hints": {},
        "symbolic": {
            "regions": proved.plan.to_json(table),
            "lines": lines,
            "shown": dict(zip(prover.shown, ends, strict=True)),
        },
        "expressions": table.rows,
        "obligations": spelled_obligations(proved.obligations),
    }


def upper_end(domain: Domain, formula: str | None) -> float | None:
    """Returns the ratio that a theorem with this formula allows, if no symbol is in it."""
    variables = with_small_weights(domain.setting).variables()
    if (
        formula is None
        or not Bound(formula).needs({**variables, **dict.fromkeys(domain.symbols)}) <= variables.keys()
    ):
        return None
    return float(Bound(formula)(variables) * (1 + BOUND_TOLERANCE))


def rebuilt(
    record: SavedCertificate, domain: Domain, ratio: Bound
) -> tuple[SymbolicStatement, Plan, list[Obligation]]:
    """Builds the theorem again with no solver. It holds if the obligations have their answers."""
    table, symbolic = Table(record["expressions"]), record["symbolic"]
    statement = SymbolicStatement(Step.of(record["step"], table), domain, ratio)
    plan = SymbolicPlan.of(Plan.of(record["plan"], table), symbolic["regions"], table)
    lines = Derivations().replayed(symbolic["lines"], table)
    prover = SymbolicProver(None, {name: lines[at] for name, at in symbolic["shown"].items()})
    return statement, plan.plan, argue(statement, plan, prover).obligations()
