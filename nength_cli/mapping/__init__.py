"""`map`: each read's best local alignment, found by heuristics with bounded work."""
