"""Rechecking a results file. The file names claims, never code: only this package's own checks are run."""
