"""Guessing a plan by running the step on numbers. Nothing here is trusted."""
