"""Result records, the results file, and checkers that need no solver."""
