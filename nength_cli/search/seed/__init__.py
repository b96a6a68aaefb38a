"""Complete search with errors: search schemes, their seeds, and the verification of candidates."""
