"""Paths as sequences: listing them, their regions and subgraphs, and the products of primers."""
