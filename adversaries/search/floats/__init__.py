"""The trials in floats: inputs on which rounding shows, which the searchers keep clear of."""
