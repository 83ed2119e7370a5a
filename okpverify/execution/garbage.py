"""Tuning Python's cycle collector in the processes that we own."""

import gc


def collect_seldom() -> None:
    """Makes collections rare, since Python would scan the long-lived objects of proofs again and again."""
    gc.set_threshold(50_000, 50)
