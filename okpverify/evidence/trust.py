"""The facts taken on trust. docs/trust.md explains each; every piece of evidence names those it uses."""

TRUSTED = {
    "solver": "z3 is right when it answers unsat, and the kernel's formulas say what the code computes.",
    "induction": "What holds of the empty list, and is kept when an entry is appended, holds of every list.",
    "logarithm": "ln(ab) = ln a + ln b; ln undoes exp; (b - a)/b <= ln b - ln a <= (b - a)/a; "
    "and each number above -1 has a natural number as its ceiling.",
    "heap": "Python's heapq keeps its entries, with the lowest first.",
    "expectation": "On an input fixed in advance, a randomized algorithm's mean amounts are those of a "
    "feasible deterministic one with the same mean profit.",
    "weak-duality": "A nonnegative combination of a linear program's constraints bounds its value.",
    "arithmetic": "Python's and FLINT's fractions are exact, and FLINT's balls enclose ln and exp.",
}

TRUSTED_IN_FORMAT_1 = {
    "composition": "A lemma proved for arbitrary numbers may be used for particular ones.",
    "critical-value": "Definition 2.1: the optimum is the top unit of weight by value. It takes nothing "
    "below the critical value, and the weight above that value is less than 1.",
    "limits": "An inequality that holds along a sequence holds in its limit.",
    "sympy": "sympy's sums, integrals, limits and solutions are right.",
}
"""Only the claims in files of format 1 rest on these."""
