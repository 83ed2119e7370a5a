"""Games as records, and their checker, which needs no solver."""
