"""Guessing a plan and a formula from runs at some settings, with the symbols kept. It is not trusted."""
