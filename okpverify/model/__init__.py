"""Items, settings, number types and the offline optimum."""
