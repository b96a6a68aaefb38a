"""Complete search over computed rows, which are an FM-index over a path cover."""
