"""The meaning of Python's statements, expressions, operators and calls."""
