# Submits a study's jobs to SLURM: `chainer run --profile slurm`. docs/cluster.md says more.
# Memory and time are not here: each rule derives them from its genomes.
executor: slurm
jobs: 100 # Submitted at once.
cores: 16 # Of one submission. Left out, it would be the cores of the host that submits.
retries: 2 # Each with twice the memory and time.
keep-going: true
latency-wait: 60 # Seconds until a network disk shows another node's files.
# slurm-status-command: squeue # On a cluster without accounting, where sacct never answers.
slurm-pass-command-as-script: true # Paths and names then meet no second shell.

# No `group-components`: a submission fails as a whole, so one bad genome would stop its neighbours.

# Snakemake's default of disk space would be read from files that a group has yet to write.
default-resources:
  disk_mb: 1000
  # slurm_account: my_account
  # slurm_partition: my_partition
