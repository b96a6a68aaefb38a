# Paths here are relative to the folder above `workflow`. The shards are tiny so that there are two.
graph: data/graph.gfa
samples: workflow/config/samples.tsv
max_bases: 500
