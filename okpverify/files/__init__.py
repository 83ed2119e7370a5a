"""Reading users' item files."""
