"""A walk on the paths: its occurrences, and the nearest reference base."""
