"""Running independent tasks here, in local processes or on a cluster."""
