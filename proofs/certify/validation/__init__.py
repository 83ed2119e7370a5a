"""Every path of a user's step is run in CPython, on the real object, and the two must agree."""

from .coverage import validated_step

__all__ = ["validated_step"]
