"""A reference and its variants, as a graph."""
