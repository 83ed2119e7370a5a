"""Playing and scoring candidates in floats."""
