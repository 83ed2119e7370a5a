"""Ratios that depend on the critical value, and the rules that keep them. See docs/profiles.md."""
