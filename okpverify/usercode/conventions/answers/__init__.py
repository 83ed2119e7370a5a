"""Calling the code on easy instances, and weighing the ways to read what it answers."""
