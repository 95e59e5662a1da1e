# snakemake --profile profiles/slurm
# Needs snakemake-executor-plugin-slurm, and a file system that all nodes share. See docs/cluster.md of metachaos.
executor: slurm
jobs: 100
latency-wait: 60
rerun-incomplete: true
retries: 2  # each retry asks for twice the memory and time
show-failed-logs: true
# slurm-status-command: squeue  # only on a cluster without accounting
default-resources:
  mem_mb: 1000
  runtime: 20  # minutes
  # slurm_partition: main
  # slurm_account: ecology
