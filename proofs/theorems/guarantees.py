"""Steps that lead from one guarantee to another that it implies."""

from typing import Any

from ..kernel import binding
from ..kernel.knapsack import ITEMS, Run
from ..kernel.nodes import Node, bottom_up
from ..kernel.statements import CRITICAL, OPTIMUM, Algorithm, Inputs, tight
from ..kernel.terms import Formula, implies, real
from ..kernel.theorem import Theorem, conjuncts
from ..tactics.proof import Proof, lemma
from .optimum import feasible_runs_are_bounded, play

_OF_INPUTS = tuple(one.node.sort for one in (ITEMS, CRITICAL, OPTIMUM))


def about_inputs(*formulas: Node) -> list[Formula]:
    """Returns the parts of the formulas that say "on all inputs"."""
    parts = bottom_up(formulas, lambda one: one.op not in ("and", "or", "not"))
    return [Formula(one) for one in parts if one.op == "forall" and one.label[1] == _OF_INPUTS]


def apply_all(proof: Proof, *instance: Any) -> None:
    """Applies all that is known of all inputs to one: by default ITEMS, with its CRITICAL and OPTIMUM."""
    for known in about_inputs(*(fact.conclusion.node for fact in proof.facts)):
        proof.instance(known, *(instance or (ITEMS, CRITICAL, OPTIMUM)))


def restate(proof: Proof, name: str, goal: Formula) -> Theorem:
    """Proves a goal that follows by arithmetic alone from what is known of each input."""
    known = conjuncts(*(fact.conclusion.node for fact in proof.facts))
    with proof.block():
        for part in about_inputs(*(one for one in conjuncts(goal.node) if one.op == "forall")):
            if part.node not in known:
                with proof.showing(name, part):
                    apply_all(proof)
        proof.have(name, goal)
    return proof.facts[-1]


def tight_on_one_item(
    proof: Proof, algorithm: Algorithm, bound: str, inputs: Inputs, value: Any, weight: Any
) -> None:
    goal, better = tight(algorithm, bound, inputs).formula, real("c")
    with proof.showing("one item leaves no better ratio", goal, better):
        (guarantee,) = about_inputs(binding.instance(goal.node, [better.node]))
        play(proof, guarantee, [(value, weight)], [weight.minimum(1)], critical=value)


@lemma
def profit_is_not_negative(proof: Proof, run: Run) -> None:
    proof.use(feasible_runs_are_bounded(run))
    with proof.showing("on any input", Inputs().each(implies(run.feasible, run.profit >= 0, run.fill <= 1))):
        pass
