"""SENTINEL, the baseline that takes a frequency prediction."""
