"""A profile can be kept exactly when every chain fits. See docs/profiles.md."""

from . import guarantees, lower

__all__ = ["guarantees", "lower"]
