"""Turning a user's code into one `Step`, by interpreting its source on an arbitrary state and item.

The interpreter models a subset of Python. Whatever lies outside becomes a fault of the step, with its line,
and a proof must then show that the line is never reached.
"""
