"""Making a statement again from the calls that made it, so that its words are those of its formula.

Anyone can write a `Sentence` whose words say something else. So each one records the call that made it, and
only what the kernel's own functions make from plain text is printed or proved.
"""

import re
from collections.abc import Mapping
from typing import Any

from .binding import free
from .builtins import shipped_load
from .knapsack import ITEMS, VALUE, WEIGHT, at
from .statements import ANY, MAKERS, Algorithm, Inputs, Sentence, Statement, any_algorithm
from .terms import Formula, Term, function, real
from .theorem import ProofError

_PLAIN = re.compile(r"[\w +\-*/^()<>=,.']*", re.ASCII)
"""The text that a statement may be made from. It has no comment, which would be printed and not read."""


def _remade(given: Any, algorithm: Any = any_algorithm, arbitrary: Any = function) -> Any:
    """Makes a part again by its recipe. The keywords stand for an arbitrary algorithm and function."""

    def part(one: Any) -> Any:
        if type(one) in (Sentence, Algorithm) and one.recipe:
            name, args, options = one.recipe
            make = algorithm if name == "any_algorithm" else MAKERS[name]
            return make(*part(args), **dict(part(options)))
        if type(one) in (tuple, Inputs):
            return tuple.__new__(type(one), map(part, one))
        if type(one) is dict:
            return {name: shipped_load if name == "F" else arbitrary(name) for name in one}
        if one is None or type(one) is bool or (type(one) is str and _PLAIN.fullmatch(one)):
            return one
        raise ProofError(f"a statement is made of the kernel's sentences and plain text, not of {one!r:.60}")

    return part(given)


def _restated(statement: Statement, **meanings: Any) -> Statement:
    return Statement(*(_remade(tuple(part), **meanings) for part in statement))


def confirmed(statement: Statement) -> Statement:
    """Returns the statement made again, and raises ProofError if anything in it was changed since."""
    hypotheses, conclusions = map(tuple, statement)
    remade = _restated(Statement(hypotheses, conclusions))
    for given, made in zip((*hypotheses, *conclusions), (*remade[0], *remade[1]), strict=True):
        if given.formula.node is not made.formula.node or given[1:-1] != made[1:-1]:
            raise ProofError(f"the words '{given.words}' are not those of their formula")
    return remade


def special_case(statement: Statement, example: Any, values: Mapping[str, Any]) -> Formula:
    """Returns the formula at these values, with the example for its arbitrary algorithm or each function."""
    if example is None:
        formula = statement.formula
    elif isinstance(example, Algorithm):
        formula = _with_algorithm(statement, _remade(example))
    else:
        body: Term = example(VALUE)
        if not free(body.node) <= {VALUE.node}:
            raise ProofError("the counterexample depends on more than its argument")
        formula = _restated(statement, arbitrary=lambda _: lambda x: body.at(value=x)).formula
    return formula.at(**values)


def _with_algorithm(statement: Statement, example: Algorithm) -> Formula:
    read = free(example.run.feasible.node) | free(example.run.amount.node)
    if ANY.amount.node.label in read:
        raise ProofError("the counterexample is not one algorithm, since it holds an arbitrary one")
    names = {one.label for one in read - {ITEMS.node, VALUE.node, WEIGHT.node} if not isinstance(one, str)}
    tellings: set[tuple[str, ...]] = set()

    def algorithm(*told: str) -> Algorithm:
        tellings.add(told)
        # What it is not told goes by another name for now, so that no quantifier can reveal it.
        untold = {name: real(f"untold {name}") for name in names - set(told)}
        return any_algorithm(*told)._replace(run=at(example.run, **untold))

    formula = _restated(statement, algorithm=algorithm).formula
    if len(tellings) != 1:
        raise ProofError("a counterexample needs one arbitrary algorithm, which is always told the same")
    return formula.at(**{f"untold {name}": real(name) for name in names})
