"""The searcher that watches each decision and answers it."""
