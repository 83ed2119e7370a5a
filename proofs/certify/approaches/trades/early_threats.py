"""The argument for a threat that names no worst price. Only `replay` needs it, for early certificates."""

import math
from fractions import Fraction

from ....kernel import theorem as rules
from ....kernel.knapsack import VALUE
from ....kernel.terms import all_of, implies, ln
from ....kernel.theorem import Theorem
from ...argument.runs import Invariant, Runs
from ...arithmetic import fine_log, significant
from ...plan import Threat
from .threats import MOST, a_rise_of_the_logarithm, end_of


def faced(runs: Runs, invariant: Invariant, part: Threat) -> tuple[Invariant, Theorem]:
    """Proves how the fill is bounded, and that each step before the last covers its price."""
    quantities, prover, x, rate = runs.quantities, runs.prover, part.amount, part.rate
    assert quantities.setting.range
    (low, high), after, fill, profit = (
        quantities.setting.range,
        quantities.next,
        quantities.fill,
        quantities.profit,
    )
    covers, least = rate * quantities.secure, (rate.node.label - 1) * low
    height, floor = covers - low, significant(fine_log(least) - Fraction(1, 10**10), 12, math.floor)
    goals = {
        "it sells a negative amount, or more than it has": (x >= 0) & (after(fill) <= MOST),
        "it sells more than the threat of the lowest price calls for": implies(x > 0, after(covers) <= VALUE),
        "it sells less than the threat of the lowest price calls for": (VALUE <= after(covers))
        | (after(fill) >= 1),
    }
    code = runs.show("it keeps to the threat", goals)
    priced = prover.show("the price is in the range", (VALUE >= low) & (VALUE <= high), runs.about(all_of()))
    basic = all_of(height >= least, fill >= 0, fill <= MOST, profit >= 0)
    bounded = rate * fill + floor <= ln(height)
    rises = after(basic) & (after(height) - height >= (rate * x) * after(height))
    risen = prover.show("a sale raises what is covered", rises, [code, priced, rules.assume(basic)], [x])
    rise = rules.instantiate(a_rise_of_the_logarithm(), a=height, b=after(height), d=rate * x)
    known = [risen, rise, rules.assume(basic & bounded)]
    kept = prover.routine("the fill stays bounded", after(basic & bounded), known, [x])
    above = end_of(quantities, part).tangent(fill) <= profit
    at_the_top = above & implies(fill >= 1, high <= part.ratio * quantities.secure)
    full = [{fill.node: Fraction(1), profit.node: high / rate.node.label}]
    always = prover.show("the highest price is covered", implies(basic & bounded, at_the_top), [], near=full)
    later = rules.instantiate(always, **{one.node.label: after(one) for one in (fill, profit)})
    step = prover.routine("the threat is met", after(basic & bounded & above), [kept, later], [x])
    covered = (x >= 0) & (VALUE <= part.ratio * after(quantities.secure))
    return (
        runs.induction("the threat", [basic & bounded & above], [step], [invariant]),
        prover.routine("the price is covered", covered, [kept, later, code, priced], [x]),
    )
