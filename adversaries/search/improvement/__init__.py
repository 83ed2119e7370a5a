"""Improving what any searcher has found."""
