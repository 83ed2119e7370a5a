"""The searcher that climbs by linear programs."""
