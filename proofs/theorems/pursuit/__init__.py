"""Pursuit's guarantees."""

from . import eager, heap, potential, segments

__all__ = ["eager", "heap", "potential", "segments"]
