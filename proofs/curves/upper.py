"""The algorithms' bounds, derived with sympy from the conditions that define them."""

from functools import cache

from sympy import Derivative, Eq, Integral, Min, dsolve, expand_log, logcombine, oo, simplify

from .derivation import Derivation, as_quotient, limit_of, only_solution
from .formulas import from_bound, phi, symbols

L, U, V, lower, upper, omega, gap, x, z = symbols("L U V lower upper omega gap x z")
a, c, alpha, gamma, trust, share, delta, K, max_weight = symbols(
    "a c alpha gamma trust share delta K max_weight"
)


def point_balance() -> Derivation:
    m = symbols("m")
    followed = Derivation([], (V * (1 - gap) + gap) / (x + (1 - x) * V))
    followed = followed.then(
        "Take x of an item (1, m). If (V, 1 - gap) follows, the ratio is at least", followed.result
    )
    followed = limit_of(limit_of(followed, "Close the gap", gap, 0), "Let V grow", V, oo)
    balance = Eq(m / x, followed.result)
    best = only_solution(balance, x)
    balanced = followed.then("Balance that against the ratio if nothing follows", balance).then(
        "So take", Eq(x, best)
    )
    return balanced.then("With m = min(1, omega), the ratio is", simplify(m / best).subs(m, Min(1, omega)))


@cache
def zcl_threshold() -> Derivation:
    t = symbols("t")
    flat = only_solution(Eq(alpha * L * z, L), z)
    paced = Eq(phi(z), alpha * (L * flat + Integral(phi(t), (t, flat, z))))
    equation = Eq(Derivative(phi(z), z), paced.rhs.diff(z).doit())
    threshold = simplify(dsolve(equation, phi(z), ics={phi(flat): L}).rhs)
    steps = [
        ("A knapsackful at value L needs the threshold flat up to", Eq(z, flat)),
        ("After that, alpha times the profit must keep pace with the threshold", paced),
        ("Differentiate", equation),
    ]
    return Derivation(steps, None).then("Solve", threshold, Eq(phi(z), threshold))


def zcl_ratio() -> Derivation:
    threshold = zcl_threshold()
    full = Eq(threshold.result.subs(z, 1), U)
    return threshold.then("The threshold reaches U as the knapsack fills", full).then(
        "So alpha is", logcombine(only_solution(full, alpha))
    )


def ipa_split() -> Derivation:
    balance = Eq(a / x, 1 / (1 - x))
    best = only_solution(balance, x)
    steps = [
        (
            "Give the inner algorithm the share x, and balance its ratio against that above the interval",
            balance,
        )
    ]
    return (
        Derivation(steps, None).then("So the split is", Eq(x, best)).then("and the ratio", simplify(a / best))
    )


def ipa_with_zcl() -> Derivation:
    split, inner = ipa_split(), zcl_ratio().result.subs({L: lower, U: upper})
    return split.then("With ZCL on the interval", split.result.subs(a, inner))


def _mix_ratio(trusting_share: object, robust_share: object, label: str) -> Derivation:
    earned = trust * trusting_share + (1 - trust) * robust_share
    return Derivation([(label, earned)], None).then("The ratio is its inverse", 1 / earned)


def mix_sharp() -> Derivation:
    return _mix_ratio(1 / c, 1 / alpha, "Under a correct prediction MIX earns this share of the optimum")


def mix_consistency() -> Derivation:
    return _mix_ratio(1 / c, 0, "Counting only the trusting part, MIX earns this share of the optimum")


def mix_robustness() -> Derivation:
    return _mix_ratio(0, 1 / alpha, "Under any prediction MIX earns this share of the optimum")


def _at_robustness(consistency: Derivation) -> Derivation:
    chosen = only_solution(Eq(mix_robustness().result, gamma), trust)
    curve = as_quotient(consistency.result.subs({trust: chosen, c: 2}))
    return consistency.then("Robustness gamma needs", Eq(trust, chosen)).then(
        "For c = 2 the consistency is then", curve
    )


def mix_printed_curve() -> Derivation:
    return _at_robustness(mix_consistency())


def mix_sharp_curve() -> Derivation:
    return _at_robustness(mix_sharp())


def mix_robustness_at_consistency() -> Derivation:
    sharp = mix_sharp()
    chosen = only_solution(Eq(sharp.result.subs(c, 2), 2 / share), trust)
    robustness = simplify(mix_robustness().result.subs(trust, chosen))
    return sharp.then("For c = 2, consistency 2/share needs", Eq(trust, chosen)).then(
        "The robustness is then", robustness
    )


def fr2int_loss() -> Derivation:
    full = Eq((K + 1) * max_weight + (1 + delta) * x, 1)
    label = (
        "A bin that keeps the share x of the inner profit holds up to (1 + delta) x of its weight, "
        "plus one item"
    )
    return Derivation([(label, full)], None).then("The loss is 1/x", as_quotient(1 / only_solution(full, x)))


def fr2int_limit() -> Derivation:
    loss = fr2int_loss()
    small = loss.then(
        "With weights of delta/(K + 1)", simplify(loss.result.subs(max_weight, delta / (K + 1)))
    )
    return limit_of(small, "Let the bins shrink", delta, 0)


def small_weight_limit(bound: str) -> Derivation:
    return limit_of(Derivation([], expand_log(from_bound(bound))), "Let the items shrink", max_weight, 0)


def pp_n_supremum() -> Derivation:
    ratio = (U * (1 - gap) + L * gap) / L
    return limit_of(
        Derivation([("On (L, 1), (U, 1 - gap) the ratio is", ratio)], ratio), "Close the gap", gap, 0
    )
