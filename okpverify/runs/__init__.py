"""Playing an item file, and judging the run."""
