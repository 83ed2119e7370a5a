"""Items, number types, the language of bounds, and the offline optimum."""
