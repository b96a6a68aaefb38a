# snakemake -s workflow/Snakefile --profile workflow/profiles/slurm
# Add your own slurm_partition and slurm_account to the resources.
executor: slurm
jobs: 50
retries: 1
latency-wait: 60
default-resources:
  runtime: 240
