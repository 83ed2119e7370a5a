"""A certificate as JSON, and building its theorem again from that alone."""

import re

from okpverify.evidence.records.certify import CertifiedObligation, CertifyRecord, SavedCertificate, Threshold
from okpverify.model.bound import Bound
from okpverify.problems.setting import Setting

from ..kernel.terms import Formula
from ..kernel.theorem import Obligation
from .argument.prover import Hint, Prover
from .notation import spelled
from .plan import Ledger, Plan, band_of
from .statement import Claim, Statement
from .step import Step, Table
from .strategy import Certificate, Progress
from .theorem import argue, claimed


def saved(statement: Statement, certificate: Certificate) -> SavedCertificate:
    table = Table()
    return {
        "open_prediction": statement.free,
        "beyond_range": statement.beyond_range,
        "step": statement.step.to_json(table),
        "plan": certificate.plan.to_json(table),
        "hints": {name: hint.to_json(table) for name, hint in certificate.hints.items()},
        "expressions": table.rows,
        "obligations": spelled_obligations(certificate.obligations),
    }


def spelled_obligations(obligations: list[Obligation]) -> list[CertifiedObligation]:
    return [
        {"name": one.name, "answer": "unsat" if one.purpose == "step" else "sat", "smtlib": one.smtlib}
        for one in obligations
    ]


def is_same(one: CertifiedObligation, other: CertifiedObligation) -> bool:
    """Tells whether two obligations differ at most in what they call their numbered unknowns.

    Equal definitions share the name that the first was given, which depends on the plans tried before.
    """

    def gist(obligation: CertifiedObligation) -> object:
        parts = re.split(r"(?<=[ (])([A-Za-z_][\w.]*!\d+)", obligation["smtlib"], flags=re.ASCII)
        order = {name: at for at, name in enumerate(dict.fromkeys(parts[1::2]))}
        return {**obligation, "smtlib": (parts[::2], [order[name] for name in parts[1::2]])}

    return one == other or gist(one) == gist(other)


def rebuilt(record: SavedCertificate, setting: Setting, bound: Bound | None) -> tuple[Claim, Certificate]:
    """Builds the theorem again with no solver. It holds if the obligations have their answers."""
    table = Table(record["expressions"])
    statement, plan = _statement_of(record, table, setting), Plan.of(record["plan"], table)
    hints = {name: Hint.of(x, table) for name, x in record["hints"].items()}
    theorem = argue(statement, plan, bound, Prover(None, hints), lambda *_: [])
    return claimed(statement, plan, bound), Certificate(plan, hints, theorem.obligations())


def _statement_of(record: SavedCertificate, table: Table, setting: Setting) -> Statement:
    step = Step.of(record["step"], table)
    return Statement(step, setting, record["open_prediction"], record.get("beyond_range", False))


def invariant_of(statement: Statement, plan: Plan, bound: Bound | None = None) -> list[str]:
    """Returns the plan's clauses as text, and then what any flags in them stand for."""
    clauses: list[Formula] = list(plan.invariant)
    lines = list(map(spelled, clauses))
    # A ledger's clauses are a part of the theorem only if that claims a ratio.
    proved = plan.parts if claimed(statement, plan, bound).limits else ()
    for part in (part for part in proved if isinstance(part, Ledger)):
        lines += [*map(spelled, part.clauses), part.legend]
    for name, cases in statement.step.cases.items():
        if cases != ["False", "True"] and any(name in line for line in lines):
            lines.append(
                f"({name} is " + ", ".join(f"{at} for {case}" for at, case in enumerate(cases)) + ")"
            )
    return lines


def threshold_of(found: Progress) -> Threshold | None:
    """Returns the threshold as it was measured, with the place where the ratio is worst."""
    guesses = [x for x in found.explanation.guesses if x.worst_price] if found.explanation else []
    if not guesses or not ((found.certificate and found.certificate.plan.parts) or guesses[-1].is_likely):
        return None
    guess = guesses[-1]
    points, worst_fill = guess.curve()
    fills, prices = (
        [float(f"{x:.7g}") for x in column] for column in zip(*dict.fromkeys(points), strict=True)
    )
    return {
        "fills": fills,
        "prices": prices,
        "worst": {"fill": worst_fill, "value": guess.worst_price or 0.0},
        "within_interval": band_of(guess.part) is not None,
        "inner": bool(guess.fit and guess.fit.threshold.amount is not guess.fit.threshold.whole_amount),
    }


def sealed(record: CertifyRecord) -> CertifyRecord:
    """Returns the finished record of `certify`, with the sentence of its theorem."""
    sentence = record.get("statement")
    if (certificate := record["certificate"]) and "symbolic" not in certificate:
        table = Table(certificate["expressions"])
        bound = Bound(record["bound_expression"]) if record["bound_expression"] else None
        statement = _statement_of(certificate, table, Setting.of(**record["setting"]))
        claim = claimed(statement, Plan.of(certificate["plan"], table), bound)
        sentence = claim.sentence(record["algorithm"], bound)
    return record | {"statement": sentence}
