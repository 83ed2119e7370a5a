"""What no algorithm can do."""

from . import envelope, families, impossible, load

__all__ = ["envelope", "families", "impossible", "load"]
