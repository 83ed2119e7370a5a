"""The ways in which the code might be called."""
