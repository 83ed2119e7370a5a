"""The cycle collector, in processes of our own."""

import gc


def collect_seldom() -> None:
    """Imports and proofs make long-lived objects, which Python would otherwise scan again and again."""
    gc.set_threshold(50_000, 50)
