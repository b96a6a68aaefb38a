"""A file for each format of a report."""
