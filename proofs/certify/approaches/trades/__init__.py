"""The approaches to selling and buying."""
