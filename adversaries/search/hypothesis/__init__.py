"""The searcher that Hypothesis drives."""
