"""From candidates to witnesses, in exact arithmetic."""
