"""Deciding a fact about symbols, logarithms and choices. Nothing here is trusted: it only applies rules.

prover.py splits the fact into cases by linear arithmetic. bridges.py turns each comparison of a case into
one of polynomials, and cases.py refutes those with z3's nlsat and the facts on logarithms that it needs.
"""
