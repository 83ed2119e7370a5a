"""Loading a definition from a script, a notebook or a package, without running its experiments."""
