"""From the shipped Python to Coq definitions. What is not covered is refused, never left out."""
