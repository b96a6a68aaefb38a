"""GBZ: a graph and its haplotypes, as vg and gbwtgraph store them."""
