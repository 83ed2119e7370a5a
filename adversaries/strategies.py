"""What `okpverify.strategies` builds on. It stands apart from `search`, since Hypothesis is slow to load."""

from .search.hypothesis.strategies import instances, values

__all__ = ["instances", "values"]
