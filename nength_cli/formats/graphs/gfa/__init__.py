"""GFA 1, rGFA and GFA 2."""
