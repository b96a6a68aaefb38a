"""`genes`: seeds, their alignment along paths or walks, and the best gene of each locus."""
