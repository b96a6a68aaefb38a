# The defaults. Override them in config.yaml or config/config.yaml in the folder that Snakemake runs in, or with
# --configfile or --config. Paths are relative to that folder. With no graph, the workflow runs example.yaml.

# graph: pangenome.gbz
# samples: samples.tsv
results: results/workflow

# The most bases in one shard. Each shard reads every read, so fewer are faster.
max_bases: 1G

# Options for `nength build`.
build: --compact

# query or locate, its format, and its other options, such as --edits 4.
command: locate
format: tsv
options: ""
threads: 2
