"""Pursuit's guarantees."""

from . import load, optimal

__all__ = ["load", "optimal"]
