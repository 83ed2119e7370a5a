"""One file per theorem: its statement, and the checks that decide it."""
