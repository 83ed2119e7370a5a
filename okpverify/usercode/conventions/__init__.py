"""Finding the reading of a user's code: names propose, and calls on easy instances confirm."""
