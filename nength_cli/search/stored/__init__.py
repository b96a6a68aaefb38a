"""Complete search over stored rows."""
