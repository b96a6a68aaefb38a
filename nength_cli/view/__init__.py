"""`view`: the routes through a region, their layout as a tube map, and its SVG and HTML."""
