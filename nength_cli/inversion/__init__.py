"""The graph back from its index."""
