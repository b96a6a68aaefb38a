"""Opening, decompressing and recognising inputs, and writing outputs."""
