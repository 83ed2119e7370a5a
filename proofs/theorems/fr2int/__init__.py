"""Fr2Int's guarantees."""

from . import guarantees

__all__ = ["guarantees"]
