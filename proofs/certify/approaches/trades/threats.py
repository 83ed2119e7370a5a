"""The threat-based seller. Its fill depends on the order of the prices, so it follows no threshold.

It is secure of a revenue S: what it has earned, and the rest at the lowest price m. It sells until c S is
the price. A sale of x then raises y = c S - m by at least c x times the new y. So the fill is at most
ln(y / y0) / c, and it has not sold all before c S covers the highest price.
"""

import math
from fractions import Fraction

from okpverify.problems.rules import FLOAT_TOLERANCE

from ....kernel import theorem as rules
from ....kernel.knapsack import VALUE
from ....kernel.terms import Term, all_of, implies, ln, term
from ....kernel.theorem import Theorem
from ....tactics.proof import Proof, lemma, reals
from ...argument.runs import Invariant, Runs
from ...arithmetic import fine_log, significant
from ...invariants.parts import Guess
from ...invariants.samples import Samples
from ...plan import Piece, Threat
from ...quantities import Quantities

_MARGIN = 1e-7
_LEAST_SALES = 4
_MOST = 1 + FLOAT_TOLERANCE
_a, _b, _d = reals("a b d")


@lemma
def _a_rise_of_the_logarithm(proof: Proof) -> None:
    proof.logarithms([_a, _b])
    proof.have(
        "it is at least the share", implies(all_of(_a > 0, _b > 0, _b - _a >= _d * _b), _d <= ln(_b) - ln(_a))
    )


def threat_in(samples: Samples, amount: Term) -> Guess | None:
    """Returns a guess if each sampled sale that leaves something covers its price by the same factor."""
    quantities, span = samples.quantities, samples.quantities.setting.range
    if not span or quantities.setting.problem.capacity != 1:
        return None
    rows = samples.of(amount, VALUE, quantities.next(quantities.secure), quantities.next(quantities.fill))
    rates = [value / secure for sold, value, secure, fill in rows if sold > 0 and fill < 1]
    if len(rates) < _LEAST_SALES or len(set(rates)) > 1 or not 1 < (rate := rates[0]) < 100:
        return None
    low, high = span
    ratio = rate * max(1, high / (low + (rate - 1) * low * math.exp(rate))) * (1 + _MARGIN)
    return Guess(Threat(amount, term(significant(ratio, 10, math.ceil)), term(rate)), float(ratio))


def end_of(quantities: Quantities, part: Threat) -> Piece:
    """Returns a piece whose tangent the profit stays above, as it does at the end of a ladder."""
    assert quantities.setting.range
    high = quantities.setting.range[1]
    return Piece(term(_MOST), high / part.ratio + high * (_MOST - 1), term(high), term(0), None)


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
        "it sells a negative amount, or more than it has": (x >= 0) & (after(fill) <= _MOST),
        "it sells more than the threat of the lowest price calls for": implies(x > 0, after(covers) <= VALUE),
        "it sells less than the threat of the lowest price calls for": (VALUE <= after(covers))
        | (after(fill) >= 1),
    }
    code = runs.show("it keeps to the threat", goals)
    priced = prover.show("the price is in the range", (VALUE >= low) & (VALUE <= high), runs.about(all_of()))
    basic = all_of(height >= least, fill >= 0, fill <= _MOST, profit >= 0)
    bounded = rate * fill + floor <= ln(height)
    rises = after(basic) & (after(height) - height >= (rate * x) * after(height))
    risen = prover.show("a sale raises what is covered", rises, [code, priced, rules.assume(basic)], [x])
    rise = rules.instantiate(_a_rise_of_the_logarithm(), a=height, b=after(height), d=rate * x)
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
