"""From a user's class or function to its one step, by running the loop over the items once."""
